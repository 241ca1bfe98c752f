"""Runs written in other programs' formats, and their results read in."""

"""Objective functions: the classics, the CEC suites and users' own."""

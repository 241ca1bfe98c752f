"""Saving a comparison as one file, and keeping the runs for the next launch."""

"""Plots. Each draws the session up to its cursor, and none changes a run."""

"""Exporting a plot for a slide or a paper."""

"""Exporting the shown runs as a GIF."""

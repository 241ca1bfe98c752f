"""The steps of a standalone build."""

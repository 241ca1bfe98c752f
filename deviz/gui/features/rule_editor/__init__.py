"""Editing a part of an algorithm as NumPy, and running it beside the original."""

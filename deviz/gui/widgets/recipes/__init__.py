"""Choosing, changing and comparing algorithms."""

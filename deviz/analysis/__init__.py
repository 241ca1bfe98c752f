"""Judging a run: what would have paid, what went wrong, and whether a change helps. No Qt."""

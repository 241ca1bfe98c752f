"""Guided lessons: their files, and the check of what they claim. No Qt here."""

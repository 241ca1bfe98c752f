"""The editors for a user's own function and variant."""

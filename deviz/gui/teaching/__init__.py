"""A lesson in the window: its progress, the student's work, and the panels that show them."""

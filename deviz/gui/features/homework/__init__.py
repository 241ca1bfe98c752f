"""Writing a lesson in the window, handing it in, and marking it."""

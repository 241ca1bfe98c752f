"""The full-screen window for a lecture."""

"""The plots that dock below the main ones."""

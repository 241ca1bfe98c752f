"""Controls that several features use, the theme, the window's layout and the action table."""

"""The population on its landscape."""

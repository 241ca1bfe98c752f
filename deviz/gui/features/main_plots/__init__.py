"""The four plots of the first screen."""

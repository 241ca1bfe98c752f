"""Which points stay: selection, the archive, shrinking and restarts."""

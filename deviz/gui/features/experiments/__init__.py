"""The Experiments page: a plan, its progress and its tables."""

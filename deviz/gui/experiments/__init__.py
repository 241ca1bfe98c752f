"""The Experiments workspace: from a plan to a paper's tables."""

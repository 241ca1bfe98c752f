"""Testing a change over many seeds: what if, and which difference matters."""

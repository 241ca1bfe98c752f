"""Playing, stepping and jumping."""

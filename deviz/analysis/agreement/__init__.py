"""Whether another program's whole runs agree with those of one of our algorithms."""

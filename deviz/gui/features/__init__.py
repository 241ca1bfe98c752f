"""What the window can do, a folder each. A feature imports neither the window nor another one."""

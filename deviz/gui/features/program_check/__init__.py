"""Checking another program's runs against one of our algorithms."""

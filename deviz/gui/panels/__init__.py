"""Controls, lists and inspectors."""

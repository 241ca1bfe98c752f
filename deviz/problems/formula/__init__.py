"""Functions that users type. The text is parsed against a closed grammar and never executed."""

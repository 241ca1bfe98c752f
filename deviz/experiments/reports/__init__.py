"""Tables and tests made from an experiment's stored runs."""

"""Tables and significance tests, which experiments, analyses and marks share."""

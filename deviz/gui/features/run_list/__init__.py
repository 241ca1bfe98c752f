"""The runs so far: comparing, branching, repeating and closing them."""

"""One module per step of the loop. A kernel's arrays are those of `State` and `Trials`."""

"""The steps of the loop, by job. A kernel's arrays are those of `State` and `Trials`."""

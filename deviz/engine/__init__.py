"""The generation loop, its state and its parts."""

"""Teaching with the window: lessons, the projector and animations."""

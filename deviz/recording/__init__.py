"""What a run leaves behind, and how any generation of it is brought back."""

"""What went wrong in a run, and which F and CR would have paid."""

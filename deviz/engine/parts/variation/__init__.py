"""How a trial is made: mutation, crossover, repair and perturbation."""

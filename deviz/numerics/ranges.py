"""The stretches of the doubles' range that problems and the engine agree on."""

MAX_BOUND = 1e100  # squared distances between points must stay finite
INFEASIBLE = 1e200  # every cost from here up stands for a violation

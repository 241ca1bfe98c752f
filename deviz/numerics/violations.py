"""A violation of constraints as a cost, at the very top of the doubles' range."""

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.numerics.ranges import INFEASIBLE

_PER_VIOLATION = 1e250
_MOST = 1e300  # sums of differences between costs must stay finite
MAX_VIOLATION = _MOST / _PER_VIOLATION


def cost_of_violation(violations: Array) -> Array:
    with np.errstate(over="ignore"):
        return (violations * _PER_VIOLATION).clip(INFEASIBLE, _MOST)


def violation_in(costs: ArrayLike) -> Array:
    """0 for a feasible point, and infinite where there was no finite value."""
    costs = np.asarray(costs)
    return np.where(costs < INFEASIBLE, 0.0, costs / _PER_VIOLATION)

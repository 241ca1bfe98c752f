"""SciPy's constraint objects as functions g, for g(x) <= 0. They are known by their attributes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from deviz.numerics import Array
from deviz.problems.problem import as_floats
from deviz.problems.returned import real_numbers
from deviz.support.names import brief

EQUALITY_TOLERANCE = 1e-4  # as in the CEC2006 competition (Liang et al. 2006)


def is_scipy_constraint(given: object) -> bool:
    return hasattr(given, "lb") and hasattr(given, "ub") and not callable(given)


def as_function(given: Any, number: int, dim: int, tolerance: float) -> Callable[[Array], Any]:
    """For a LinearConstraint, a NonlinearConstraint or Bounds. Anything else is left as it is."""
    if not is_scipy_constraint(given):
        return given
    title = f"Constraint {number}"
    complaint = f"{title} needs real numbers as lb and ub, as many of each, with lb <= ub."
    try:
        low, high = np.broadcast_arrays(*(as_floats(b, "").ravel() for b in (given.lb, given.ub)))
    except ValueError:
        raise ValueError(complaint) from None
    if not np.all((low <= high) & (low < np.inf) & (high > -np.inf)):
        raise ValueError(complaint)
    if hasattr(given, "A") and given.A.shape[1] != dim:
        raise ValueError(f"{title} has {given.A.shape[1]} columns, but there are {dim} variables.")
    measure = given.A.dot if hasattr(given, "A") else getattr(given, "fun", np.asarray)
    slack = tolerance * (low == high)
    return _Between(measure, low - slack, high + slack, title)


@dataclass(frozen=True)
class _Between:
    """By how much `measure` leaves its range. It always gets one point, as SciPy's checks do."""

    measure: Callable[[Array], Any]
    low: Array
    high: Array
    title: str

    @property
    def __wrapped__(self) -> Callable[[Array], Any]:
        return self.measure

    def __call__(self, x: Array) -> Any:
        if x.ndim == 2:
            return np.array([self(point) for point in x])
        returned = self.measure(x)
        values = real_numbers(returned)
        if values is None or len(self.low) not in (1, values.size):
            raise ValueError(
                f"{self.title} must return a real number for each of its {len(self.low)} limits, "
                f"but it returned {brief(returned)}."
            )
        values = values.ravel()
        nearest = values.clip(self.low, self.high)
        gaps = np.subtract(values, nearest, out=np.zeros(len(values)), where=values != nearest)
        return float(np.abs(gaps).sum())

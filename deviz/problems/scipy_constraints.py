"""SciPy's constraint objects as functions g, for g(x) <= 0. They are known by their attributes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from deviz.numerics import Array
from deviz.problems.problem import as_floats
from deviz.problems.return_values import real_numbers
from deviz.support.names import brief

EQUALITY_TOLERANCE = 1e-4  # as in the CEC2006 competition (Liang et al. 2006)
_WATCHED_POINTS, _MOST_WATCHED_POINTS = 16, 512


def is_scipy_constraint(given: object) -> bool:
    return hasattr(given, "lb") and hasattr(given, "ub") and not callable(given)


def as_function(
    given: Any, number: int, bounds: Array, tolerance: float, doubt: Callable[[str], None]
) -> Callable[[Array], Any]:
    """For a LinearConstraint, a NonlinearConstraint or Bounds. Anything else is left as it is."""
    if not is_scipy_constraint(given):
        return given
    title, dim = f"Constraint {number}", len(bounds)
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
    watch = _ToleranceWatch(bounds, low, slack, title, doubt) if slack.any() else None
    return _Between(measure, low - slack, high + slack, title, watch)


class _ToleranceWatch:
    """Warns where the tolerance of an equation is coarse beside the values that it takes.

    It looks at the run's own points, since further calls of a constraint may be costly.
    """

    def __init__(
        self, bounds: Array, wanted: Array, slack: Array, title: str, doubt: Callable[[str], None]
    ) -> None:
        self._widths, self._wanted, self._slack = np.ptp(bounds, axis=1), wanted, slack
        self._title, self._doubt = title, doubt
        self._points: list[Array] = []
        self._values: list[Array] = []
        self._is_done = False

    def see(self, x: Array, values: Array) -> None:
        if self._is_done or not np.isfinite(values).all():
            return
        self._points.append(x.copy())
        self._values.append(values.copy())
        if len(self._points) % _WATCHED_POINTS == 0:
            # Points that lie close together, as from x0, say nothing of the constraint's scale.
            covers_box = np.ptp(self._points, axis=0).sum() >= self._widths.sum() / 2
            self._is_done = bool(covers_box) or len(self._points) >= _MOST_WATCHED_POINTS
            if covers_box and (complaint := self._complaint()):
                self._doubt(complaint)

    def _complaint(self) -> str:
        if len({len(each) for each in self._values}) > 1:
            return ""
        values = np.array(self._values)
        for column, wanted, slack in zip(
            values.T, *np.broadcast_arrays(self._wanted, self._slack, values[0])[:2], strict=True
        ):
            spread = float(np.ptp(column))
            is_default = slack == EQUALITY_TOLERANCE  # a tolerance that was chosen may be wide
            if spread and np.all(abs(column - wanted) <= slack):
                fault = "lets every point that was tried pass"
            elif is_default and 0 < spread < 100 * slack:
                fault = f"is coarse beside its values, which vary by about {spread:.1g} in the box"
            elif is_default and 0 < abs(wanted) < 10 * slack:
                fault = f"is coarse beside the {wanted:g} that it asks for"
            else:
                continue
            return (
                f"{self._title} is an equation, and equality_tolerance ({slack:g}) {fault}. "
                "Give a smaller equality_tolerance, or scale the constraint to values near 1."
            )
        return ""


@dataclass(frozen=True)
class _Between:
    """By how much `measure` leaves its range. It always gets one point, as SciPy's checks do."""

    measure: Callable[[Array], Any]
    low: Array
    high: Array
    title: str
    watch: _ToleranceWatch | None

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
        if self.watch:
            self.watch.see(x, values)
        nearest = values.clip(self.low, self.high)
        gaps = np.subtract(values, nearest, out=np.zeros(len(values)), where=values != nearest)
        return float(np.abs(gaps).sum())

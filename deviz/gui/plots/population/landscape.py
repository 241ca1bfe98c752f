"""The function's values over a rectangle of a plane, and their picture. No Qt here."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from deviz.gui.model.scenes import Plane
from deviz.numerics import Array
from deviz.numerics.ranges import INFEASIBLE
from deviz.problems.problem import Problem

_CONTOURS = 10
_PROBE_SIDE = 8
_COORDINATES_AT_ONCE = 200_000


class Rect(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


class LandscapeSampler:
    """Evaluates one problem, at the resolution that it can afford. Never outside the box."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._evaluate = problem.for_landscape().new_evaluator()
        self._seconds_per_point: float | None = None

    def sample(
        self, plane: Plane, through: Array, rect: Rect, pixels: tuple[int, int], seconds: float,
        check: Callable[[], None] = lambda: None,
    ) -> Array:  # fmt: skip
        """Costs from the bottom row up, NaN outside the box. `check` may raise, to cancel."""
        if self._seconds_per_point is None:
            for _ in range(2):  # the first call may compile
                self._evaluate_grid(plane, through, rect, _PROBE_SIDE, _PROBE_SIDE, check)
        assert self._seconds_per_point
        share = min(1.0, seconds / self._seconds_per_point / (pixels[0] * pixels[1]))
        share = share if pixels[1] == 1 else math.sqrt(share)
        width, height = (min(side, max(_PROBE_SIDE, round(side * share))) for side in pixels)
        return self._evaluate_grid(plane, through, rect, width, height, check)

    def _evaluate_grid(
        self, plane: Plane, through: Array, rect: Rect, width: int, height: int,
        check: Callable[[], None],
    ) -> Array:  # fmt: skip
        started = time.perf_counter()
        low, high = self._problem.bounds.T
        through = np.clip(through, low, high)
        xs = rect.left + (np.arange(width) + 0.5) / width * (rect.right - rect.left)
        ys = rect.bottom + (np.arange(height) + 0.5) / height * (rect.top - rect.bottom)
        offsets = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2) - plane.project(through)
        values = np.full(len(offsets), np.nan)
        by_time = 0.02 / (self._seconds_per_point or 1e-3)
        batch = int(max(1, min(_COORDINATES_AT_ONCE / len(low), by_time)))
        for start in range(0, len(offsets), batch):
            check()
            points = offsets[start : start + batch] @ plane.basis + through
            inside = np.flatnonzero(((low <= points) & (points <= high)).all(axis=1))
            found = np.empty(len(inside))
            if len(inside):
                self._evaluate(points[inside], len(inside), found)
            values[start + inside] = found
        self._seconds_per_point = (time.perf_counter() - started) / len(values)
        return values.reshape(height, width)


def infeasible(problem: Problem, costs: Array) -> Array:
    return (costs >= INFEASIBLE) & np.isfinite(costs) & bool(problem.constraints)


def hatch(image: Array, where: Array, colour: tuple[int, ...]) -> Array:
    """Stripes as well as a colour, so that the region shows in grey too."""
    rows, columns = np.nonzero(where)
    period = max(4, max(where.shape) // 45)
    image[where] = colour
    image[rows, columns, 3] = np.where((rows + columns) % period < max(1, period // 5), 120, 45)
    return image


class Levels(NamedTuple):
    """A scale by rank, so that values of any range show their shape."""

    knots: Array  # ascending costs
    shares: Array  # of the picture that lies below each

    @classmethod
    def of(cls, costs: Array) -> "Levels | None":
        finite = costs[np.isfinite(costs)]
        if not len(finite):
            return None
        shares = np.linspace(0, 1, 65)
        sample = np.r_[finite[:: 1 + len(finite) // 5000], finite.min(), finite.max()]
        knots, first = np.unique(np.quantile(sample, shares, method="nearest"), return_index=True)
        return cls(knots, shares[first])

    def at(self, costs: Array) -> Array:
        """Each cost's share. np.interp's slopes would overflow where the knots are very close."""
        knots = self.knots
        costs = np.where(np.isfinite(costs), costs, knots[-1]).clip(knots[0], knots[-1])
        with np.errstate(over="ignore"):
            is_plain = np.isfinite([*np.diff(knots), *(1 / np.diff(knots))]).all()
        if is_plain:
            return np.interp(costs, knots, self.shares)
        below = (np.searchsorted(knots, costs, side="right") - 1).clip(max=len(knots) - 2)
        with np.errstate(over="ignore", invalid="ignore"):
            within = np.nan_to_num((costs - knots[below]) / np.diff(knots)[below])
        return self.shares[below] + within * np.diff(self.shares)[below]


def ramp(colours: Sequence[tuple[int, ...]]) -> Array:
    """256 colours that pass through these."""
    places = np.linspace(0, 1, len(colours))
    channels = [np.interp(np.linspace(0, 1, 256), places, each) for each in np.transpose(colours)]
    return np.column_stack(channels).astype(np.uint8)


def shade(costs: Array, levels: Levels | None, colours: Array) -> Array:
    """RGBA from a `ramp`, with a contour line at each tenth of the picture's area."""
    finite = np.isfinite(costs)
    image = np.zeros((*costs.shape, 4), np.uint8)
    if levels is None:
        return image
    level = levels.at(costs).astype(np.float32)
    bands = level * _CONTOURS + 0.5
    slope = np.hypot(*np.gradient(bands)) + 1e-6  # bands per pixel
    # Lines fade where they would lie so close together that they only made noise.
    line = np.clip(1.2 - np.abs(bands - np.rint(bands)) / slope, 0, 1) * np.clip(
        1.3 - 5 * slope, 0, 1
    )
    level = np.clip(level + np.where(level < 0.5, 0.3, -0.3) * line, 0, 1)
    image[finite] = colours[(level[finite] * 255).astype(np.uint8)]
    return image

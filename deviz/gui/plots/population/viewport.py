"""Which part of the plane a scatter shows."""

import numpy as np

from deviz.gui.model.scenes import Plane
from deviz.gui.plots.population.landscape import Rect
from deviz.numerics import Array

LEAST_SHARE = 1e-7  # of the box: the deepest zoom, beyond which Qt's transforms lose precision
_THIN = 2.5
_MARGIN = 1.5
_EASING = 0.18


def whole_view(plane: Plane, bounds: Array) -> Rect:
    """The box, or for principal components a square that holds a population filling it."""
    if plane.axes is None:
        half = float(np.ptp(bounds, axis=1).max()) or 1.0
        return Rect(-half, half, -half, half)
    (left, right), (bottom, top) = (
        (low, high) if low < high else (low - 0.5, high + 0.5)
        for low, high in bounds[list(plane.axes)].tolist()
    )
    return Rect(left, right, bottom, top)


def stretch_of(whole: Rect) -> float:
    """How many times as long a vertical unit is drawn. Shapes stay true unless the box is thin."""
    ratio = (whole.right - whole.left) / (whole.top - whole.bottom)
    return 1.0 if 1 / _THIN <= ratio <= _THIN else ratio


class FollowingViewport:
    """Follows points smoothly, and holds still while they stay well in view."""

    def __init__(self, whole: Rect) -> None:
        self._least = LEAST_SHARE * (whole.right - whole.left)
        self._units = np.array([1.0, stretch_of(whole)])
        low, high = np.reshape(whole, (2, 2)).T * self._units
        self._most = 0.5 * float((high - low).max())
        self._centre = 0.5 * (low + high)
        self._half = self._most
        self._goal = self._centre, self._half

    @property
    def is_settled(self) -> bool:
        return self._half == self._goal[1] and np.array_equal(self._centre, self._goal[0])

    def follow(self, points: Array) -> Rect:
        """Move one frame's worth towards a square that holds `points`."""
        low, high = points.min(axis=0) * self._units, points.max(axis=0) * self._units
        needed = max(0.5 * float((high - low).max()), self._least)
        centre, half = self._goal
        escaped = np.abs(np.stack([low, high]) - centre).max() > half
        if escaped or needed < half / (2 * _MARGIN):
            centre, half = self._goal = (
                0.5 * (low + high),
                max(min(needed * _MARGIN, self._most), needed * 1.01),
            )
        # Zooming by a ratio and panning in step with it keeps the goal on screen throughout.
        new_half = self._half * (half / self._half) ** _EASING
        share = max(_EASING, 1 - new_half / self._half)
        self._centre, self._half = self._centre + share * (centre - self._centre), new_half
        if abs(self._half / half - 1) < 0.01 and np.abs(centre - self._centre).max() < 0.01 * half:
            self._centre, self._half = centre, half
        corners = (self._centre + np.array([[-self._half], [self._half]])) / self._units
        return Rect(*corners.T.ravel().tolist())

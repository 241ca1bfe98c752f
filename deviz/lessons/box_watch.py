"""Keeping points outside the box, where a function may be lower, from counting for a goal."""

import numpy as np

from deviz.numerics import Array
from deviz.recording.recording import Recording
from deviz.runs.setup import Setup


class BoxWatch:
    """Sees each point of one run, without changing that run."""

    def __init__(self, setup: Setup) -> None:
        self._low, self._high = setup.problem.bounds.T.copy()
        self._outside: list[Array] = []  # the numbers of those evaluations, from 0

    @property
    def is_left(self) -> bool:
        return bool(self._outside)

    def see(self, points: Array, evaluations_before: int) -> None:
        inside = (self._low <= points) & (points <= self._high)
        if not inside.all():
            self._outside.append(evaluations_before + np.flatnonzero(~inside.all(axis=1)))

    def discount(self, recording: Recording) -> None:
        """Make the best value that of the box, and undefine what an outside point has lowered."""
        last = recording.series("nfev").astype(int) - 1
        costs = recording.values[: last[-1] + 1]
        costs = np.where(np.isfinite(costs), costs, np.inf)
        is_outside = np.zeros(len(costs), bool)
        for numbers in self._outside:
            is_outside[numbers] = True
        recording.series("best")[:] = np.minimum.accumulate(np.where(is_outside, np.inf, costs))[
            last
        ]
        if self.is_left:
            best_outside = np.minimum.accumulate(np.where(is_outside, costs, np.inf))[last]
            for series in map(recording.series, ("median", "worst")):
                series[best_outside <= series] = np.nan

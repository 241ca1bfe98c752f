"""Every improvement of a run that is not recorded."""

import numpy as np

from deviz.numerics import Array
from deviz.problems.problem import Problem


class Trace:
    """An objective that notes every improvement, since checkpoints fall inside generations."""

    _BUFFER = 1 << 17  # values are sifted in bulk; this exceeds the largest population

    def __init__(self, problem: Problem) -> None:
        self._evaluate = problem.new_evaluator()
        self._values = np.empty(self._BUFFER)
        self._held = self._sifted = 0
        self._found = [(np.zeros(1, int), np.full(1, np.inf))]
        self._best = np.inf

    def __call__(self, points: Array, n: int, out: Array) -> None:
        self._evaluate(points, n, out)
        if self._held + n > self._BUFFER:
            self._sift()
        self._values[self._held : self._held + n] = out[:n]
        self._held += n

    def improvements(self) -> tuple[Array, Array]:
        """Evaluation numbers and their costs, starting with (0, inf)."""
        self._sift()
        evaluations, values = zip(*self._found, strict=True)
        return np.concatenate(evaluations), np.concatenate(values)

    def _sift(self) -> None:
        values = self._values[: self._held]
        best = np.minimum.accumulate(
            np.r_[self._best, np.where(np.isfinite(values), values, np.inf)]
        )
        better = np.flatnonzero(best[1:] < best[:-1])
        self._found.append((self._sifted + better + 1, values[better]))
        self._best, self._sifted, self._held = best[-1], self._sifted + self._held, 0

"""How much of a run is worth watching."""

import numpy as np

from deviz.problems.problem import ZERO_ERROR
from deviz.recording.recording import Recording

_MARGIN = 1.1  # so that the rest at the end is seen too
_NEARLY_ALL = 0.7
_FEWEST_GENERATIONS = 10


def active_budget(recording: Recording) -> int:
    """The evaluations until the best and the median member have come to rest, and a little more.

    It is the whole budget where that would save little, or the run has not ended.
    """
    budget = recording.setup.budget
    if not (recording.ended and recording.length):
        return budget
    median, final = recording.series("median"), recording.series("best")[-1]
    if not np.isfinite(recording.setup.problem.value_of(final)):
        return budget
    scale = 1.0 if recording.setup.problem.optimum is not None else max(1.0, abs(final))
    moving = np.flatnonzero(median > final + ZERO_ERROR * scale)
    forks = [branch.generation + _FEWEST_GENERATIONS for branch in recording.branches]
    rest = max(int(moving.max(initial=0)) + 1, _FEWEST_GENERATIONS, *forks)
    if rest > recording.last:
        return budget
    active = round(_MARGIN * recording.nfev(rest))
    return active if active < _NEARLY_ALL * budget else budget

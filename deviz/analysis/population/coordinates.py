"""Every coordinate of the population, through a run."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deviz.numerics import Array
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer


@dataclass(frozen=True, eq=False)
class CoordinateHistory:
    """A row per coordinate and a column per moment, as shares of the box's width."""

    spread: Array  # the members' standard deviation
    distance: Array | None  # from the members' median to the optimum, if its place is known


def coordinate_history(
    recording: Recording, generations: Array, check: Callable[[], object] = lambda: None
) -> CoordinateHistory:
    """Replay ascending `generations` for their coordinates. `check` may raise before each."""
    replayer, problem = Replayer(recording), recording.setup.problem
    widths = np.ptp(problem.bounds, axis=1)
    widths[widths == 0] = np.nan  # a fixed variable has neither figure
    distinct, places = np.unique(generations, return_inverse=True)
    spread, centre = np.empty((2, len(distinct), problem.dim))
    for k, generation in enumerate(distinct.tolist()):
        check()
        members = replayer.state_at(generation).population
        spread[k], centre[k] = (members - members[0]).std(axis=0), np.median(members, axis=0)
    if (optimum := nearest_optimum(recording)) is None:
        return CoordinateHistory((spread / widths)[places].T, None)
    distance = np.abs(centre - optimum) / widths
    return CoordinateHistory((spread / widths)[places].T, distance[places].T)


def nearest_optimum(recording: Recording) -> Array | None:
    """The optimum that the run ends closest to."""
    solutions = recording.setup.problem.solutions
    if solutions is None:
        return None
    best = recording.restore(recording.checkpoints.kept[-1]).best_x
    return solutions[np.linalg.norm(solutions - best, axis=1).argmin()]

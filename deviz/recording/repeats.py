"""One set-up over many seeds, as medians and quartiles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from deviz.engine.recipe import Recipe
from deviz.numerics import Array
from deviz.recording.events import line
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.runs.setup import MAX_SEED, Setup

MAX_REPEATS = 1000
_POINTS = 500


@dataclass(frozen=True, eq=False)
class Bands:
    runs: int
    nfev: Array
    quartiles: dict[str, Array]  # by series: rows of lower quartile, median and upper quartile


def repeat(
    setup: Setup,
    runs: int,
    progress: Callable[[int, int], None],
    switches: Sequence[tuple[int, Recipe]] = (),
) -> Bands:
    """Use the set-up's seed and the next ones. `progress` is called often, and may raise.

    Each of `switches` takes over after so many evaluations, as in a branch.
    """
    ends = [*(at for at, _ in switches), setup.budget]
    nfev = np.linspace(setup.size, setup.budget, _POINTS)
    curves: dict[str, list[Array]] = {"best": [], "diversity": [], "F": [], "CR": []}
    for done in range(runs):

        def report(done: int = done) -> bool:
            progress(done, runs)
            return False

        seeded = replace(setup, seed=(setup.seed + done) % (MAX_SEED + 1))
        recording = Recorder(seeded, until=ends[0]).run(report)
        for (_, recipe), end in zip(switches, ends[1:], strict=True):
            recording = Recorder(seeded, recording, Branch(recording.last, recipe), end).run(report)
        generations = np.searchsorted(recording.series("nfev"), nfev, side="right") - 1
        for name in ("best", "diversity"):
            curves[name].append(recording.series(name)[generations])
        for name in ("F", "CR"):
            series = recording.memory_of(name) or f"{name}_mean"
            curves[name].append(line(recording, series)[generations])
    quartiles = {
        name: np.quantile(rows, [0.25, 0.5, 0.75], axis=0, method="nearest")  # values may be inf
        for name, rows in curves.items()
    }
    return Bands(runs, nfev, quartiles)

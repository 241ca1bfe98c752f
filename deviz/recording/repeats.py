"""One set-up over many seeds, as medians and quartiles."""

from dataclasses import dataclass

import numpy as np

from deviz.numerics import Array
from deviz.recording.events import line
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.runs.batch import Job, Poll, run_batch
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Progress

MAX_REPEATS = 1000
_POINTS = 500


@dataclass(frozen=True, eq=False)
class Bands:
    runs: int
    nfev: Array
    quartiles: dict[str, Array]  # by series: rows of lower quartile, median and upper quartile


def repeat(run: RunSpec, seeds: int, progress: Progress, workers: int | None = None) -> Bands:
    """Make the run on its own seed and on the next ones."""
    jobs = [Job(run.with_later_seed(k), _curves) for k in range(seeds)]
    ends = run_batch(jobs, progress, workers)
    quartiles = {
        # By "nearest", since values may be infinite.
        name: np.quantile([end[name] for end in ends], [0.25, 0.5, 0.75], axis=0, method="nearest")
        for name in ("best", "diversity", "F", "CR")
    }
    return Bands(seeds, ends[0]["nfev"], quartiles)


def _curves(run: RunSpec, poll: Poll) -> dict[str, Array]:
    setup = run.setup(afresh=True)
    ends = [*(at for at, _ in run.switches), setup.budget]
    recording = Recorder(setup, until=ends[0]).run(poll)
    for (_, algorithm), end in zip(run.switches, ends[1:], strict=True):
        branch = Branch(recording.last, algorithm.recipe(afresh=True))
        recording = Recorder(setup, recording, branch, end).run(poll)
    nfev = np.linspace(setup.size, setup.budget, _POINTS)
    generations = np.searchsorted(recording.series("nfev"), nfev, side="right") - 1
    curves = {name: recording.series(name) for name in ("best", "diversity")}
    for name in ("F", "CR"):
        curves[name] = line(recording, recording.memory_of(name) or f"{name}_mean")
    return {"nfev": nfev} | {name: curve[generations] for name, curve in curves.items()}

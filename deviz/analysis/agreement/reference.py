"""Our algorithm's runs, read at the checkpoints of another program's."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from deviz.analysis.agreement.curves import Curves, RunLog, quartiles, stacked
from deviz.engine.recipe import Recipe
from deviz.numerics import Array
from deviz.problems import catalogue
from deviz.problems.problem import ZERO_ERROR
from deviz.recording.events import line
from deviz.recording.recorder import Recorder
from deviz.runs.batch import Job, Poll, run_batch
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.runs.trace import Trace
from deviz.support.stopping import Progress

# The reference is also read as if it were slower by these shares, to see which would show.
DELAYS = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)


class Reference(NamedTuple):
    series: dict[str, Array]  # those of the other program's that this algorithm has
    delayed: Array  # errors by delay, run and checkpoint
    slack: dict[str, Array]  # what logging a generation sooner or later could explain


class _Readings(NamedTuple):
    series: dict[str, Array]
    lagged: dict[str, Array]
    delayed: Array


def run_references(
    pairs: Sequence[tuple[Recipe, Curves]],
    runs: int,
    seed: int,
    progress: Progress,
    workers: int | None = None,
) -> list[Reference]:
    jobs = []
    for recipe, like in pairs:
        problem = catalogue.problem(like.function, like.dim)
        target = (problem.optimum or 0.0) + ZERO_ERROR / 2
        run = RunSpec.of(Setup.checked(problem, recipe, like.budget, seed, target=target))
        measure = partial(_run, like.marks, (*like.series,))
        jobs += [Job(replace(run, seed=_seed(seed, like, k)), measure) for k in range(runs)]
    ends = run_batch(jobs, progress, workers)
    return [_gathered(ends[at : at + runs]) for at in range(0, len(jobs), runs)]


def _seed(seed: int, like: Curves, run: int) -> int:
    """A seed that no experiment has, so that deviz's exports are checked against other runs."""
    digest = hashlib.sha256(f"reference/{seed}/{like.function}/{like.dim}/{run}".encode()).digest()
    return int.from_bytes(digest[:6], "big")


def _run(marks: Array, names: Sequence[str], run: RunSpec, poll: Poll) -> _Readings:
    setup = run.setup(afresh=True)
    series: dict[str, Array] = {}
    lagged: dict[str, Array] = {}
    if len(names) > 1:
        recording = Recorder(setup).run(poll)
        known = [name for name in names if name in ("error", *recording.columns)]
        log = RunLog(recording.series("nfev"), {name: line(recording, name) for name in known})
        if "success_rate" in known:
            log.series["success_rate"] = np.r_[np.nan, log.series["success_rate"][1:]]
        series, lagged = log.at(marks), log.at(marks, lag=1)
        costs = np.fmin.accumulate(np.r_[np.inf, recording.values[: int(log.nfev[-1])]])
        evaluations = np.arange(len(costs))
    else:
        loop = setup.start(trace := Trace(setup.problem))
        while not (loop.finished or setup.reached(loop.state)):
            poll()
            loop.step()
        evaluations, costs = trace.improvements()
    moments = np.maximum(np.outer(1 - np.r_[0, DELAYS], marks), 1)
    errors = setup.problem.error_of(costs[np.searchsorted(evaluations, moments, side="right") - 1])
    return _Readings(series | {"error": errors[0]}, lagged, errors[1:])


def _gathered(ends: Sequence[_Readings]) -> Reference:
    series, lagged = stacked([e.series for e in ends]), stacked([e.lagged for e in ends])
    slack = {
        name: abs(quartiles(values)[1] - quartiles(series[name])[1]) + (name == "size")  # rounding
        for name, values in lagged.items()
        if name != "error"
    }
    series = {name: values for name, values in series.items() if not np.isnan(values).all()}
    return Reference(series, np.stack([end.delayed for end in ends], axis=1), slack)

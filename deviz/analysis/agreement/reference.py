"""Our algorithm's runs, read at the checkpoints of another program's."""

import hashlib
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from deviz.algorithms.specs import read_spec
from deviz.analysis.agreement.curves import Curves, RunLog, quartiles, stacked
from deviz.analysis.workers import Progress, in_workers, workers_worth
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.experiments.running.job import Trace
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.problems import catalogue
from deviz.problems.problem import ZERO_ERROR
from deviz.recording.events import line
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

# The reference is also read as if it were slower by these shares, to see which would show.
DELAYS = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)

_problem = lru_cache(maxsize=4)(catalogue.problem)


class Reference(NamedTuple):
    series: dict[str, Array]  # those of the other program's that this algorithm has
    delayed: Array  # errors by delay, run and checkpoint
    slack: dict[str, Array]  # what logging a generation sooner or later could explain


class _Request(NamedTuple):
    function: str
    dim: int
    budget: int
    marks: Array
    series: tuple[str, ...]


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
    recipes = [recipe for recipe, _ in pairs]
    for recipe, like in pairs:  # so that a refusal comes at once
        Setup.checked(_problem(like.function, like.dim), recipe, like.budget, seed)
    jobs = [
        (recipe, _Request(c.function, c.dim, c.budget, c.marks, (*c.series,)), _seed(seed, c, k))
        for recipe, c in pairs
        for k in range(runs)
    ]
    work = runs * sum(like.budget * (like.dim + 20) for _, like in pairs)
    progress(0, len(jobs))
    if (workers or workers_worth(work, recipes)) > 1 and not any(map(python_parts, recipes)):
        sent = [(recipe.spec, *rest) for recipe, *rest in jobs]
        ends = in_workers(_run_spec, sent, workers or workers_worth(work, recipes), progress)
    else:
        ends = [_run(*job, partial(progress, done, len(jobs))) for done, job in enumerate(jobs)]
    progress(len(jobs), len(jobs))
    return [_gathered(ends[at : at + runs]) for at in range(0, len(jobs), runs)]


def _seed(seed: int, like: Curves, run: int) -> int:
    """Unlike any experiment's, so that deviz's own exports are checked against other runs."""
    digest = hashlib.sha256(f"reference/{seed}/{like.function}/{like.dim}/{run}".encode()).digest()
    return int.from_bytes(digest[:6], "big")


def _run_spec(spec: str, request: _Request, seed: int) -> _Readings:
    return _run(read_spec(spec), request, seed, lambda: None)


def _run(recipe: Recipe, request: _Request, seed: int, poll: Callable[[], object]) -> _Readings:
    problem, marks = _problem(request.function, request.dim), request.marks
    optimum = problem.optimum or 0.0
    setup = Setup.checked(problem, recipe, request.budget, seed, target=optimum + ZERO_ERROR / 2)
    series: dict[str, Array] = {}
    lagged: dict[str, Array] = {}
    if len(request.series) > 1:
        recording = Recorder(setup).run(lambda: bool(poll()))
        known = [name for name in request.series if name in ("error", *recording.columns)]
        log = RunLog(recording.series("nfev"), {name: line(recording, name) for name in known})
        if "success_rate" in known:
            log.series["success_rate"] = np.r_[np.nan, log.series["success_rate"][1:]]
        series, lagged = log.at(marks), log.at(marks, lag=1)
        costs = np.fmin.accumulate(np.r_[np.inf, recording.values[: int(log.nfev[-1])]])
        evaluations, costs = np.arange(len(costs)), problem.value_of(costs)
    else:
        with one_blas_thread():
            loop = setup.start(trace := Trace(problem))
            while not (loop.finished or setup.reached(loop.state)):
                poll()
                loop.step()
        evaluations, costs = trace.improvements()
    moments = np.maximum(np.outer(1 - np.r_[0, DELAYS], marks), 1)
    errors = costs[np.searchsorted(evaluations, moments, side="right") - 1] - optimum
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

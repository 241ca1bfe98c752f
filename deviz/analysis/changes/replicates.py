"""Many unrecorded runs on one problem, on all cores. Each depends on its own seed alone."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from deviz.engine.loop import Loop
from deviz.engine.random import new_stream
from deviz.engine.recipe import Recipe
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR, Problem
from deviz.recording.checkpoints import Checkpoint
from deviz.runs.batch import Job, Poll, run_batch
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.runs.trace import Trace
from deviz.support.stopping import Progress

_POINTS = 200  # of a curve


class Sample(NamedTuple):
    """One side's runs. Each stops at the target: the set-up's own, or an error below 1e-8."""

    problem: Problem
    curves: Array  # the best cost so far: a row per run, a column for each of `curve_points`
    reached: Array  # the evaluations needed for the target; infinite where it was missed

    @property
    def errors(self) -> Array:
        return errors_of(self.problem, self.curves[:, -1])


def errors_of(problem: Problem, costs: Array) -> Array:
    """`Problem.error_or_value`, with 0 for the errors that count as solved."""
    figures = problem.error_or_value(costs)
    return figures if problem.optimum is None else np.where(figures < ZERO_ERROR, 0.0, figures)


def curve_points(setup: Setup, start: Checkpoint | None) -> Array:
    """The evaluations at which a `Sample` has its curves."""
    return np.linspace(start.nfev if start else setup.size, setup.budget, _POINTS)


def replicate(
    sides: Sequence[RunSpec], seeds: int, progress: Progress, workers: int | None = None,
    start: Checkpoint | None = None,
) -> list[Sample]:  # fmt: skip
    """Run each side on the same seeds, from a first population or from `start`."""
    jobs = [Job(side, partial(_run, k, start)) for side in sides for k in range(seeds)]
    ends = run_batch(jobs, progress, workers)
    curves, reached = (np.array(each) for each in zip(*ends, strict=True))
    rows = [slice(at, at + seeds) for at in range(0, len(jobs), seeds)]
    return [Sample(sides[0].problem.problem(), curves[each], reached[each]) for each in rows]


def _run(k: int, start: Checkpoint | None, run: RunSpec, poll: Poll) -> tuple[Array, float]:
    setup = run.with_later_seed(k).setup(afresh=True)
    problem, trace = setup.problem, Trace(setup.problem)
    sign = -1 if problem.maximise else 1
    target = -math.inf if problem.optimum is None else sign * problem.optimum + ZERO_ERROR
    if setup.target is not None:
        target = math.nextafter(sign * setup.target, math.inf)

    def resumed(checkpoint: Checkpoint, recipe: Recipe) -> Loop:
        state = checkpoint.state(problem.bounds, setup.budget, setup.size, recipe)
        if state.size < recipe.min_size:
            raise ValueError(
                f"{recipe.label} needs {recipe.min_size} members, and one run had {state.size}."
            )
        return Loop(recipe, state, trace, problem.new_unconstrained())

    if start:
        loop = resumed(start, setup.recipe)
        loop.state.rng[:] = new_stream((k + 1) << 64 | run.seed)  # no run has such a seed
        before, best = loop.state.nfev, loop.state.best_f
    else:
        loop, before, best = setup.start(trace), 0, math.inf
    switches = list(run.switches)
    while not (loop.finished or loop.state.best_f < target):
        while switches and loop.state.nfev >= switches[0][0]:
            loop = resumed(Checkpoint.of(loop.state), switches.pop(0)[1].recipe(afresh=True))
        poll()
        loop.step()
    evaluations, costs = trace.improvements()
    evaluations, costs = evaluations + before, np.minimum(costs, best)
    hits = evaluations[costs < target]
    curve = costs[np.searchsorted(evaluations, curve_points(setup, start), side="right") - 1]
    return curve, float(hits[0]) if len(hits) else math.inf

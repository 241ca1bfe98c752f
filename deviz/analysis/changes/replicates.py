"""Many unrecorded runs on one problem, on all cores. Each depends on its own seed alone."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from deviz.algorithms.specs import read_spec
from deviz.analysis.workers import Progress, in_workers, workers_worth
from deviz.engine.loop import Loop
from deviz.engine.plugin import python_parts
from deviz.engine.random import new_stream
from deviz.engine.recipe import Recipe
from deviz.experiments.running.job import Trace
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.problems import catalogue
from deviz.problems.formula.building import from_formula
from deviz.problems.problem import ZERO_ERROR, Problem
from deviz.recording.checkpoints import Checkpoint
from deviz.runs.setup import MAX_SEED, Setup

_POINTS = 200  # of a curve


@dataclass(frozen=True, eq=False)
class Arm:
    """One side of a comparison: how each of its runs goes."""

    setup: Setup  # its recipe is the one to start with
    switches: tuple[tuple[int, Recipe], ...] = ()  # after so many evaluations, another takes over
    start: Checkpoint | None = None  # in place of a first population

    @property
    def recipes(self) -> list[Recipe]:
        return [self.setup.recipe, *(recipe for _, recipe in self.switches)]

    @property
    def evaluations(self) -> int:
        """The most that one run makes."""
        return self.setup.budget - (self.start.nfev if self.start else 0)

    @property
    def nfev(self) -> Array:
        """Where the curves are sampled."""
        first = self.start.nfev if self.start else self.setup.size
        return np.linspace(first, self.setup.budget, _POINTS)


class Sample(NamedTuple):
    """An arm's runs. Each stops at the target: the set-up's own, or an error below 1e-8."""

    problem: Problem
    curves: Array  # the best cost so far: a row per run, and a column for each of `Arm.nfev`
    reached: Array  # the evaluations needed for the target; infinite where it was missed

    @property
    def errors(self) -> Array:
        return errors_of(self.problem, self.curves[:, -1])


def errors_of(problem: Problem, costs: Array) -> Array:
    """0 at the target and infinite if infeasible; the values themselves without an optimum."""
    values = problem.value_of(costs)
    if problem.optimum is None:
        return values
    errors = (values - problem.optimum) * (-1 if problem.maximise else 1)
    return np.where(errors < ZERO_ERROR, 0.0, errors)


def replicate(
    arms: Sequence[Arm], seeds: int, progress: Progress, workers: int | None = None
) -> list[Sample]:
    """Run k has the same seed in every arm. Python of the user's keeps all in this process."""
    jobs = [(arm, k) for arm in arms for k in range(seeds)]
    problem = arms[0].setup.problem
    if workers is None:
        work = sum(arm.evaluations for arm, _ in jobs) * (problem.dim + 20)
        workers = workers_worth(work, [recipe for arm in arms for recipe in arm.recipes])
    progress(0, len(jobs))
    if workers > 1 and (parcels := _parcels(arms)):
        sent = [(parcel, k) for parcel in parcels for k in range(seeds)]
        ends = in_workers(_run_parcel, sent, workers, progress)
    else:
        ends = [_run(*job, partial(progress, done, len(jobs))) for done, job in enumerate(jobs)]
    progress(len(jobs), len(jobs))
    curves, reached = (np.array(each) for each in zip(*ends, strict=True))
    rows = [slice(at, at + seeds) for at in range(0, len(jobs), seeds)]
    return [Sample(problem, curves[each], reached[each]) for each in rows]


def _run(arm: Arm, k: int, poll: Callable[[], None]) -> tuple[Array, float]:
    setup, problem = arm.setup, arm.setup.problem
    trace = Trace(
        replace(problem, evaluator=problem.new_evaluator, maximise=False, constraints=None)
    )  # of costs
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

    with one_blas_thread():
        if arm.start:
            loop = resumed(arm.start, setup.recipe)
            loop.state.rng[:] = new_stream((k + 1) << 64 | setup.seed)  # no run has such a seed
            before, best = loop.state.nfev, loop.state.best_f
        else:
            loop = replace(setup, seed=(setup.seed + k) % (MAX_SEED + 1)).start(trace)
            before, best = 0, math.inf
        switches = list(arm.switches)
        while not (loop.finished or loop.state.best_f < target):
            while switches and loop.state.nfev >= switches[0][0]:
                loop = resumed(Checkpoint.of(loop.state), switches.pop(0)[1])
            poll()
            loop.step()
    evaluations, costs = trace.improvements()
    evaluations, costs = evaluations + before, np.minimum(costs, best)
    hits = evaluations[costs < target]
    curve = costs[np.searchsorted(evaluations, arm.nfev, side="right") - 1]
    return curve, float(hits[0]) if len(hits) else math.inf


class _ProblemText(NamedTuple):
    id: str
    formula: str | None
    bounds: tuple[tuple[float, ...], ...]
    constraints: tuple[str, ...]
    maximise: bool


class _Parcel(NamedTuple):
    """An arm as another process can make it again."""

    problem: _ProblemText
    numbers: tuple[int, int, int]  # budget, seed and size
    x0: Array | None
    target: float | None
    specs: list[str]
    switches: list[int]
    start: Checkpoint | None


def _parcels(arms: Sequence[Arm]) -> list[_Parcel]:
    """None at all if the problem or a recipe exists only in this process."""
    problem = arms[0].setup.problem
    text = _ProblemText(
        problem.id, problem.formula, tuple(map(tuple, problem.bounds.tolist())),
        problem.constraint_texts, problem.maximise,
    )  # fmt: skip
    recipes = [recipe for arm in arms for recipe in arm.recipes]
    if problem.calls_python or any(map(python_parts, recipes)):
        return []
    with suppress(ValueError):
        if _facts(_problem(text)) == _facts(problem) and all(
            read_spec(recipe.spec).parts == recipe.parts for recipe in recipes
        ):
            return [
                _Parcel(
                    text, (arm.setup.budget, arm.setup.seed, arm.setup.size),
                    arm.setup.x0, arm.setup.target,
                    [recipe.spec for recipe in arm.recipes], [at for at, _ in arm.switches],
                    arm.start,
                )
                for arm in arms
            ]  # fmt: skip
    return []


def _facts(problem: Problem) -> tuple[object, ...]:
    return (
        problem.bounds.tolist(), problem.optimum, problem.stand_in, problem.maximise,
        problem.constraint_texts, bool(problem.constraints), problem.integers is None,
    )  # fmt: skip


def _problem(text: _ProblemText) -> Problem:
    dim = len(text.bounds)
    if text.formula is None:
        return catalogue.problem(text.id, dim)
    return from_formula(text.formula, text.bounds, dim, text.constraints, text.maximise)


_workers_problem = lru_cache(maxsize=1)(_problem)


def _run_parcel(parcel: _Parcel, k: int) -> tuple[Array, float]:
    first, *later = map(read_spec, parcel.specs)
    setup = Setup(
        _workers_problem(parcel.problem), first, *parcel.numbers, parcel.x0, parcel.target
    )
    arm = Arm(setup, tuple(zip(parcel.switches, later, strict=True)), parcel.start)
    return _run(arm, k, lambda: None)

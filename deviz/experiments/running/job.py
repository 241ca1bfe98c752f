"""One run under its suite's protocol."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deviz.algorithms.specs import read_spec
from deviz.experiments.running.plan import Job, protocol_of
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.problems import catalogue
from deviz.problems.problem import Problem
from deviz.recording.clusters import ClusterWatch
from deviz.runs.setup import Setup

_TRACE_STEPS = 60  # even ones, and as many logarithmic ones
TARGETS = np.array([10.0 ** (k / 5) for k in range(10, -41, -1)])  # BBOB's errors, 100 to 1e-8


class RunOutcome(NamedTuple):
    error: float  # as computed: not yet set to 0 below the target
    nfev: int
    reached: int | None  # the evaluation that first got below the target
    outside_box: bool
    cluster_generation: int | None
    cluster_diversity: float | None
    x: Array  # empty in an imported run
    trace: Array  # (n, 2): evaluation numbers and the errors to which they improved the run

    def errors_at(self, evaluations: ArrayLike) -> Array:
        """The best error so far: exact at the protocol's checkpoints, NaN before the trace."""
        rows = np.searchsorted(self.trace[:, 0], evaluations, side="right")
        return np.r_[np.nan, self.trace[:, 1]][rows]


class RunFailure(NamedTuple):
    """A run that the user's own code ended."""

    run: int
    cause: str


def setup_of(job: Job) -> Setup:
    """This runs the job's own code, afresh each time, so that no run leaves state for the next."""
    cell = job.cell
    if job.function:
        problem = job.function.problem(cell.dim)
    else:
        problem = _problem(cell.function, cell.dim, cell.stand_in)
    recipe = job.algorithm.recipe() if job.algorithm else read_spec(cell.algorithm)
    return Setup.checked(problem, recipe, cell.budget, job.seed)


def error_of(problem: Problem, values: ArrayLike) -> Array:
    """Lower is better. With no known optimum it is the value, negated if that is maximised."""
    gaps = np.asarray(values) - (problem.optimum or 0.0)
    return -gaps if problem.maximise else gaps


def first_hits(evaluations: Array, errors: Array, targets: Array) -> Array:
    """The first evaluation with an error at or below each target, or infinity."""
    rows = np.searchsorted(-np.fmin.accumulate(errors), -targets)
    return np.r_[evaluations, np.inf][rows]


def attempt(job: Job) -> RunOutcome | RunFailure:
    try:
        return perform(job)
    except ValueError as error:
        if not job.code:
            raise
        return RunFailure(job.run, str(error))


def perform(job: Job) -> RunOutcome:
    """The run stops after the generation in which it reaches the protocol's target."""
    setup, protocol = setup_of(job), protocol_of(job.cell.function)
    optimum = setup.problem.optimum or 0.0
    target = -math.inf if protocol.target is None else protocol.target
    trace = Trace(setup.problem)
    cluster: tuple[int, float] | None = None
    with one_blas_thread():
        loop = setup.start(trace)
        state = loop.state
        watch = ClusterWatch(state) if job.clusters else None
        while True:
            if watch and not cluster and watch.sees_cluster(state, loop.trials):
                cluster = state.generation, math.sqrt(state.population.var(axis=0).sum())
            if loop.finished or state.best_f - optimum < target:
                break
            loop.step()
    result = setup.result(state)
    evaluations, costs = trace.improvements()
    errors = costs - optimum
    reached = int(evaluations[np.argmax(errors < target)]) if errors[-1] < target else None

    # Of thousands of improvements, those are kept that are the latest at some mark.
    marks = [*protocol.checkpoints(job.cell.dim, setup.budget), reached or 1]
    marks += [*np.linspace(1, state.nfev, _TRACE_STEPS), *np.geomspace(1, state.nfev, _TRACE_STEPS)]
    if setup.problem.optimum is not None:
        hits = first_hits(evaluations, errors, TARGETS)
        marks += list(hits[np.isfinite(hits)])
    kept = np.unique(np.searchsorted(evaluations, marks, side="right") - 1)
    generation, diversity = cluster or (None, None)
    error = float(error_of(setup.problem, result.fun))
    return RunOutcome(
        error, result.nfev, reached, result.outside_box, generation, diversity,
        result.x, np.column_stack([evaluations[kept], errors[kept]]),
    )  # fmt: skip


class Trace:
    """An objective that notes every improvement, since checkpoints fall inside generations."""

    _BUFFER = 1 << 17  # values are sifted in bulk; this exceeds the largest population

    def __init__(self, problem: Problem) -> None:
        self._evaluate, self._problem = problem.new_evaluator(), replace(problem, maximise=False)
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
        values = self._problem.value_of(self._values[: self._held])
        best = np.minimum.accumulate(
            np.r_[self._best, np.where(np.isfinite(values), values, np.inf)]
        )
        better = np.flatnonzero(best[1:] < best[:-1])
        self._found.append((self._sifted + better + 1, values[better]))
        self._best, self._sifted, self._held = best[-1], self._sifted + self._held, 0


@lru_cache(maxsize=4)
def _problem(function: str, dim: int, stand_in: bool) -> Problem:
    problem = catalogue.problem(function, dim)
    if problem.stand_in != stand_in:
        planned = "stand-in" if stand_in else "the organisers'"
        raise ValueError(f"{function} was planned on {planned} data, which are not in use here.")
    return problem

"""One run under its suite's protocol."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deviz.experiments.running.plan import PlannedRun, protocol_of
from deviz.numerics import Array
from deviz.problems.cec.suite import Protocol
from deviz.recording.clusters import ClusterWatch
from deviz.runs.batch import Job, Poll
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.runs.trace import Trace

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


def first_hits(evaluations: Array, errors: Array, targets: Array) -> Array:
    """The first evaluation with an error at or below each target, or infinity."""
    rows = np.searchsorted(-np.fmin.accumulate(errors), -targets)
    return np.r_[evaluations, np.inf][rows]


def job_of(planned: PlannedRun) -> Job[RunOutcome | RunFailure]:
    return Job(
        planned.spec, partial(_attempt, planned.cell.function, planned.run, planned.clusters)
    )


def _attempt(
    function: str, number: int, clusters: bool, run: RunSpec, poll: Poll
) -> RunOutcome | RunFailure:
    try:
        return _perform(run.setup(afresh=True), protocol_of(function), clusters, poll)
    except ValueError as error:
        if not run.code:
            raise
        return RunFailure(number, str(error))


def _perform(setup: Setup, protocol: Protocol, clusters: bool, poll: Poll) -> RunOutcome:
    """The run stops after the generation in which it reaches the protocol's target."""
    problem, trace = setup.problem, Trace(setup.problem)
    optimum = problem.optimum or 0.0
    target = -math.inf if protocol.target is None else protocol.target
    cluster: tuple[int, float] | None = None
    loop = setup.start(trace)
    state = loop.state
    watch = ClusterWatch(state) if clusters else None
    while True:
        if watch and not cluster and watch.sees_cluster(state, loop.trials):
            cluster = state.generation, math.sqrt(state.population.var(axis=0).sum())
        if loop.finished or state.best_f - optimum < target:
            break
        poll()
        loop.step()
    result = setup.result(state)
    evaluations, costs = trace.improvements()
    errors = problem.error_of(costs)
    counts = np.isfinite(errors) | (evaluations == 0)  # a smaller violation is no lower error
    evaluations, errors = evaluations[counts], errors[counts]
    reached = int(evaluations[np.argmax(errors < target)]) if errors[-1] < target else None

    # Of thousands of improvements, those are kept that are the latest at some mark.
    marks = [*protocol.checkpoints(problem.dim, setup.budget), reached or 1]
    marks += [*np.linspace(1, state.nfev, _TRACE_STEPS), *np.geomspace(1, state.nfev, _TRACE_STEPS)]
    if problem.optimum is not None:
        hits = first_hits(evaluations, errors, TARGETS)
        marks += list(hits[np.isfinite(hits)])
    kept = np.unique(np.searchsorted(evaluations, marks, side="right") - 1)
    generation, diversity = cluster or (None, None)
    error = float(problem.error_of(state.best_f))
    return RunOutcome(
        error, result.nfev, reached, result.outside_box, generation, diversity,
        result.x, np.column_stack([evaluations[kept], errors[kept]]),
    )  # fmt: skip

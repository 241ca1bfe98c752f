"""The figures taken from every generation, whatever the algorithm."""

import math

import numpy as np

from deviz.engine.part import Signal
from deviz.engine.parts.survival.constraint_rules import (
    VIOLATION,
    costs_of_members,
    violations_of_members,
)
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import inline, kernel

# By name, in the order of a row, with what each is called on screen.
MEASURES = {
    "nfev": "evaluations",
    "best": "best value so far",
    "median": "median value",
    "worst": "worst value",
    "size": "population size",
    "archive_size": "archive size",
    "success_rate": "success rate",
    "diversity": "diversity",
    "F_mean": "mean F",
    "F_min": "least F",
    "F_max": "greatest F",
    "CR_mean": "mean CR",
    "CR_min": "least CR",
    "CR_max": "greatest CR",
}
_FIRST_F, _FIRST_CR = list(MEASURES).index("F_mean"), list(MEASURES).index("CR_mean")

# Counts of trials in equal bins from 0 to 1; values beyond go to the bin at that end.
HISTOGRAMS = ("F_sampled", "F_successful", "CR_sampled", "CR_successful")
BINS = 20

# Recorded for a function with constraints, whatever the rule.
FEASIBILITY = (
    Signal("feasible_share", "feasible share of the members", "Feasible"),
    Signal("violation", "mean violation of the members", "Violation", log=True),
)


def measure(state: State, trials: Trials, row: Array, counts: Array, scratch: Array) -> None:
    """Fill a row of `MEASURES`, and a zeroed (4, BINS) array of `HISTOGRAMS`."""
    _measure(
        state.nfev, state.best_f, state.size, state.archive_size, state.x, state.f, state.order,
        trials.n, trials.F, trials.CR, trials.success_count, trials.successes, row, counts, scratch,
    )  # fmt: skip
    if VIOLATION in state.traits:  # a penalised value is none of the function's
        costs = np.sort(costs_of_members(state))
        row[2:4] = 0.5 * costs[(state.size - 1) // 2] + 0.5 * costs[state.size // 2], costs[-1]


def feasibility(state: State) -> tuple[float, float]:
    """The values of `FEASIBILITY`. Members without a finite cost have no violation to count."""
    violations = violations_of_members(state)
    known = violations[violations < np.inf]
    return np.count_nonzero(violations == 0) / state.size, known.sum() / max(len(known), 1)


@kernel
def _measure(
    nfev: int, best: float, size: int, archive_size: int, x: Array, f: Array, order: Array,
    n: int, F: Array, CR: Array, count: int, successes: Array,
    row: Array, counts: Array, scratch: Array,
) -> None:  # fmt: skip
    row[0], row[1] = nfev, best
    row[2] = 0.5 * f[order[(size - 1) // 2]] + 0.5 * f[order[size // 2]]
    row[3], row[4], row[5] = f[order[size - 1]], size, archive_size
    row[6] = count / n
    row[7] = _diversity(size, x, scratch)
    for which in range(2):
        values, first = (F, _FIRST_F) if which == 0 else (CR, _FIRST_CR)
        if n == 0 or math.isnan(values[0]):  # not every algorithm has F and CR
            row[first] = row[first + 1] = row[first + 2] = math.nan
            continue
        total, least, most = 0.0, values[0], values[0]
        for i in range(n):
            total, least, most = total + values[i], min(least, values[i]), max(most, values[i])
            counts[2 * which, _bin(values[i])] += 1
        for s in range(count):
            counts[2 * which + 1, _bin(values[successes[s]])] += 1
        row[first], row[first + 1], row[first + 2] = total / n, least, most


@inline
def _bin(value: float) -> int:
    return int(min(value * BINS, BINS - 1.0)) if value > 0.0 else 0


@inline
def _diversity(size: int, x: Array, sums: Array) -> float:
    """The root mean square distance to the centroid (Viktorin et al. 2019, Eq. 19)."""
    dim = x.shape[1]
    for j in range(dim):
        sums[0, j] = sums[1, j] = 0.0
    for i in range(size):
        for j in range(dim):
            gap = x[i, j] - x[0, j]  # from a member, so that a tiny spread is not lost
            sums[0, j] += gap
            sums[1, j] += gap * gap
    total = 0.0
    for j in range(dim):
        total += sums[1, j] / size - (sums[0, j] / size) ** 2
    return math.sqrt(abs(total))

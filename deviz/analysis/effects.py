"""Whether one sample of runs ends better than another, and by how much.

One order decides: runs that reach the target by the evaluations that they needed, then the others
by their error, then infeasible ones by their violation. So a comparison is always one test, whether
all, some or none of the runs reach the target. Its size is Hodges and Lehmann's (1963) estimate.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np

from deviz.analysis.replicates import Sample
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR

LEVEL = 0.02  # well below the 5% of false alarms that is promised
_TINY = 1e-300  # stands for a gap whose direction is known, but not its size

Verdict = Literal["better", "worse", "unclear"]
Measure = Literal["evaluations", "error", "value"]


@dataclass(frozen=True)
class Effect:
    """Lower is better. Sizes are log10 of a ratio, but for "value" a difference in cost."""

    verdict: Verdict
    p: float  # corrected for the number of tests
    measure: Measure
    size: float  # infinite if mostly one side alone has a result
    low: float
    high: float
    wins: float  # the share of pairs in which the changed run is the better; a tie is half
    identical: bool = False  # run for run

    @property
    def quantity(self) -> str:
        counts = self.measure == "evaluations"
        return "evaluations to the target" if counts else f"final {self.measure}"


def _mostly_reaches(sample: Sample) -> bool:
    return bool(np.isfinite(sample.reached).mean() > 0.5)


def measure_for(*samples: Sample) -> Measure:
    if all(map(_mostly_reaches, samples)):
        return "evaluations"
    return "value" if samples[0].problem.optimum is None else "error"


def effect_of(
    kept: Sample, changed: Sample, measure: Measure, tests: int = 1, paired: bool = False
) -> Effect:
    """`paired` is for runs that share their past. Bonferroni's rule corrects for `tests`."""
    old, new = _ranks(kept, changed)
    if np.array_equal(old, new):
        return Effect("unclear", 1.0, measure, 0.0, 0.0, 0.0, 0.5, identical=True)
    order = np.sign(np.subtract.outer(new, old))
    with np.errstate(invalid="ignore"):
        gaps = np.subtract.outer(_heights(changed, measure), _heights(kept, measure))
    gaps = np.where(np.sign(gaps) == order, gaps, order * _TINY)
    n, z = len(old), -NormalDist().inv_cdf(LEVEL / tests / 2)
    if paired:
        order, gaps = order.diagonal(), gaps.diagonal()
        p, is_better = _signed_rank(gaps)
        with np.errstate(invalid="ignore"):
            gaps = np.add.outer(gaps / 2, gaps / 2)[np.triu_indices(n)]  # Walsh's averages
        gaps = np.where(np.isnan(gaps), 0.0, gaps)
        reach = z * math.sqrt(n * (n + 1) * (2 * n + 1) / 24)
    else:
        p, is_better = _rank_sum(new, old), order.sum() < 0
        reach = z * math.sqrt(n * n * (2 * n + 1) / 12) + 0.5
    p = min(1.0, p * tests)
    gaps = np.sort(np.where(np.abs(gaps) <= _TINY, 0.0, gaps), axis=None)
    outside = math.floor(len(gaps) / 2 - reach)  # the gaps beyond each end of the interval
    outside = max(outside, 0) if p < LEVEL else outside
    low, high = (gaps[outside], gaps[-1 - outside]) if outside >= 0 else (-math.inf, math.inf)
    middle = float(gaps[(len(gaps) - 1) // 2]) / 2 + float(gaps[len(gaps) // 2]) / 2
    return Effect(
        "unclear" if p >= LEVEL else "better" if is_better else "worse",
        p, measure, 0.0 if math.isnan(middle) else middle, float(low), float(high),
        float(1 - order.mean()) / 2,
    )  # fmt: skip


def can_decide(seeds: int, tests: int = 1, paired: bool = False) -> bool:
    """Whether even samples that do not overlap would get a verdict."""
    low = np.arange(seeds, dtype=float)
    p = _signed_rank(low + 1)[0] if paired else _rank_sum(low, low + seeds)
    return p * tests < LEVEL


def share_gap(old: int, new: int, runs: int) -> tuple[float, float, float]:
    """The difference between two shares of `runs`, and its interval (Newcombe 1998, method 10)."""
    from scipy.stats import binomtest

    a, b = (binomtest(k, runs).proportion_ci(1 - LEVEL, "wilson") for k in (old, new))
    gap = (new - old) / runs
    below = math.hypot(new / runs - b.low, a.high - old / runs)
    return gap, gap - below, gap + math.hypot(b.high - new / runs, old / runs - a.low)


def _rank_sum(new: Array, old: Array) -> float:
    # SciPy takes a second to load, which the window must not wait for.
    from deviz.experiments.reports.statistics import rank_sum

    return rank_sum(new, old)[1]


def _signed_rank(gaps: Array) -> tuple[float, bool]:
    """p, and whether the gaps lean below 0."""
    from deviz.experiments.reports.statistics import signed_rank

    test = signed_rank(gaps, np.zeros(len(gaps)))
    return test.p, test.r_plus > test.r_minus


def _ranks(kept: Sample, changed: Sample) -> list[Array]:
    reached = np.r_[kept.reached, changed.reached]
    costs = np.r_[kept.curves[:, -1], changed.curves[:, -1]]
    costs = np.array([float(f"{cost:.12e}") for cost in costs])  # later digits are rounding
    keys = np.column_stack([reached, np.where(np.isfinite(reached), 0.0, costs)])
    return np.split(np.unique(keys, axis=0, return_inverse=True)[1].ravel().astype(float), 2)


def _heights(sample: Sample, measure: Measure) -> Array:
    if measure == "value":
        return -sample.errors if sample.problem.maximise else sample.errors
    return np.log10(
        sample.reached if measure == "evaluations" else np.maximum(sample.errors, ZERO_ERROR)
    )

"""Whether one sample of runs ends better than another, and by how much.

That is two results, which one order of the runs would let cancel. *Reliability* is how many runs
reach the target. The *shift* compares like with like: the evaluations of the runs that reach it,
or the errors of those that miss it. Its size is Hodges and Lehmann's (1963) estimate. Where neither
result is clear but both lean the same way, nothing can cancel, and the shift is of all the runs.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Literal

import numpy as np

from deviz.analysis.changes.reliability import Reliability, Verdict, least_p, reliability_of
from deviz.analysis.changes.replicates import Sample
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR

LEVEL = 0.02  # well below the 5% of false alarms that is promised
_LEAST_STEP = 1e-15  # between hits and misses, should a target lie below what counts as no error
_ALIKE = 0.4  # the correlation from which runs with the same random numbers are tested as pairs

Measure = Literal["evaluations", "error", "value"]


@dataclass(frozen=True)
class Shift:
    """Lower is better. Sizes are log10 of a ratio, but for "value" a difference in cost."""

    verdict: Verdict
    p: float  # corrected for the number of tests
    measure: Measure
    size: float = 0.0  # infinite if mostly one side alone has a finite result
    low: float = -math.inf
    high: float = math.inf
    compared: int = 0  # pairs of runs
    tied: int = 0  # of those; they say nothing of the size, which is that of the others
    is_of_all: bool = False  # runs that reach the target are compared with those that miss it too

    @property
    def quantity(self) -> str:
        counts = self.measure == "evaluations"
        return "evaluations to the target" if counts else f"final {self.measure}"

    @property
    def has_size(self) -> bool:
        return self.tied < self.compared


@dataclass(frozen=True)
class Effect:
    reliability: Reliability
    shift: Shift
    overall: Shift  # the one verdict, with a size and an interval that go with it
    paired: bool
    identical: bool  # run for run, all the way

    @property
    def verdict(self) -> Verdict:
        return self.overall.verdict

    @property
    def is_split(self) -> bool:
        """Whether one result is better and the other worse."""
        return {self.reliability.verdict, self.shift.verdict} == {"better", "worse"}


def measure_for(comparisons: Iterable[tuple[Sample, Sample]]) -> Measure:
    """The one that more pairs of runs have."""
    lead = 0
    for kept, changed in comparisons:
        old, new = _reaches(kept), _reaches(changed)
        lead += int(old.sum() * new.sum() - (~old).sum() * (~new).sum())
    return "evaluations" if lead > 0 else _final_measure(kept)


def effect_of(
    kept: Sample, changed: Sample, measure: Measure, tests: int = 1, paired: bool = False
) -> Effect:
    """Bonferroni's rule corrects for `tests` such comparisons, and for the two results of each.

    Run k has the same random numbers on both sides. With `paired` the two also share their past;
    without, they are tested as pairs if they end alike.
    """
    old, new = _reaches(kept), _reaches(changed)
    ranks = _ranks(kept, changed)
    paired = paired or _correlation(*ranks) > _ALIKE
    # A test that could not be significant costs nothing (Tarone 1990), as when all runs reach it.
    is_testable = 2 * tests * least_p(old, new, paired) < LEVEL
    reliability = reliability_of(old, new, paired, LEVEL, 2 * tests)
    chosen = [each if measure == "evaluations" else ~each for each in (old, new)]
    if paired:
        chosen = [chosen[0] & chosen[1]] * 2
    whole = [
        (rank, _heights(each, measure)) for rank, each in zip(ranks, (kept, changed), strict=True)
    ]
    alike = [
        (rank[rows], heights[rows]) for (rank, heights), rows in zip(whole, chosen, strict=True)
    ]
    shift = _shift(*alike[0], *alike[1], measure, paired, tests * (1 + is_testable))
    if reliability.is_mixed and reliability.verdict == shift.verdict == "unclear":
        of_all = _shift(*whole[0], *whole[1], measure, paired, 2 * tests)
        lean = {"better": -1, "worse": 1, "unclear": 0}[of_all.verdict]
        if lean and lean * shift.size >= 0 >= lean * reliability.gap:
            shift = replace(of_all, is_of_all=True)
    identical = np.array_equal(ranks[0], ranks[1]) and np.allclose(
        kept.curves, changed.curves, 1e-12, 0
    )
    if identical and shift.compared:
        shift = replace(shift, low=0.0, high=0.0)
    overall = replace(shift, p=min(shift.p, reliability.p))
    if reliability.verdict not in ("unclear", shift.verdict):
        overall = _shift_by_reliability(reliability, kept, changed)
    return Effect(reliability, shift, overall, paired, identical)


def can_decide(seeds: int, tests: int = 1, paired: bool = False) -> bool:
    """Whether even samples that do not overlap would get a verdict."""
    low = np.arange(seeds, dtype=float)
    high = 2 * low + seeds
    return _shift(low, low, high, high, "value", paired, tests).verdict != "unclear"


def _shift(
    old_ranks: Array, old: Array, new_ranks: Array, new: Array, measure: Measure, paired: bool,
    tests: int,
) -> Shift:  # fmt: skip
    """Wilcoxon's test, and the interval that inverts it. Ties count in neither."""
    # SciPy takes a second to load, which the window must not wait for.
    from deviz.reporting.statistics import rank_sum, signed_rank

    subtract = np.subtract if paired else np.subtract.outer
    order = np.sign(subtract(new_ranks, old_ranks)).ravel()
    with np.errstate(invalid="ignore"):
        gaps = np.abs(subtract(new, old)).ravel()
    # Where the measure cannot tell two runs apart, as two infeasible ones, only the order is known.
    gaps = np.copysign(np.where(gaps > 0, gaps, np.inf), order)[order != 0]
    compared, tied = len(order), len(order) - len(gaps)
    if not len(gaps):
        return Shift("unclear", 1.0, measure, compared=compared, tied=tied)
    if paired:
        n, p = len(gaps), signed_rank(gaps, np.zeros(len(gaps))).p
        with np.errstate(invalid="ignore"):
            gaps = np.add.outer(gaps / 2, gaps / 2)[np.triu_indices(n)]  # Walsh's averages
        gaps = gaps[np.abs(gaps) > 0]
        deviation, continuity = math.sqrt(n * (n + 1) * (2 * n + 1) / 24), 0.0
    else:
        p, both = rank_sum(new_ranks, old_ranks)[1], np.r_[old_ranks, new_ranks]
        n, groups = len(both), np.unique(both, return_counts=True)[1].astype(float)
        deviation = math.sqrt(compared / 12 * (n + 1 - (groups**3 - groups).sum() / (n * (n - 1))))
        continuity = 0.5
    p, gaps = min(1.0, p * tests), np.sort(gaps)
    reach = -NormalDist().inv_cdf(LEVEL / tests / 2) * deviation + continuity
    outside = math.floor(len(gaps) / 2 - reach)  # the gaps beyond each end of the interval
    # For few runs p is exact and `reach` is not, so p decides on which side of 0 an end lies.
    below = int(np.count_nonzero(gaps < 0))
    fewer = min(below, len(gaps) - below)
    outside = max(outside, fewer) if p < LEVEL else min(outside, fewer - 1)
    low, high = (gaps[outside], gaps[-1 - outside]) if outside >= 0 else (-math.inf, math.inf)
    middle = float(gaps[(len(gaps) - 1) // 2]) / 2 + float(gaps[len(gaps) // 2]) / 2
    return Shift(
        "unclear" if p >= LEVEL else "better" if middle < 0 else "worse", p, measure,
        0.0 if math.isnan(middle) else middle, float(low), float(high), compared, tied,
    )  # fmt: skip


def _shift_by_reliability(reliability: Reliability, kept: Sample, changed: Sample) -> Shift:
    """What the change in reliability alone does to the mean height of the final errors."""
    measure = _final_measure(kept)
    heights = np.r_[_heights(kept, measure), _heights(changed, measure)]
    reaches = np.r_[_reaches(kept), _reaches(changed)]
    misses = heights[~reaches & np.isfinite(heights)]
    step = max(misses.mean() - heights[reaches].mean(), _LEAST_STEP) if len(misses) else math.inf
    size, low, high = (-step * gap for gap in (reliability.gap, reliability.high, reliability.low))
    return Shift(reliability.verdict, reliability.p, measure, size, low, high, reliability.runs)


def _correlation(old: Array, new: Array) -> float:
    """Within pairs. It ignores which of a pair is which, so choosing a test by it is no bias."""
    centre, spread = np.mean([old, new]), np.var([old, new])
    return float(np.mean((old - centre) * (new - centre)) / spread) if spread else 0.0


def _reaches(sample: Sample) -> Array:
    return np.isfinite(sample.reached)


def _final_measure(sample: Sample) -> Measure:
    return "value" if sample.problem.optimum is None else "error"


def _ranks(kept: Sample, changed: Sample) -> list[Array]:
    """Rank runs by their evaluations to the target, then by error, and last by violation."""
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

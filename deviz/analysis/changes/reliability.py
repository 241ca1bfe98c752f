"""Whether one sample of runs reaches the target more often than another."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np

from deviz.numerics import Array

Verdict = Literal["better", "worse", "unclear"]


@dataclass(frozen=True)
class Reliability:
    verdict: Verdict
    p: float  # corrected for the number of tests
    kept: int  # the runs that reach the target
    changed: int
    runs: int
    low: float  # of the interval for `gap`
    high: float

    @property
    def gap(self) -> float:
        """The changed share less the kept one."""
        return (self.changed - self.kept) / self.runs

    @property
    def is_mixed(self) -> bool:
        """Whether some runs reach the target and some do not."""
        return 0 < self.kept + self.changed < 2 * self.runs


def reliability_of(old: Array, new: Array, paired: bool, level: float, tests: int) -> Reliability:
    """Compare which runs reach the target, by McNemar's or Fisher's exact test."""
    p = min(1.0, tests * exact_p(old, new, paired))
    low, high = share_interval(old, new, paired, level / tests)
    if p >= level:  # an exact test is the more cautious, and its interval may not say more
        low, high = min(low, 0.0), max(high, 0.0)
    verdict: Verdict = "unclear" if p >= level else "better" if new.sum() > old.sum() else "worse"
    return Reliability(verdict, p, int(old.sum()), int(new.sum()), len(old), low, high)


def exact_p(old: Array, new: Array, paired: bool) -> float:
    from scipy import stats  # it takes a second to load, which the window must not wait for

    if paired:
        gained, lost = int(np.sum(new & ~old)), int(np.sum(old & ~new))
        return min(1.0, 2 * float(stats.binom.cdf(min(gained, lost), gained + lost, 0.5)))
    fewer, total = min(old.sum(), new.sum()), old.sum() + new.sum()
    return min(1.0, 2 * float(stats.hypergeom.cdf(fewer, 2 * len(old), total, len(old))))


def least_p(old: Array, new: Array, paired: bool) -> float:
    """The p of the most lopsided way to deal these results to the two sides."""
    if paired:
        return exact_p(old & new, old | new, paired)
    ordered = np.sort(np.r_[old, new])
    return exact_p(ordered[: len(old)], ordered[len(old) :], paired)


def share_interval(old: Array, new: Array, paired: bool, level: float) -> tuple[float, float]:
    """The interval of the shares' difference, from Wilson's for each (Newcombe 1998)."""
    z, runs = -NormalDist().inv_cdf(level / 2), len(old)

    def reaches(share: float) -> tuple[float, float]:
        centre = (share + z * z / (2 * runs)) / (1 + z * z / runs)
        half = (
            z * math.sqrt(share * (1 - share) / runs + (z / (2 * runs)) ** 2) / (1 + z * z / runs)
        )
        return share - (centre - half), centre + half - share

    def joined(a: float, b: float) -> float:
        return math.sqrt(max(a * a + b * b - 2 * correlation * a * b, 0.0))

    a, b = float(old.mean()), float(new.mean())
    correlation = 0.0
    if paired and (spread := math.sqrt(a * (1 - a) * b * (1 - b))):
        covariance = float(np.mean(old & new)) - a * b
        # Less a correction for continuity, or pairs that all agree would leave no doubt at all.
        correlation = (covariance - min(max(covariance, 0.0), 0.5 / runs)) / spread
    (a_down, a_up), (b_down, b_up) = reaches(a), reaches(b)
    return max(b - a - joined(b_down, a_up), -1.0), min(b - a + joined(b_up, a_down), 1.0)

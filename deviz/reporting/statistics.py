"""The significance tests that the papers use. Lower values are better throughout."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import stats

from deviz.numerics import Array

LEVEL = 0.05
_FEW_FUNCTIONS = 15


def rank_sum(ours: Array, theirs: Array) -> tuple[str, float]:
    """Wilcoxon's rank-sum test: "+" if ours is better, "-" if worse, else "="; and its p."""
    if np.all(ours == ours[0]) and np.all(theirs == ours[0]):
        return "=", 1.0
    test = stats.mannwhitneyu(ours, theirs)
    better = test.statistic < len(ours) * len(theirs) / 2
    return "=" if test.pvalue >= LEVEL else "+" if better else "-", float(test.pvalue)


class SignedRank(NamedTuple):
    r_plus: float  # the ranks of the functions on which ours is better
    r_minus: float
    p: float


def signed_rank(ours: Array, theirs: Array) -> SignedRank:
    """Wilcoxon's test over functions, as in Mohamed et al. 2019: ties dropped, normal p."""
    gaps = theirs[ours != theirs] - ours[ours != theirs]
    if not len(gaps):
        return SignedRank(0.0, 0.0, 1.0)
    ranks = stats.rankdata(np.abs(gaps))
    p = stats.wilcoxon(np.sign(gaps) * ranks, method="approx").pvalue
    return SignedRank(float(ranks[gaps > 0].sum()), float(ranks[gaps < 0].sum()), float(p))


def exact_signed_rank(ours: Array, theirs: Array) -> float | None:
    """p where the functions are so few that the normal approximation misleads, or else None."""
    gaps = theirs[ours != theirs] - ours[ours != theirs]
    if not 0 < len(gaps) <= _FEW_FUNCTIONS:
        return None
    ranks = stats.rankdata(np.abs(gaps))
    sums = np.array(list(product((-1, 1), repeat=len(gaps)))) @ ranks  # SciPy's needs no ties
    return float(np.mean(np.abs(sums) >= abs(np.sign(gaps) @ ranks)))


class Friedman(NamedTuple):
    mean_ranks: Array
    chi_squared: float
    p: float


def friedman(means: Array) -> Friedman:
    """Friedman's test, on `means` with a row per function and a column per algorithm."""
    ranks = stats.rankdata(means, axis=1)
    k = ranks.shape[1]
    # Written out, since SciPy's refuses two algorithms; this form includes the tie correction.
    centred = ranks - (k + 1) / 2
    spread = float((centred**2).sum())
    chi_squared = (k - 1) * float((centred.sum(axis=0) ** 2).sum()) / spread if spread else 0.0
    return Friedman(ranks.mean(axis=0), chi_squared, float(stats.chi2.sf(chi_squared, k - 1)))


def rank_error(algorithms: int, functions: int) -> float:
    """The standard error of a difference between two mean ranks (Demsar 2006)."""
    return math.sqrt(algorithms * (algorithms + 1) / (6 * functions))


def post_hoc(gaps: Array, algorithms: int, functions: int) -> tuple[Array, Array, Array, Array]:
    """z, p, and p adjusted after Holm and after Hochberg, for mean ranks' gaps to a control."""
    z = gaps / rank_error(algorithms, functions)
    p = 2 * stats.norm.sf(np.abs(z))
    order = np.argsort(p)
    scaled = np.minimum(p[order] * np.arange(len(p), 0, -1), 1.0)
    holm, hochberg = np.empty_like(p), np.empty_like(p)
    holm[order] = np.maximum.accumulate(scaled)
    hochberg[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return z, p, holm, hochberg


def nemenyi_p(z: Array, algorithms: int) -> Array:
    """p among all pairs, so it holds its level for a control that was chosen by its rank."""
    return np.asarray(stats.studentized_range.sf(np.abs(z) * math.sqrt(2), algorithms, np.inf))


def critical_difference(algorithms: int, functions: int) -> float:
    """Nemenyi's: mean ranks further apart than this differ significantly."""
    q = stats.studentized_range.ppf(1 - LEVEL, algorithms, np.inf)
    return float(q) / math.sqrt(2) * rank_error(algorithms, functions)

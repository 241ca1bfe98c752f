"""Rank-sum tests at every checkpoint, judged together by shuffling the runs between the sides.

A run's checkpoints and series are correlated, so no formula gives the chance of so many misses.
Shuffling whole runs keeps those correlations, and so gives it exactly.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from deviz.numerics import Array

CELL_Z = float(stats.norm.isf(0.01 / 2))  # a cell agrees unless its test is significant at 0.01
LEVEL = 0.004  # of each of the two tests behind a verdict
_SHUFFLES = 2500


def rank_sum_z(theirs: Array, ours: Array, sides: Array | None = None) -> Array:
    """For each column; positive where theirs are higher, and NaN where a side has no values.

    `sides` has a row for each way to deal all the runs out, with 1 for theirs.
    """
    both = np.vstack([theirs, ours])
    dealt = (np.arange(len(both)) < len(theirs))[None] * 1.0 if sides is None else sides
    present = ~np.isnan(both)
    total, first = present.sum(axis=0), dealt @ present
    ranks = stats.rankdata(np.where(present, both, np.inf), axis=0, method="min")
    # Missing values rank last, but must not tie with infinite ones.
    last = np.minimum(stats.rankdata(np.where(present, both, np.inf), axis=0, method="max"), total)
    centred = np.where(present, (ranks + last - total - 1) / 2, 0)
    pairs = first * (total - first)
    variance = pairs / np.maximum(total * (total - 1), 1) * (centred**2).sum(axis=0)
    z = dealt @ centred / np.sqrt(np.where(variance > 0, variance, 1))
    z[pairs == 0] = np.nan
    return z[0] if sides is None else z


class FunctionCells(NamedTuple):
    """One function's cells: a column for each series at each checkpoint."""

    theirs: Array
    ours: Array
    pools: Array  # which columns of different functions belong together, as numbers
    excused: Array  # the columns whose difference is too small to mean anything


class Tests(NamedTuple):
    z: list[Array]  # by function
    pooled: Array  # by pool: the functions' z summed, over the root of their number
    threshold: float  # beyond which a pooled z is no accident
    p_pooled: float  # of the greatest pooled z, which sees a small shift that functions share
    p_squares: float  # of the sum of all z squared, which sees shifts in both directions


def judge(blocks: Sequence[FunctionCells]) -> Tests:
    rng = np.random.default_rng(0)
    pools = 1 + max(int(block.pools.max()) for block in blocks)
    sums, counts = np.zeros((1 + _SHUFFLES, pools)), np.zeros(pools)
    squares, found = np.zeros(1 + _SHUFFLES), []
    for block in blocks:
        true = np.arange(len(block.theirs) + len(block.ours)) < len(block.theirs)
        sides = np.vstack([true, rng.permuted(np.tile(true, (_SHUFFLES, 1)), axis=1)])
        z = rank_sum_z(block.theirs, block.ours, sides * 1.0)
        z[0, block.excused & ~np.isnan(z[0])] = 0
        found.append(z[0].copy())
        z = np.nan_to_num(z) * ~np.isnan(z[0])
        np.add.at(sums.T, block.pools, z.T)
        np.add.at(counts, block.pools, z.any(axis=0))
        squares += (z**2).sum(axis=1)
    pooled = sums / np.sqrt(np.maximum(counts, 1))
    greatest = abs(pooled).max(axis=1)
    threshold = float(np.quantile(greatest[1:], 1 - LEVEL))
    return Tests(found, pooled[0], threshold, _p(greatest), _p(squares))


def _p(statistics: Array) -> float:
    """The first is the true sides', and counts as one of the shuffles."""
    return float(np.mean(statistics >= statistics[0] * (1 - 1e-12)))

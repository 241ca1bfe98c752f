"""The scores by which two competitions ranked their entries."""

import math
from collections import defaultdict

import numpy as np
from scipy import stats

from deviz.experiments.reports.comparisons import contests
from deviz.experiments.reports.summary import Samples
from deviz.numerics import Array
from deviz.reporting.tables import Table, TableValue

_DIM_WEIGHTS = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}


def score_table(samples: Samples) -> Table:
    """Brest et al. 2017, Eqs. 5-7, over those of the four dimensions that have been run."""
    found = [c for c in contests(samples) if c.suite == "cec2017" and c.dim in _DIM_WEIGHTS]
    names = (
        [a for a in found[0].algorithms if all(a in c.algorithms for c in found)] if found else []
    )
    errors, ranks, outside = np.zeros((3, len(names)))
    for contest in found if names else ():
        columns = [contest.algorithms.index(name) for name in names]
        means = contest.means[:, columns]
        errors += _DIM_WEIGHTS[contest.dim] * means.sum(axis=0)
        ranks += _DIM_WEIGHTS[contest.dim] * stats.rankdata(means, axis=1).sum(axis=0)
        outside += np.array(contest.outside)[columns]
    rows: list[list[TableValue]] = [
        [name, se, sr, first, second, first + second, "left the box" * bool(left)]
        for name, se, sr, first, second, left in zip(
            names,
            errors.tolist(),
            ranks.tolist(),
            _half(errors),
            _half(ranks),
            outside,
            strict=True,
        )
    ]
    covered = ", ".join(f"{len(c.cells)} functions at D = {c.dim}" for c in found) or "nothing"
    notes = [f"It covers {covered}. The competition took all functions at all four dimensions."]
    columns_ = ("algorithm", "SE", "SR", "score_1", "score_2", "score", "note")
    return Table(
        "score", "CEC2017 score", columns_, rows, notes, dict.fromkeys(columns_[2:], ".2f")
    )


def _half(sums: Array) -> list[float]:
    return [50.0 if each == sums.min() else float(50 * sums.min() / each) for each in sums]


def digits(errors: Array) -> Array:
    """How many digits of 1.000000000 each run got right."""
    return (errors[:, None] < 10.0 ** -np.arange(10)).sum(axis=1)


def digits_table(samples: Samples) -> Table:
    """CEC2019's 100-digit challenge."""
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    outside = set()
    for cell, sample in samples.items():
        if cell.function.startswith("cec2019:") and cell.dim > 2:
            best = np.sort(digits(sample.errors))[::-1][: math.ceil(len(sample.errors) / 2)]
            scores[cell.algorithm]["F" + cell.function.partition(":")[2]] = float(best.mean())
            outside |= {cell.algorithm} if sample.outside else set()
    functions = list(dict.fromkeys(name for each in scores.values() for name in each))
    rows: list[list[TableValue]] = [
        [name, *map(each.get, functions), sum(each.values()), "left the box" * (name in outside)]
        for name, each in scores.items()
    ]
    columns = ("algorithm", *functions, "score", "note")
    notes = [
        "Correct digits, as the mean over the better half of the runs: 25 of 50 in the challenge."
    ]
    return Table(
        "digits", "CEC2019 digit score", columns, rows, notes, dict.fromkeys(columns, ".2f")
    )

"""Counts of wins beside Mohamed et al.'s: python -m tests.benchmarks.rivals DIR ...

Each DIR holds runs of one of that paper's presets. The paper counts by mean error, not by a test.
"""

import sys
from pathlib import Path

import numpy as np

from deviz.algorithms import split_spec
from deviz.experiments.reports.comparisons import duels
from deviz.experiments.reports.published import read_table
from deviz.experiments.reports.report import Report
from deviz.support.names import fold

OUTCOMES = {"better": -1, "equal": 0, "worse": 1}


def printed(duel):
    wanted = [duel.suite, str(duel.dim), *(fold(split_spec(spec)[0]) for spec in duel.algorithms)]
    for row in read_table("wins"):
        if [fold(row[key]) for key in ("suite", "dim", "algorithm", "opponent")] == wanted:
            return "/".join(row[outcome] for outcome in OUTCOMES)
    return "none"


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        for duel in duels(Report(Path(folder)).samples):
            signs = np.sign(duel.means[:, 0] - duel.means[:, 1])
            ours = "/".join(str(np.count_nonzero(signs == sign)) for sign in OUTCOMES.values())
            first, rival = duel.algorithms
            print(f"{first} against {rival} at D = {duel.dim}: {ours}, published {printed(duel)}")
            lost = [
                row[0].function for row, sign in zip(duel.cells, signs, strict=True) if sign > 0
            ]
            print("  the rival is better on", *(f"F{name.partition(':')[2]}" for name in lost))

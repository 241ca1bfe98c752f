"""Our runs against the authors' own: python -m tests.benchmarks.whole_runs [ROW...]

Each row is what `deviz check` says, with seed 1. Name rows by their numbers to run fewer.
"""

import sys
import tempfile
from pathlib import Path

from tests.authors_runs import L_SRTDE, check_files, write_authors_runs
from tests.benchmarks.measuring import MISSES, finish

# Whose runs, D, our algorithm, how many runs of it, and the least share of cells that must agree.
ROWS = (
    ("jso", 10, "jso", 51, 0.95),
    ("jso", 30, "jso", 15, 0.95),
    ("l-shade_program100", 10, "l-shade-1.0.0", 51, 0.95),
    ("l-shade_program100", 10, "l-shade", 51, 0),
    ("l-shade", 10, "l-shade-1.0.0", 51, 0),
    ("lshade-spacma", 10, "lshade-spacma", 25, 0.95),
    ("lshade-spacma", 30, "lshade-spacma", 15, 0.95),
    ("lshade-cnepsin", 10, "lshade-cnepsin(repair_perturbed=off)", 25, 0.95),
    ("lshade-cnepsin", 10, "lshade-cnepsin", 25, 0),
    (L_SRTDE, 10, "l-srtde", 25, 0.95),
    ("jso", 10, "l-shade", 51, 0),
)


def measure(number, whose, dim, spec, runs, least):
    with tempfile.TemporaryDirectory() as folder:
        found = check_files(
            [write_authors_runs(Path(folder) / "theirs.csv", whose, dim)], spec, runs
        )
    comparison = found.comparison
    print(
        f"{number}. {spec} at D = {dim}, {runs} runs, against {whose}: greatest pooled z "
        f"{comparison.greatest_pooled:.1f}, visible lag {comparison.visible_delay}",
        found.sentence, *found.remarks, sep="\n   ", flush=True,
    )  # fmt: skip
    MISSES.extend([f"row {number}"] * (comparison.share < least))


if __name__ == "__main__":
    for number in map(int, sys.argv[1:] or range(1, len(ROWS) + 1)):
        measure(number, *ROWS[number - 1])
    finish()

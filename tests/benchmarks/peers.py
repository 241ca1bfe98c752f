"""An experiment's errors beside minionpy's: python -m tests.benchmarks.peers DIR

DIR holds runs on CEC2017 at D = 10. minionpy's 51 runs take some minutes, and are kept there.
"""

import sys
from pathlib import Path

import minionpy
import numpy as np

from deviz.algorithms import split_spec
from deviz.experiments.reports.published import ALPHA, STRICT_ALPHA, Published, p_value
from deviz.experiments.reports.report import Report
from deviz.experiments.reports.summary import zeroed

NAMES = {"l-srtde": "LSRTDE", "nl-shade-rsp": "NLSHADE_RSP", "lshade-cnepsin": "LSHADE_cnEpSin"}
RUNS = 51


def their_errors(folder, name):
    """By run and function."""
    path = folder / f"minionpy-{name}.npy"
    if not path.exists():
        run = minionpy.run_benchmark("cec", RUNS, 10, name, max_evals=100_000, dump_results=False)
        np.save(path, run.results)
    return np.load(path) - 100 * np.arange(1, 31)


def compare(folder, spec, samples):
    errors, misses = their_errors(folder, NAMES[split_spec(spec)[0]]), []
    for cell, sample in samples.items():
        theirs = zeroed(errors[:, int(cell.function.partition(":")[2]) - 1], cell.function)
        summary = Published("", "", "", RUNS, theirs.mean(), theirs.std(ddof=1), 15, "")
        if (p := p_value(sample.errors, summary)) < ALPHA:
            far = ", far off" * (p < STRICT_ALPHA)
            misses.append(
                f"  {cell.function}: {sample.errors.mean():.4g} against {summary.mean:.4g}{far}"
            )
    print(f"{spec}: {len(samples) - len(misses)} of {len(samples)} agree", *misses, sep="\n")


if __name__ == "__main__":
    report = Report(Path(sys.argv[1]))
    for spec in dict.fromkeys(cell.algorithm for cell in report.samples):
        own = {cell: each for cell, each in report.samples.items() if cell.algorithm == spec}
        compare(report.folder, spec, own)

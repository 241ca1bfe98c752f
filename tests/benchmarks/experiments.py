"""A whole table's time, and opening a large store: python -m tests.benchmarks.experiments"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from deviz.experiments.reports.report import Report
from deviz.experiments.reports.timing import estimate_seconds
from tests.benchmarks.measuring import finish, report, seconds
from tests.experiments.making import invented


def table(folder, jobs, runs=51):
    flags = f"--algorithms jso --functions cec2017 --dims 10 --runs {runs} --jobs {jobs}".split()
    command = [sys.executable, "-m", "deviz", "experiment", *flags, "--out", folder]
    return seconds(partial(subprocess.run, command, check=True, stderr=subprocess.DEVNULL))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        table(root / "warm", 1, runs=1)
        two, one = table(root / "two", 2), table(root / "one", 1)
        report("jSO's table at D = 10, two workers", two, "s", at_most=60)
        report("two workers against one", one / two, "x", at_least=1.8)
        planned = Report(root / "one").plan
        report(
            "the estimate against one worker's time",
            estimate_seconds(planned, lambda *_: None) / one,
            "x",
        )

        rng, specs = np.random.default_rng(1), [f"jso(pop_size={size})" for size in range(100, 117)]
        cells = [
            (spec, f"cec2017:{f}", dim)
            for spec in specs
            for f in range(1, 31)
            for dim in (10, 30, 50, 100)
        ]
        large = invented(root / "large", {key: rng.random(51) for key in cells})
        opened = seconds(lambda: Report(large).tables("means", False))
        report(
            f"opening {51 * len(cells):,} runs, with their tables and tests", opened, "s", at_most=3
        )
    finish()

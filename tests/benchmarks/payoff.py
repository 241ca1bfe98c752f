"""The time that a payoff map takes: python -m tests.benchmarks.payoff"""

import statistics
from functools import partial

import numpy as np

from deviz.analysis.diagnosis.payoff import PayoffMapper
from deviz.analysis.diagnosis.payoff_history import payoff_history
from deviz.gui.plots.payoff.follower import LEVELS
from tests.benchmarks.measuring import finish, report, seconds
from tests.recording.making import record

if __name__ == "__main__":
    for function in ("cec2017:5", "cec2017:30"):
        run = partial(record, "jso", function, 30, 300_000)
        recording = run()
        mapper, generations = (
            PayoffMapper(recording),
            np.linspace(0, recording.last, 11).astype(int),
        )
        mapper.at(0, 2, 2)
        for (grid, trials), most in zip(LEVELS[:2], (100, None), strict=True):
            times = [1000 * seconds(partial(mapper.at, g, grid, trials)) for g in generations]
            what = f"{function}, {grid} x {grid} cells of {trials}"
            report(f"{what}: median", statistics.median(times), "ms")
            report(f"{what}: slowest", max(times), "ms", at_most=most)
        ratio = seconds(partial(payoff_history, recording)) / seconds(run)
        report(f"{function}: the whole run's maps, over the run itself", ratio, "x")
    finish()

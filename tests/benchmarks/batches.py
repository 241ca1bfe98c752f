"""What all cores gain over one, and that small batches lose nothing.

python -m tests.benchmarks.batches
"""

import statistics
from functools import partial

import deviz
from deviz.algorithms import find_algorithm, recipe_from_source
from deviz.analysis.changes.what_if import WhatIf
from deviz.lessons.goals import try_goal
from deviz.lessons.reading import read_lesson
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.repeats import repeat
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from tests.benchmarks.measuring import finish, report, seconds
from tests.experiments.making import RULE

ROUNDS = 3
GOAL = b"""
format: 2
title: A long goal
steps:
  - {title: A, text: B, try: C, runs: jso, function: "cec2017:5", dim: 30, budget: 300000,
     goal: error < 9 on 20 of 40 seeds}
"""


def quiet(*_):
    pass


def speed_up(work):
    """The two ways take turns, so that the machine's drift hits both."""
    return statistics.median(
        seconds(partial(work, 1)) / seconds(partial(work, None)) for _ in range(ROUNDS)
    )


if __name__ == "__main__":
    setup = Setup.checked(deviz.problem("cec2017:5", 10), find_algorithm("l-shade"), seed=1)
    recording = Recorder(setup).run()
    for seeds, least in ((3, 0.9), (10, 0.9), (25, 0.9), (150, 1.3)):
        work = partial(repeat, RunSpec.of(setup), seeds, quiet)
        report(f"repeat over {seeds} seeds", speed_up(work), "×", at_least=least)
    question = WhatIf(recording, Branch(10, recipe_from_source("mine.py", RULE)))
    work = partial(question.run, 50, quiet)
    report("what-if with a rule in Python, on 50 seeds", speed_up(work), "×", at_least=1.3)
    goal = read_lesson(GOAL).steps[0].goal
    work = partial(try_goal, goal, find_algorithm("jso(p=0.2)"), quiet)
    report("a goal on 40 seeds at D = 30", speed_up(work), "×", at_least=1.3)
    finish()

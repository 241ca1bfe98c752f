"""How long a class's hand-ins take to mark: python -m tests.benchmarks.marks"""

import csv
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from deviz.lessons.homework.hand_in import HandIn, save_hand_in
from deviz.lessons.progress_file import Progress
from deviz.lessons.reading import load_lesson
from deviz.runs.specs import AlgorithmSpec
from tests.benchmarks.measuring import finish, report, seconds

STUDENTS = 30
HOMEWORK = """
format: 2
title: Three goals
steps:
  - title: Tune F
    runs: de(pop_size=20, F=1.2)
    function: sphere
    dim: 5
    budget: 5000
    text: A bowl.
    try: Solve it.
    goal: error < 1e-6 on 9 of 10 seeds
  - title: Tune CR
    runs: de(pop_size=50)
    function: rastrigin
    dim: 10
    budget: 30000
    text: A grid of dips.
    try: Solve it.
    goal: error < 1e-6 on 9 of 10 seeds
  - title: Beat jSO early
    runs: jso
    function: cec2017:5
    budget: 100000
    text: A turned grid of dips.
    try: Halve the error after a tenth of the budget.
    goal: 2 * error at 10% < error of 1 at 10% on 7 of 10 seeds
"""


def write_hand_ins(lesson, folder):
    """No two share a set-up, since that would be run only once."""
    for k in range(STUDENTS):
        specs = (
            f"de(pop_size=20, F={0.4 + k / 50:.2f})",
            f"de(pop_size=50, CR={k / 50:.2f})",
            f"jso(pop_size={15 + 2 * k})",
        )
        blank = Progress().answers_to(lesson)
        answers = [
            replace(a, algorithm=AlgorithmSpec(s)) for a, s in zip(blank, specs, strict=True)
        ]
        save_hand_in(HandIn.of(f"Student {k}", lesson, answers), folder / f"{k}.json")


def mark(*arguments):
    command = [sys.executable, "-m", "deviz", "marks", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path, out = folder / "homework.yaml", folder / "marks.csv"
        path.write_text(HOMEWORK, "utf-8")
        write_hand_ins(load_lesson(path), folder)
        mark(path, folder / "0.json")  # compiles the kernels
        taken = seconds(lambda: mark(path, folder, "--out", out))
        rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines(keepends=True)))
    results = Counter(row[f"{step} goal"] for row in rows for step in (1, 2, 3))
    print(f"{results['met']} goals are met, and {results['not met']} are not.")
    report("goals that were run", results["met"] + results["not met"], "", at_least=3 * STUDENTS)
    report(f"deviz marks, on {STUDENTS} hand-ins", taken, "s", at_most=60)
    finish()

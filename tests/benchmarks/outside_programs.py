"""Two libraries under `deviz check`: python -m tests.benchmarks.outside_programs DIR [NAME...]

It writes each one's log into DIR, and checks it. mealpy is not among the project's packages;
`pip install --no-deps mealpy` adds it without changing NumPy's version.
"""

import csv
import sys
from pathlib import Path

import minionpy
import numpy as np

import deviz
from deviz.cli import main

DIM = 10
BOUNDS = [(-100, 100)] * DIM


def minionpy_jso(number, seed):
    """Yields the evaluations, the best value and the population's size, for each generation."""
    function, batches = minionpy.CEC2017Functions(number, DIM), []

    def evaluate(points):
        batches.append(function(points))
        return batches[-1]

    minionpy.jSO(evaluate, BOUNDS, maxevals=100_000, seed=seed, options={"x_tol": 0.0}).optimize()
    sizes = list(map(len, batches))
    return zip(np.cumsum(sizes), np.minimum.accumulate(list(map(min, batches))), sizes, strict=True)


def mealpy_l_shade(number, seed, size=180, generations=55):
    from mealpy import SHADE, FloatVar

    problem = {
        "obj_func": deviz.problem(f"cec2017:{number}", DIM),
        "bounds": FloatVar(*zip(*BOUNDS, strict=True)),
        "log_to": None,
    }
    optimiser = SHADE.L_SHADE(generations, size)
    optimiser.solve(problem, seed=seed)
    # Its loop evaluates every member in each generation, so the first size is the size.
    assert optimiser.nfe_counter >= size * (generations + 1) and len(optimiser.pop) == size
    for generation, best in enumerate(optimiser.history.list_global_best_fit, 2):
        yield generation * size, best, size


PROGRAMS = {
    "minionpy": (minionpy_jso, "jso", (1, 3, 4, 5, 7), 25),
    "mealpy": (mealpy_l_shade, "l-shade", (1, 5), 10),
}


def check(path, program, against, functions, runs):
    if not path.exists():
        rows = [
            [f"cec2017:{number}", DIM, run, *row]
            for number in functions
            for run in range(1, runs + 1)
            for row in program(number, run)
        ]
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(
                [["function", "dimension", "run", "evaluations", "best", "size"], *rows]
            )
    main(["check", str(path), "--against", against, "--slips", "--jobs", "1"])


if __name__ == "__main__":
    for name in sys.argv[2:] or PROGRAMS:
        check(Path(sys.argv[1]) / f"{name}.csv", *PROGRAMS[name])

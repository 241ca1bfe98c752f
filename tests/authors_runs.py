"""Runs on CEC2017, the authors' or ours, as a long table for `deviz check`."""

import csv
import gzip
import itertools

import numpy as np

import deviz
from deviz.algorithms import find_algorithm
from deviz.analysis.agreement.check import Check
from deviz.analysis.agreement.program import Choices, read_program
from deviz.experiments.exchange.results import Hints
from tests.reference import shared_file

# On these the authors' program does not reproduce their own entry, so its output stands in.
_RERUN = {9, 11, *range(14, 20), 29, 30}
L_SRTDE = {"l-srtde": set(range(1, 31)) - _RERUN, "l-srtde_program": _RERUN}


def check_files(paths, spec, runs=None, seed=1, dim=None, **choices):
    reference = find_algorithm(spec)
    program = read_program(paths, reference, Hints(dim=dim), Choices(**choices))
    return Check.run(program, reference, lambda *_: None, runs, seed, workers=1)


def write_authors_runs(path, name, dim, functions=range(1, 31), runs=51):
    """`name` is one of the reference files', or several whose functions are put together."""
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["function", "dimension", "run", "evaluations", "error"])
        for each, wanted in name.items() if isinstance(name, dict) else [(name, functions)]:
            source = shared_file(f"convergence/cec2017-{each}-d{dim}.csv.gz")
            with gzip.open(source, "rt", encoding="ascii") as rows:
                for row in csv.DictReader(rows):
                    if int(row["function"]) in wanted and int(row["run"]) <= runs:
                        nfev = round(float(row["checkpoint_fraction"]) * 10_000 * dim)
                        function = f"cec2017:{row['function']}"
                        table.writerow([function, dim, row["run"], nfev, row["error"]])
    return path


def write_own_runs(path, spec, functions, runs, budget, seed=0):
    """The same table, of runs at D = 10 that are made through the public library."""
    shares = (0.01, 0.02, 0.03, 0.05, *np.arange(1, 11) / 10)
    marks = np.round(budget * np.array(shares)).astype(int)
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["function", "dimension", "run", "evaluations", "error"])
        for number, run in itertools.product(functions, range(1, runs + 1)):
            function = f"cec2017:{number}"
            problem, own_seed = deviz.problem(function, 10), (seed * 100 + number) * 100 + run
            found = deviz.minimize(
                problem, None, spec, max_evals=budget, seed=own_seed, record=True
            )
            errors = np.minimum.accumulate(found._recording.values[:budget]) - 100 * number
            table.writerows([function, 10, run, m, f"{errors[m - 1]:.6g}"] for m in marks)
    return path

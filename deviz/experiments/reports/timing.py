"""How long things take on this machine: a plan's estimate, and the competitions' complexity."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from deviz.algorithms.specs import read_spec
from deviz.experiments.running.plan import Cell, Plan
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.competition_loop import competition_loop
from deviz.problems import catalogue
from deviz.problems.problem import Problem
from deviz.reporting.tables import Table, TableValue
from deviz.runs.setup import Setup
from deviz.support.stopping import Progress

Cost = tuple[float, float]  # seconds per generation, and per evaluation

_FEW, _MANY = 8, 96
_COMPLEXITY_FUNCTION, _COMPLEXITY_EVALS, _COMPLEXITY_RUNS = "cec2017:18", 200_000, 5


def estimate_seconds(plan: Plan, progress: Progress) -> float:
    """On one core, if no run stops early. Each algorithm and each function is timed briefly."""
    total = 0.0
    costs: dict[tuple[str, int], Cost] = {}
    generations: dict[tuple[str, int, int], int] = {}
    with one_blas_thread():
        for done, cell in enumerate(sorted(plan.cells, key=lambda cell: cell.key[1:])):
            progress(done, len(plan.cells))
            setup, count = plan.job(cell, 1).spec.setup(afresh=True), cell.runs
            for name, measure in (
                (cell.algorithm, _algorithm_cost),
                (cell.function, _function_cost),
            ):
                if (name, cell.dim) not in costs:
                    costs[name, cell.dim] = measure(setup)
                key = (cell.algorithm, cell.dim, cell.budget)
                generations[key] = generations.get(key) or setup.generations()
                per_generation, per_evaluation = costs[name, cell.dim]
                total += count * (per_generation * generations[key] + per_evaluation * cell.budget)
    return total


def duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "hours"), (60, "minutes")):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"


def _seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def _fit(seconds_for: Callable[[int], float], few: int = _FEW) -> Cost:
    small, large = seconds_for(few), seconds_for(few + _MANY - _FEW)
    per_point = max(large - small, 0) / (_MANY - _FEW)
    return max(small - few * per_point, 0), per_point


def _function_cost(setup: Setup) -> Cost:
    evaluate, out = setup.problem.new_evaluator(), np.empty(_MANY)
    points = _some_points(setup.problem, _MANY)
    if setup.problem.calls_python:  # it may be slow, and is called point by point anyway
        return 0.0, _seconds(partial(evaluate, points, _FEW, out)) / _FEW
    return _fit(lambda n: _seconds(partial(evaluate, points, n, out), 5))


def _algorithm_cost(setup: Setup) -> Cost:
    sphere = replace(setup, problem=catalogue.problem("sphere", setup.problem.dim), budget=10**9)
    few = max(_FEW, setup.recipe.min_size)

    def seconds_for(size: int) -> float:
        """Per `size` evaluations, since a member may make several trials."""
        loop = replace(sphere, size=size).start()
        return _seconds(loop.step, 21) * size / loop.trials.n

    whole = _fit(seconds_for, few)
    own = _function_cost(sphere)
    return max(whole[0] - own[0], 0), max(whole[1] - own[1], 0)


def complexity_table(cells: Sequence[Cell], progress: Progress) -> Table:
    """CEC2017's measure, as in Brest et al. 2017, Table XI, for the cells' algorithms."""
    algorithms = list(dict.fromkeys(cell.algorithm for cell in cells))
    function = catalogue.find_function(_COMPLEXITY_FUNCTION)
    dims = sorted({cell.dim for cell in cells} & set(function.dims)) or [10]
    t0 = _seconds(partial(competition_loop, 0.55), 5)
    rows: list[list[TableValue]] = []
    for dim in dims:
        problem = function.build(dim)
        with one_blas_thread():
            t1 = _seconds(partial(_evaluate_often, problem), 3)
        for spec in algorithms:
            times = []
            for run in range(_COMPLEXITY_RUNS + 1):  # the first, short one compiles
                progress(
                    len(rows) * _COMPLEXITY_RUNS + run,
                    len(dims) * len(algorithms) * _COMPLEXITY_RUNS,
                )
                setup = Setup.checked(problem, read_spec(spec), _COMPLEXITY_EVALS, run)
                times.append(
                    _seconds((setup if run else replace(setup, budget=5 * setup.size)).run)
                )
            t2 = float(np.mean(times[1:]))
            rows.append([spec, dim, t0, t1, t2, (t2 - t1) / t0])
    columns = ("algorithm", "dim", "T0", "T1", "T2", "(T2-T1)/T0")
    note = (
        f"Seconds, measured just now. T0: the competition's test loop. T1: {_COMPLEXITY_EVALS:,} "
        f"evaluations of {_COMPLEXITY_FUNCTION}. "
        f"T2: the mean of {_COMPLEXITY_RUNS} runs of that length."
    )
    lacking = sorted({cell.dim for cell in cells} - set(dims))
    notes = [note, *(f"D = {dim} is left out, since that function lacks it." for dim in lacking)]
    return Table(
        "complexity", "Algorithm complexity", columns, rows, notes, dict.fromkeys(columns, ".4f")
    )


def _some_points(problem: Problem, count: int) -> Array:
    low, high = problem.bounds.T
    return np.random.default_rng(0).uniform(low, high, (count, problem.dim))


def _evaluate_often(problem: Problem) -> None:
    evaluate, out = problem.new_evaluator(), np.empty(1000)
    points = _some_points(problem, len(out))
    for _ in range(_COMPLEXITY_EVALS // len(out)):
        evaluate(points, len(out), out)

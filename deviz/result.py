"""What a run found."""

import math
from dataclasses import dataclass

from deviz.engine.state import State
from deviz.numerics import Array
from deviz.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Result:
    """The best point ever evaluated, with SciPy's names where it has them."""

    x: Array
    fun: float  # inf if no value was finite
    error: float | None  # fun - optimum, if the optimum is known
    nfev: int
    nit: int
    seed: int
    success: bool
    message: str
    outside_box: bool  # possible only with repair_perturbed off


def result_of(problem: Problem, state: State, seed: int) -> Result:
    found, optimum = math.isfinite(state.best_f), problem.optimum
    outside = not problem.contains(state.best_x)
    message = "The budget is spent." if state.nfev >= state.budget else "Budget remains."
    if not found:
        message = f"None of the {state.nfev:,} evaluations gave a finite value."
    if outside:
        message += " The best point lies outside the box."
    if problem.stand_in:
        message += " The function ran on stand-in data."
    error = None if optimum is None else state.best_f - optimum
    return Result(
        state.best_x.copy(), state.best_f, error, state.nfev, state.generation,
        seed, found, message, outside,
    )  # fmt: skip

"""What a run found."""

import math
from dataclasses import dataclass, field

from deviz.engine.state import State
from deviz.numerics import Array
from deviz.problems.costs import violation_in
from deviz.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Result:
    """The best point ever evaluated, with SciPy's names where it has them."""

    x: Array
    fun: float  # infinite if no value was finite, or no point feasible
    error: float | None  # fun - optimum, if the optimum is known
    nfev: int
    nit: int
    seed: int
    success: bool
    message: str
    outside_box: bool  # possible only with repair_perturbed off
    feasible: bool = field(default=True, kw_only=True)
    violation: float = field(default=0.0, kw_only=True)  # the sum of the constraints above 0


def result_of(problem: Problem, state: State, seed: int, cause: str = "") -> Result:
    """`cause` is a sentence on what ended the run early."""
    fun, optimum = float(problem.value_of(state.best_f)), problem.optimum
    violation = float(violation_in(state.best_f)) if problem.constraints else 0.0
    found = math.isfinite(fun)
    outside = not problem.contains(state.best_x)
    message = cause or ("The budget is spent." if state.nfev >= state.budget else "Budget remains.")
    if 0 < violation < math.inf:
        message += f" No point was feasible; the least violation was {violation:.6g}."
    elif problem.constraints and found:
        message += " The best point is feasible."
    if not state.nfev:
        message += " No evaluation was finished."
    elif state.undefined == state.nfev:
        message += f" All {state.nfev:,} evaluations were undefined: none gave a finite value."
    elif state.undefined:
        message += (
            f" {state.undefined:,} of the {state.nfev:,} evaluations "
            f"{'was' if state.undefined == 1 else 'were'} undefined and ranked last."
        )
    if outside:
        message += " The best point lies outside the box."
    if problem.stand_in:
        message += " The function ran on stand-in data."
    error = None if optimum is None else fun - optimum
    return Result(
        state.best_x.copy(), fun, error, state.nfev, state.generation,
        seed, found, message, outside, feasible=violation == 0, violation=violation,
    )  # fmt: skip

"""What a run found."""

import math
from dataclasses import dataclass, field, fields

import numpy as np

from deviz.engine.parts.survival.constraint_rules import costs_of_members
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.numerics.violations import violation_in
from deviz.problems.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What a run found, with SciPy's names where it has them.

    `x` is the best point that was ever evaluated, and `fun` its value. `error` is `fun` less the
    optimum, or None if that is unknown. `nfev` counts the evaluations and `nit` the generations.
    Passing `seed` to `minimize` repeats the run. `message` says what ended it. `success` is False,
    and `fun` infinite, if no value was finite or no point was feasible. `violation` is the sum of
    the constraints above 0 at `x`, and `feasible` says that it is 0. `outside_box` can be true
    only with the setting repair_perturbed off.

    >>> result = deviz.minimize(deviz.problem("sphere", 2), max_evals=2000, seed=1)
    >>> result.success, result.nfev, result.message
    (True, 2000, 'The budget is spent.')
    """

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

    def __repr__(self) -> str:
        """A field to a line, as SciPy prints its results."""
        shown = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        width = max(map(len, shown))
        with np.printoptions(threshold=30, linewidth=86 - width):
            lines = [f"{name:>{width}}: {value}" for name, value in shown.items()]
        return "\n".join(line.replace("\n", "\n" + " " * (width + 2)) for line in lines)


@dataclass(frozen=True, eq=False, repr=False)
class IntermediateResult(Result):
    """What a callback gets: also the members, best first, and their values."""

    population: Array = field(repr=False)
    population_energies: Array = field(repr=False)


def members_of(problem: Problem, state: State) -> tuple[Array, Array]:
    """The points, best first, and their values."""
    order = state.order[: state.size]
    return problem.rounded(state.x[order]), problem.value_of(costs_of_members(state)[order])


def result_of(problem: Problem, state: State, seed: int, cause: str = "") -> Result:
    """`cause` is a sentence on what ended the run early."""
    fun = float(problem.value_of(state.best_f))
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
    error = None if problem.optimum is None else float(problem.error_of(state.best_f))
    return Result(
        problem.rounded(state.best_x), fun, error, state.nfev, state.generation,
        seed, found, message, outside, feasible=violation == 0, violation=violation,
    )  # fmt: skip

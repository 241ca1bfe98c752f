"""The functions that programs call."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from deviz.algorithms import find_algorithm
from deviz.names import brief
from deviz.numerics import Array
from deviz.optimize import Setup
from deviz.problems.custom import from_callable, limited_by
from deviz.problems.problem import Problem, checked_bounds
from deviz.result import Result


def minimize(
    fun: Problem | Callable[[Array], Any],
    bounds: ArrayLike | None = None,
    algorithm: str = "jso",
    *,
    max_evals: int | None = None,
    seed: int | None = None,
    options: Mapping[str, object] | None = None,
    vectorized: bool = False,
    callback: Callable[[Result], object] | None = None,
    constraints: Sequence[Callable[[Array], Any]] = (),
) -> Result:
    """Minimise a built-in problem, or a function within `bounds`, using the whole budget.

    `fun` takes a (D,) array, or with `vectorized` an (n, D) array. `bounds` holds a (low, high)
    pair per variable. `max_evals` defaults to the suite's budget, or 10,000 D. `options` changes
    the algorithm's settings. `callback` gets the result so far after each generation, and stops
    the run by returning True or raising StopIteration. `constraints` are functions g, called like
    `fun`, for which g(x) <= 0 must hold. Bad arguments raise ValueError.
    """
    if callback is not None and not callable(callback):
        raise ValueError(f"The callback must be a function, not {brief(callback)}.")
    problem = limited_by(_as_problem(fun, bounds, vectorized), constraints, vectorized)
    return Setup.checked(problem, find_algorithm(algorithm, options), max_evals, seed).run(callback)


def _as_problem(fun: object, bounds: ArrayLike | None, vectorized: bool) -> Problem:
    if isinstance(fun, Problem):
        if bounds is None:
            return fun
        box = checked_bounds(bounds)
        if len(box) != fun.dim:
            raise ValueError(f"The bounds give {len(box)} variables, but {fun.id} has {fun.dim}.")
        own_box = bool((box == fun.bounds).all())  # in any other, the optimum is unknown
        return fun if own_box else replace(fun, bounds=box, optimum=None, solutions=None)
    if not callable(fun):
        raise ValueError(f"Expected a function or a deviz.problem(...), not {brief(fun)}.")
    if bounds is None:
        raise ValueError("A function needs bounds: one (low, high) pair per variable.")
    return from_callable(fun, bounds, vectorized)

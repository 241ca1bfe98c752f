"""A user's Python function as a problem."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.problems.problem import EVALS_PER_DIM, Constraints, Problem, checked_bounds
from deviz.support.names import brief


def from_callable(function: Callable[[Array], Any], bounds: ArrayLike, vectorized: bool) -> Problem:
    box = checked_bounds(bounds)

    def evaluate(points: Array, n: int, out: Array) -> None:
        own = points[:n].copy()  # the function may keep or change what it is given
        if vectorized:
            out[:n] = as_values(function(own), n)
        else:
            for i, point in enumerate(own):
                value = function(point)
                out[i] = value if isinstance(value, float) else as_values(value, 1)[0]

    name = getattr(function, "__name__", "function")
    return Problem("custom", name, box, lambda: evaluate, EVALS_PER_DIM * len(box))


def limited_by(
    problem: Problem, constraints: object, vectorized: bool, wrap: Callable[..., Problem]
) -> Problem:
    """`problem` with functions g, each of which must be at most 0. `wrap` makes them problems."""
    functions = [constraints] if callable(constraints) else constraints
    if not isinstance(functions, list | tuple) or not all(map(callable, functions)):
        raise ValueError(
            f"The constraints must be a list of functions g, for g(x) <= 0, not {brief(functions)}."
        )
    if not functions:
        return problem
    each = [wrap(g, problem.bounds, vectorized) for g in functions]

    def violation(points: Array, n: int, out: Array) -> None:
        out[:n] = problem.violation(points[:n]) + sum(np.maximum(g(points[:n]), 0) for g in each)

    limits = Constraints((), lambda: violation)
    return replace(problem, id="custom", constraints=limits, optimum=None, solutions=None)


def as_values(returned: Any, n: int) -> Array:
    try:
        values = np.asarray(returned)
        if values.dtype.kind == "O":  # such as fractions; float() refuses None
            values = np.array([float(value) for value in values.flat])
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    if values.dtype.kind not in "fiub" or values.size != n:
        expected = "one real number" if n == 1 else f"{n} real numbers for {n} points"
        raise ValueError(f"The function must return {expected}, but it returned {brief(returned)}.")
    return values.reshape(n)

"""A user's Python function as a problem."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array, Evaluator
from deviz.problems.problem import EVALS_PER_DIM, Constraints, Problem, as_floats, checked_bounds
from deviz.problems.return_values import Values, Violations
from deviz.problems.workers import Workers
from deviz.support.names import brief
from deviz.support.stopping import set_points_done

VALUES = Values()


def from_callable(
    function: Callable[[Array], Any], bounds: ArrayLike, vectorized: bool, read: Values = VALUES,
    workers: Workers | None = None,
) -> Problem:  # fmt: skip
    box = checked_bounds(bounds)
    parts = workers.size if workers else 1

    def evaluate(points: Array, n: int, out: Array) -> None:
        own, done = points[:n].copy(), 0  # the function may keep or change what it is given
        items = np.array_split(own, min(parts, n)) if vectorized else own
        try:
            returned = workers.values(list(items)) if workers else None
            for item in items:
                value = function(item) if returned is None else next(returned)
                if vectorized:
                    count = len(item)
                    out[done : done + count] = read(value, points[done : done + count])
                    done += count
                else:
                    out[done] = value if isinstance(value, float) else read(value, item)[0]
                    done += 1
        except BaseException as error:
            set_points_done(error, done)
            raise

    name = getattr(function, "__name__", "function")
    return Problem("custom", name, box, lambda: evaluate, EVALS_PER_DIM * len(box))


def checked_constraints(constraints: object) -> Sequence[Callable[[Array], Any]]:
    functions = [constraints] if callable(constraints) else constraints
    if not isinstance(functions, list | tuple) or not all(map(callable, functions)):
        raise ValueError(
            f"The constraints must be a list of functions g, for g(x) <= 0, not {brief(functions)}."
        )
    return functions


def limited_by(
    problem: Problem, constraints: object, vectorized: bool, wrap: Callable[..., Problem]
) -> Problem:
    """`problem` with functions g, each of which must be at most 0. `wrap` makes them problems.

    The two share their `doubts`.
    """
    functions = checked_constraints(constraints)
    if not functions:
        return problem
    limited = replace(problem, id="custom", optimum=None, solutions=None)
    each = [
        wrap(g, problem.bounds, vectorized, Violations(g, number, limited.doubt))
        for number, g in enumerate(functions, start=1)
    ]

    def total(parts: Sequence[Problem]) -> Evaluator:
        def violation(points: Array, n: int, out: Array) -> None:
            out[:n] = problem.violation(points[:n])
            for part in parts:
                out[:n] += np.maximum(part(points[:n]), 0)

        return violation

    limits = Constraints(
        problem.constraint_texts,
        lambda: total(each),
        lambda: total([part.for_landscape() for part in each]),
        len(functions),
    )
    return replace(limited, constraints=limits)


def with_integers(problem: Problem, integrality: ArrayLike) -> Problem:
    """`problem` with some variables rounded before each evaluation.

    Their range is widened by a half, so that each whole number gets an equal share.
    """
    complaint = (
        f"integrality must hold True or False for each of the {problem.dim} variables, "
        f"not {brief(integrality)}."
    )
    flags = as_floats(integrality, complaint)
    if flags.shape not in ((), (1,), (problem.dim,)) or not np.isin(flags, (0, 1)).all():
        raise ValueError(complaint)
    integers = np.full(problem.dim, flags == 1)
    if not integers.any():
        return problem
    least, most = np.ceil(problem.bounds[:, 0]), np.floor(problem.bounds[:, 1])
    if len(empty := np.flatnonzero(integers & (least > most))):
        low, high = problem.bounds[empty[0]]
        raise ValueError(
            f"Variable {empty[0] + 1} is to be whole, but no whole number lies in "
            f"({low:g}, {high:g})."
        )
    widened = np.column_stack(
        [np.nextafter(least - 0.5, least), np.nextafter(most + 0.5, most)]
    )  # fmt: skip
    return replace(
        problem, id="custom", optimum=None, solutions=None, formula=None, integers=integers,
        bounds=np.where(integers[:, None], widened, problem.bounds),
    )  # fmt: skip


def doubting_bounds(problem: Problem, written: object) -> Problem:
    """Warn where the `written` bounds look like (lows, highs), which at D = 2 is also two pairs."""
    box, problem = problem.bounds, replace(problem, doubts=[*problem.doubts])
    forms = (
        "Bounds are one pair per variable, [(low, high), (low, high)], and not (lows, highs); "
        "for those, pass list(zip(lows, highs))."
    )
    two_arrays = isinstance(written, list | tuple) and all(
        isinstance(each, np.ndarray) for each in written
    )
    if np.all(box[:, 0] == box[:, 1]):
        problem.doubt(f"Every variable is fixed, as each low bound equals its high one. {forms}")
    elif two_arrays and len(box) == 2 and np.all(box[0] < box[1]):
        first, second = (f"{low:g} to {high:g}" for low, high in box)
        problem.doubt(f"The two arrays are read as x[0] from {first}, x[1] from {second}. {forms}")
    return problem

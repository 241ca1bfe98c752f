"""A user's Python function as a problem."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.names import brief
from deviz.numerics import Array
from deviz.problems.problem import EVALS_PER_DIM, Problem, checked_bounds


def from_callable(function: Callable[[Array], Any], bounds: ArrayLike, vectorized: bool) -> Problem:
    box = checked_bounds(bounds)

    def evaluate(points: Array, n: int, out: Array) -> None:
        own = points[:n].copy()  # the function may keep or change what it is given
        if vectorized:
            out[:n] = _numbers(function(own), n)
        else:
            for i, point in enumerate(own):
                value = function(point)
                out[i] = value if isinstance(value, float) else _numbers(value, 1)[0]

    name = getattr(function, "__name__", "function")
    return Problem("custom", name, box, lambda: evaluate, EVALS_PER_DIM * len(box))


def _numbers(returned: Any, n: int) -> Array:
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

"""What a run may be given besides its algorithm, its problem, its budget and its seed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.numerics.checks import real_number
from deviz.problems.problem import Problem, as_floats


def _checked_x0(x0: ArrayLike, problem: Problem) -> Array:
    """A point or a population, as rows."""
    given, dim = as_floats(x0, "x0 must consist of real numbers."), problem.dim
    points = np.atleast_2d(given)
    if points.shape[1:] != (dim,) or not len(points):
        raise ValueError(f"x0 must have the shape ({dim},) or (n, {dim}), not {given.shape}.")
    low, high = problem.bounds.T
    if len(outside := np.argwhere(~((low <= points) & (points <= high)))):
        row, j = outside[0]
        place = f"{row}, {j}" if given.ndim == 2 else j
        raise ValueError(f"x0[{place}] is {points[row, j]:g}, which is outside its bounds.")
    return points


def _checked_target(target: object, _problem: Problem) -> float:
    return real_number(target, "The target", -1e308, 1e308)


@dataclass(frozen=True, eq=False, kw_only=True)
class RunOptions:
    """`Setup` and `RunSpec` inherit these fields, and all that copies or stores a run lists them.

    Each is None, or else what its `check` returns: an array, or a value that JSON can hold.
    """

    # (n, D): the first members of generation 0
    x0: Array | None = field(default=None, metadata={"check": _checked_x0})
    # The run ends with the generation that reaches this value.
    target: float | None = field(default=None, metadata={"check": _checked_target})

    @property
    def options(self) -> dict[str, Any]:
        """The options that are set, by name."""
        return {name: value for name in OPTIONS if (value := getattr(self, name)) is not None}


OPTIONS = {each.name: each.metadata["check"] for each in fields(RunOptions)}


def checked_options(given: Mapping[str, Any], problem: Problem) -> dict[str, Any]:
    return {name: OPTIONS[name](it, problem) for name, it in given.items() if it is not None}

"""An objective function with its box, and the catalogue entry that makes one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array, Evaluator, ranges
from deviz.numerics.checks import whole_number
from deviz.problems import costs
from deviz.support import user_code

MAX_DIM = 1000
MAX_BOUND = ranges.MAX_BOUND
EVALS_PER_DIM = 10_000
ZERO_ERROR = 1e-8  # the competitions count smaller errors as 0
OWN = "Your own"  # the group of a function that is not built in

Kind = Literal["unimodal", "multimodal", "hybrid", "composition"]


class Constraints(NamedTuple):
    texts: tuple[str, ...]  # of those that were typed; Python functions have none
    evaluator: Callable[[], Evaluator] | None  # of the sum of the g that are above 0
    sketcher: Callable[[], Evaluator] | None = None  # as in Problem
    functions: int = 0  # how many are in Python


@dataclass(frozen=True, eq=False)
class Problem:
    """A function to minimise, as `deviz.problem` gives it.

    Call it with one point, of shape (D,), for a float, or with many, (n, D), for an array. It has
    an `id`, a `name`, `dim`, `bounds` of shape (D, 2), and `optimum`, the least value, which is
    None if it is unknown. `violation(x)` is 0 where `x` meets the problem's constraints.

    >>> sphere = deviz.problem("sphere", dim=2)
    >>> sphere([3, 4]), sphere.optimum, sphere.bounds.shape
    (25.0, 0.0, (2, 2))
    >>> sphere([[1, 0], [1, 1]])
    array([1., 2.])
    """

    id: str
    name: str
    bounds: Array = field(repr=False)
    evaluator: Callable[[], Evaluator] | None = field(repr=False)  # None in some saved runs
    max_evals: int = field(repr=False)
    optimum: float | None = None
    solutions: Array | None = field(default=None, repr=False)  # (k, D): where the optimum lies
    stand_in: bool = field(default=False, repr=False)  # built on other data than the organisers'
    formula: str | None = field(default=None, repr=False)  # the text, if it was typed
    maximise: bool = field(default=False, repr=False)
    constraints: Constraints | None = field(default=None, repr=False)
    script: str | None = field(default=None, repr=False)  # FILE:NAME, if it came from a file
    integers: Array | None = field(default=None, repr=False)  # which variables are rounded
    # For landscapes of a user's Python: it gives NaN where `evaluator` would raise.
    sketcher: Callable[[], Evaluator] | None = field(default=None, repr=False)
    # What may have been misread in a user's Python. It can grow while the functions are called.
    doubts: list[str] = field(default_factory=list, repr=False)

    def __post_init__(self) -> None:
        self.bounds.flags.writeable = False

    @property
    def dim(self) -> int:
        return len(self.bounds)

    @property
    def constraint_texts(self) -> tuple[str, ...]:
        return self.constraints.texts if self.constraints else ()

    @property
    def calls_python(self) -> bool:
        """Whether the window's evaluations run a user's own code, which may be costly."""
        return bool(self.sketcher or (self.constraints and self.constraints.sketcher))

    def __call__(self, x: ArrayLike) -> Any:
        return self._at(x, self.evaluator)

    def violation(self, x: ArrayLike) -> Any:
        """The sum of the constraints g(x) that are above 0, so 0 where `x` is feasible."""
        return self._at(x, self.constraints.evaluator if self.constraints else lambda: _zeros)

    def new_evaluator(self) -> Evaluator:
        """Of costs, which is what the engine minimises. One per thread, as it may own buffers."""
        evaluate = self._minimised()
        if self.constraints:
            evaluate = costs.constrained(evaluate, self._make(self.constraints.evaluator))
        return evaluate

    def new_unconstrained(self) -> Evaluator | None:
        """For the constraint rules that need the function's value at infeasible points too."""
        return costs.unconstrained(self._minimised()) if self.constraints else None

    def for_landscape(self) -> "Problem":
        """The same, but undefined where a user's Python would raise."""
        limits = self.constraints
        if limits and limits.sketcher:
            limits = limits._replace(evaluator=limits.sketcher)
        return replace(self, evaluator=self.sketcher or self.evaluator, constraints=limits)

    def doubt(self, message: str) -> None:
        """Warn a program, and keep the message for the window."""
        if message not in self.doubts:
            self.doubts.append(message)
            user_code.warn(message)

    def value_of(self, cost: ArrayLike) -> Array:
        """The function's own value. An infeasible point has the worst, which is infinite."""
        values = np.asarray(cost)
        if self.constraints:
            values = np.where(values >= ranges.INFEASIBLE, np.inf, values)
        return -values if self.maximise else values

    def error_of(self, cost: ArrayLike) -> Array:
        """How much worse than the optimum a cost is, and infinity at an infeasible point.

        Lower is always better. An unknown optimum counts as 0, so the error is then the value,
        negated if that is maximised.
        """
        gaps = self.value_of(cost) - (self.optimum or 0.0)
        return -gaps if self.maximise else gaps

    def error_or_value(self, cost: ArrayLike) -> Array:
        """What plots and sentences give: the error if the optimum is known, and else the value."""
        return self.value_of(cost) if self.optimum is None else self.error_of(cost)

    def rounded(self, x: Array) -> Array:
        """A copy of one point or many, as the function sees them."""
        return x.copy() if self.integers is None else np.where(self.integers, np.rint(x) + 0.0, x)

    def contains(self, x: Array) -> bool:
        return bool(np.all((self.bounds[:, 0] <= x) & (x <= self.bounds[:, 1])))

    def _minimised(self) -> Evaluator:
        evaluate = self._make(self.evaluator)
        return costs.negated(evaluate) if self.maximise else evaluate

    def _at(self, x: ArrayLike, evaluator: Callable[[], Evaluator] | None) -> Any:
        points = as_floats(x, "A point must consist of real numbers.")
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"{self.id} takes an array of shape ({self.dim},) or (n, {self.dim}), "
                f"not {points.shape}."
            )
        rows = points.reshape(-1, self.dim)
        values = np.empty(len(rows))
        self._make(evaluator)(rows, len(rows), values)
        return float(values[0]) if points.ndim == 1 else values

    def _make(self, evaluator: Callable[[], Evaluator] | None) -> Evaluator:
        if evaluator is None:
            raise ValueError(f"The function {self.name} is not available here.")
        evaluate = evaluator()
        if self.integers is None:
            return evaluate
        return lambda points, n, out: evaluate(self.rounded(points[:n]), n, out)


def _zeros(_points: Array, n: int, out: Array) -> None:
    out[:n] = 0.0


@dataclass(frozen=True)
class Function:
    """A built-in function before its dimension is chosen."""

    id: str
    name: str
    kind: Kind
    hint: str  # what makes it hard
    group: str
    dims: Sequence[int]
    build: Callable[[int], Problem]

    @property
    def default_dim(self) -> int:
        return 10 if 10 in self.dims else self.dims[-1]

    @property
    def dims_text(self) -> str:
        if isinstance(self.dims, range):
            return f"{self.dims[0]} to {self.dims[-1]}"
        return ", ".join(map(str, self.dims))

    def at(self, dim: object) -> Problem:
        dim = whole_number(dim, "The dimension", 1, MAX_DIM)
        if reason := self.lacks(dim):
            raise ValueError(reason)
        return self.build(dim)

    def lacks(self, dim: int) -> str | None:
        """Why the function does not exist in this dimension, or None if it does."""
        if dim in self.dims:
            return None
        name = "Your function" if self.group == OWN else self.id
        return f"{name} is not defined at D = {dim}, only at D = {self.dims_text}."


def cube(half_width: float, dim: int) -> Array:
    return np.tile([-float(half_width), half_width], (dim, 1))


def checked_bounds(bounds: ArrayLike) -> Array:
    """A new (D, 2) array from a user's pairs, or from SciPy's Bounds."""
    expected = "The bounds must be a list of (low, high) pairs of numbers, one per variable."
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    box = as_floats(bounds, expected)
    if box.ndim == 2 and len(box) == 2 and box.shape[1] not in (0, 2):
        raise ValueError(f"{expected} For (lows, highs), pass list(zip(lows, highs)).")
    if box.ndim != 2 or box.shape[1] != 2 or len(box) == 0:
        raise ValueError(expected)
    if len(box) > MAX_DIM:
        raise ValueError(f"The bounds give {len(box):,} variables; the limit is {MAX_DIM:,}.")
    for number, (low, high) in enumerate(box, start=1):
        subject = f"The bounds of variable {number}, ({low:g}, {high:g}),"
        if not (abs(low) <= MAX_BOUND and abs(high) <= MAX_BOUND):
            raise ValueError(f"{subject} must be finite and within ±{MAX_BOUND:g}.")
        if low > high:
            raise ValueError(f"{subject} are reversed: the low one must come first.")
    return box


def box_for(bounds: ArrayLike, dim: int | None, usual_dim: int) -> Array:
    """A single pair stands for every variable."""
    box = checked_bounds(bounds)
    if dim is None:
        dim = len(box) if len(box) > 1 else usual_dim
    dim = whole_number(dim, "The dimension", 1, MAX_DIM)
    if len(box) not in (1, dim):
        raise ValueError(f"The bounds give {len(box)} variables, but D is {dim}.")
    return np.full((dim, 2), box)


def as_floats(values: ArrayLike, complaint: str) -> Array:
    try:
        if np.iscomplexobj(values):
            raise ValueError(complaint)
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        raise ValueError(complaint) from None

"""What a program asks to have minimised, in SciPy's terms, and the problem that it makes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.numerics.checks import real_number
from deviz.problems.custom import doubting_bounds, from_callable, limited_by, with_integers
from deviz.problems.guarded_function import guarded
from deviz.problems.problem import Problem, checked_bounds
from deviz.problems.scipy_constraints import as_function, is_scipy_constraint
from deviz.problems.workers import Workers
from deviz.support.names import brief


@dataclass(frozen=True)
class Objective:
    """The arguments of `minimize` and `show` as they were given."""

    fun: Any
    bounds: ArrayLike | None
    args: object
    vectorized: bool
    constraints: Any
    equality_tolerance: float
    integrality: ArrayLike | None

    @cached_property
    def function(self) -> Callable[[Array], Any] | None:
        """Of x alone. None for a built-in problem."""
        args = tuple(self.args) if isinstance(self.args, tuple | list) else (self.args,)
        if isinstance(self.fun, Problem):
            if args:
                raise ValueError(f"{self.fun.id} is built in, and takes no args.")
            return None
        if not callable(self.fun):
            raise ValueError(f"Expected a function or a deviz.problem(...), not {brief(self.fun)}.")
        return _WithArgs(self.fun, args) if args else self.fun

    def plain(self, workers: Workers | None) -> Problem:
        """The function's own exceptions go on up to the program."""
        boxed = self._boxed(partial(from_callable, workers=workers))
        return self._limited(doubting_bounds(boxed, self.bounds), from_callable)

    def for_window(self, doubts: list[str] | None = None) -> Problem:
        """Pass the `doubts` if the program has been warned of them already."""
        boxed = self._boxed(guarded)
        if doubts is None:
            return self._limited(doubting_bounds(boxed, self.bounds), guarded)
        return self._limited(replace(boxed, doubts=[*doubts]), guarded, is_warned=True)

    def _boxed(self, wrap: Callable[..., Problem]) -> Problem:
        if self.function is not None:
            if self.bounds is None:
                raise ValueError("A function needs bounds: one (low, high) pair per variable.")
            return wrap(self.function, self.bounds, self.vectorized)
        problem: Problem = self.fun
        box = problem.bounds if self.bounds is None else checked_bounds(self.bounds)
        if len(box) != problem.dim:
            raise ValueError(
                f"The bounds give {len(box)} variables, but {problem.id} has {problem.dim}."
            )
        own_box = bool((box == problem.bounds).all())  # in any other, the optimum is unknown
        return problem if own_box else replace(problem, bounds=box, optimum=None, solutions=None)

    def _limited(
        self, problem: Problem, wrap: Callable[..., Problem], is_warned: bool = False
    ) -> Problem:
        tolerance = real_number(self.equality_tolerance, "equality_tolerance", 0, 1e100)
        given = [self.constraints] if is_scipy_constraint(self.constraints) else self.constraints
        if isinstance(given, list | tuple):
            doubt = (lambda _: None) if is_warned else problem.doubt
            given = [
                as_function(g, k, problem.bounds, tolerance, doubt) for k, g in enumerate(given, 1)
            ]
        problem = limited_by(problem, given, self.vectorized, wrap)
        return problem if self.integrality is None else with_integers(problem, self.integrality)


class _WithArgs:
    """A class, and no closure, so that multiprocessing's map can send it."""

    def __init__(self, function: Callable[..., Any], args: tuple[object, ...]) -> None:
        self.__wrapped__, self._args = function, args
        self.__name__ = getattr(function, "__name__", "function")

    def __call__(self, x: Array) -> Any:
        return self.__wrapped__(x, *self._args)

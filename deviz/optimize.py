"""One run: its checked set-up, its result, and `minimize`."""

import math
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from deviz.algorithms import find_algorithm
from deviz.engine.loop import Loop, Objective, blank_state
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.names import brief
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.problems.custom import from_callable
from deviz.problems.problem import Problem, checked_bounds

MAX_EVALS = 10**10
MAX_SEED = 2**64 - 1
MAX_COORDINATES = 70_000_000  # of the population and the archive together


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


@dataclass(frozen=True, eq=False)
class Setup:
    """All that decides a run."""

    problem: Problem
    recipe: Recipe
    budget: int
    seed: int
    size: int

    @classmethod
    def checked(
        cls, problem: Problem, recipe: Recipe, max_evals: object = None, seed: object = None
    ) -> "Setup":
        """The problem's own budget and a random seed stand in for None."""
        max_evals = problem.max_evals if max_evals is None else max_evals
        budget = whole_number(max_evals, "The budget (max_evals)", 1, MAX_EVALS)
        seed = secrets.randbelow(10**9) if seed is None else seed
        size = recipe.population.initial_size(problem.dim, budget, recipe.min_size)
        if size < recipe.min_size:
            raise ValueError(
                f"pop_size is {size}, but {recipe.label} needs at least {recipe.min_size} members."
            )
        if budget < size:
            raise ValueError(
                f"A budget of {budget:,} evaluations is too small for a population of {size:,}."
            )
        rows = size + (recipe.archive.capacity(size) if recipe.archive else 0)
        if rows * problem.dim > MAX_COORDINATES:
            raise ValueError(
                f"A population and archive of {rows:,} points at D = {problem.dim} pass the limit "
                f"of {MAX_COORDINATES:,} coordinates; lower pop_size."
            )
        return cls(problem, recipe, budget, whole_number(seed, "The seed", 0, MAX_SEED), size)

    @property
    def where(self) -> str:
        return f"{self.problem.name}, D = {self.problem.dim}, seed {self.seed}"

    def generations(self, largest: int = MAX_COORDINATES) -> int:
        """An upper bound, for a population that never has more than `largest` members."""
        size_at, least = self.recipe.population.size_at, self.recipe.min_size
        # Each thousandth of the budget counts at its smallest population.
        sizes = [min(size_at(self.size, least, k / 1000), largest) for k in range(1, 1001)]
        return math.ceil(sum(self.budget / 1000 / size for size in sizes))

    def blank_state(self) -> State:
        return blank_state(self.recipe, self.problem.bounds, self.budget, self.size, self.seed)

    def start(self, objective: Objective | None = None) -> Loop:
        """A loop with its first population evaluated."""
        loop = Loop(self.recipe, self.blank_state(), objective or self.problem.new_evaluator())
        loop.populate()
        return loop

    def result(self, state: State) -> Result:
        found, optimum = math.isfinite(state.best_f), self.problem.optimum
        outside = not self.problem.contains(state.best_x)
        message = "The budget is spent." if state.nfev >= self.budget else "Budget remains."
        if not found:
            message = f"None of the {state.nfev:,} evaluations gave a finite value."
        if outside:
            message += " The best point lies outside the box."
        if self.problem.stand_in:
            message += " The function ran on stand-in data."
        error = None if optimum is None else state.best_f - optimum
        return Result(
            state.best_x.copy(), state.best_f, error, state.nfev, state.generation,
            self.seed, found, message, outside,
        )  # fmt: skip

    def run(self, callback: Callable[[Result], object] | None = None) -> Result:
        with one_blas_thread():
            loop = self.start()
            while not loop.finished:
                loop.step()
                if callback and _asks_to_stop(callback, self.result(loop.state)):
                    break
        return self.result(loop.state)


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
) -> Result:
    """Minimise a built-in problem, or a function within `bounds`, using the whole budget.

    `fun` takes a (D,) array, or with `vectorized` an (n, D) array. `bounds` holds a (low, high)
    pair per variable. `max_evals` defaults to the suite's budget, or 10,000 D. `options` changes
    the algorithm's settings. `callback` gets the result so far after each generation, and stops
    the run by returning True or raising StopIteration. Bad arguments raise ValueError.
    """
    if callback is not None and not callable(callback):
        raise ValueError(f"The callback must be a function, not {brief(callback)}.")
    problem = _as_problem(fun, bounds, vectorized)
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


def _asks_to_stop(callback: Callable[[Result], object], result: Result) -> bool:
    try:
        return bool(callback(result))
    except StopIteration:
        return True

"""One run's checked set-up."""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass

from deviz.engine.loop import Loop, Objective, blank_state
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.problems.formula.quantities import parse_budget
from deviz.problems.problem import Problem
from deviz.runs.ending import attach_result, cause_of_callback, cause_of_error
from deviz.runs.result import Result, result_of
from deviz.support.files import as_file_name

MAX_EVALS = 10**10
MAX_SEED = 2**64 - 1
MAX_COORDINATES = 70_000_000  # of the population and the archive together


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
        if isinstance(max_evals, str):
            max_evals = parse_budget(max_evals, problem.dim)
        budget = whole_number(max_evals, "The budget (max_evals)", 1, MAX_EVALS)
        seed = secrets.randbelow(10**9) if seed is None else seed
        if recipe.step and problem.dim > recipe.step.max_dim:
            raise ValueError(
                f"{recipe.label} is too slow above D = {recipe.step.max_dim}; choose another "
                "algorithm or a lower dimension."
            )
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

    @property
    def file_stem(self) -> str:
        return as_file_name(
            f"{self.recipe.id}-{self.problem.id}-d{self.problem.dim}-seed{self.seed}"
        )

    def generations(self, largest: int = MAX_COORDINATES) -> int:
        """An upper bound, for a population that never has more than `largest` members."""
        size_after, least = self.recipe.population.size_after, self.recipe.min_size
        # Each thousandth of the budget counts at its smallest population.
        ends = (self.budget * k / 1000 for k in range(1, 1001))
        sizes = [min(size_after(self.size, least, end, self.budget), largest) for end in ends]
        return math.ceil(sum(self.budget / 1000 / size for size in sizes))

    def blank_state(self) -> State:
        return blank_state(self.recipe, self.problem.bounds, self.budget, self.size, self.seed)

    def start(self, objective: Objective | None = None) -> Loop:
        """A loop with its first population evaluated."""
        loop = Loop(self.recipe, self.blank_state(), objective or self.problem.new_evaluator())
        loop.populate()
        return loop

    def result(self, state: State, cause: str = "") -> Result:
        return result_of(self.problem, state, self.seed, cause)

    def run(self, callback: Callable[[Result], object] | None = None) -> Result:
        """Any exception goes on up, with the result so far as its `deviz_result`."""
        loop = Loop(self.recipe, self.blank_state(), self.problem.new_evaluator())
        state, whole, cause = loop.state, 0, ""
        try:
            with one_blas_thread():
                loop.populate()
                while state.nfev < state.budget and not cause:
                    loop.step()
                    whole = state.generation
                    if callback:
                        cause = _asks_to_stop(callback, self.result(state))
        except BaseException as error:
            state.generation = whole
            attach_result(error, self.result(state, cause_of_error(error)))
            raise
        return self.result(state, "" if loop.finished else cause)


def _asks_to_stop(callback: Callable[[Result], object], result: Result) -> str:
    """How it asked, or nothing."""
    try:
        returned = callback(result)
    except StopIteration:
        returned = StopIteration
    return cause_of_callback(returned) if returned else ""

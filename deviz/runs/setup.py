"""One run's checked set-up."""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from deviz.algorithms.constraint_rules import with_rule_of
from deviz.engine.loop import Loop, blank_state
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Evaluator
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.problems.formula.quantities import parse_budget
from deviz.problems.problem import Problem
from deviz.runs.ending import attach_result, cause_of_callback, cause_of_error
from deviz.runs.options import RunOptions, checked_options
from deviz.runs.result import IntermediateResult, Result, members_of, result_of
from deviz.support.files import as_file_name

MAX_EVALS = 10**10
MAX_SEED = 2**64 - 1
MAX_COORDINATES = 70_000_000  # of the population and the archive together
_NARROW_SHARE, _FLAT_SHARE = 0.02, 1e-9  # of the box's width
_FEW_MEMBERS = 9

Callback = Callable[[IntermediateResult], object]


@dataclass(frozen=True, eq=False)
class Setup(RunOptions):
    """A run that is checked and ready to start. `RunSpec` describes one as plain data."""

    problem: Problem
    recipe: Recipe
    budget: int
    seed: int
    size: int

    @classmethod
    def checked(
        cls, problem: Problem, recipe: Recipe, max_evals: object = None, seed: object = None,
        **options: Any,
    ) -> "Setup":  # fmt: skip
        """Raise ValueError unless this can run. None asks for the usual budget or a random seed."""
        max_evals = problem.max_evals if max_evals is None else max_evals
        if isinstance(max_evals, str):
            max_evals = parse_budget(max_evals, problem.dim)
        budget = whole_number(max_evals, "The budget (max_evals)", 1, MAX_EVALS)
        if isinstance(seed, np.random.Generator | np.random.RandomState):
            seed = int.from_bytes(seed.bytes(6), "big")
        seed = secrets.randbelow(10**9) if seed is None else seed
        if recipe.step and problem.dim > recipe.step.max_dim:
            raise ValueError(
                f"{recipe.label} is too slow above D = {recipe.step.max_dim}; choose another "
                "algorithm or a lower dimension."
            )
        size = recipe.population.initial_size(problem.dim, budget, recipe.min_size)
        options = checked_options(options, problem)
        if (count := len(options.get("x0", ()))) > 1:
            size = _size_for(count, recipe)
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
        seed = whole_number(seed, "The seed", 0, MAX_SEED)
        return cls(problem, recipe, budget, seed, size, **options)

    @property
    def where(self) -> str:
        return f"{self.problem.name}, D = {self.problem.dim}, seed {self.seed}"

    @property
    def file_stem(self) -> str:
        return as_file_name(
            f"{self.recipe.id}-{self.problem.id}-d{self.problem.dim}-seed{self.seed}"
        )

    def generations(self, largest: int = MAX_COORDINATES) -> int:
        """The most generations that the run makes, if it never has over `largest` members."""
        size_after, least = self.recipe.population.size_after, self.recipe.min_size
        # Each thousandth of the budget counts at its smallest population.
        ends = (self.budget * k / 1000 for k in range(1, 1001))
        sizes = [min(size_after(self.size, least, end, self.budget), largest) for end in ends]
        return math.ceil(sum(self.budget / 1000 / size for size in sizes))

    def blank_state(self) -> State:
        return blank_state(self.recipe, self.problem.bounds, self.budget, self.size, self.seed)

    def start(self, objective: Evaluator | None = None) -> Loop:
        """A loop with its first population evaluated."""
        loop = self._new_loop(objective or self.problem.new_evaluator())
        loop.populate(self.x0)
        return loop

    def with_recipe(self, recipe: Recipe) -> "Setup":
        """The same run of another algorithm, under this constraint rule unless it has one."""
        recipe = with_rule_of(self.recipe, recipe)
        return Setup.checked(self.problem, recipe, self.budget, self.seed, **self.options)

    def reached(self, state: State) -> bool:
        if self.target is None:
            return False
        value = float(self.problem.value_of(state.best_f))
        return value >= self.target if self.problem.maximise else value <= self.target

    def result(self, state: State, cause: str = "") -> Result:
        if not cause and self.reached(state):
            cause = f"The target of {self.target:.10g} is reached."
        elif not cause and self.target is not None and state.nfev >= state.budget:
            cause = f"The budget is spent, short of the target of {self.target:.10g}."
        return result_of(self.problem, state, self.seed, cause)

    def consult(self, callback: Callback, state: State) -> str:
        """How the callback asked to stop, or nothing if it did not or the run is over anyway."""
        points, values = members_of(self.problem, state)
        so_far = vars(self.result(state))
        try:
            returned = callback(
                IntermediateResult(**so_far, population=points, population_energies=values)
            )
        except StopIteration:
            returned = StopIteration
        is_over = state.nfev >= state.budget or self.reached(state)
        return cause_of_callback(returned) if returned and not is_over else ""

    def run(self, callback: Callback | None = None) -> Result:
        """Any exception goes on up, with the result so far as its `deviz_result`."""
        loop = self._new_loop(self.problem.new_evaluator())
        state, whole, cause = loop.state, 0, ""
        try:
            with one_blas_thread():
                loop.populate(self.x0)
                while state.nfev < state.budget and not cause and not self.reached(state):
                    loop.step()
                    whole = state.generation
                    if callback:
                        cause = self.consult(callback, state)
        except BaseException as error:
            state.generation = whole
            attach_result(error, self.result(state, cause_of_error(error)))
            raise
        return self.result(state, cause)

    def _new_loop(self, objective: Evaluator) -> Loop:
        unconstrained = self.problem.new_unconstrained() if self.recipe.constraint_rule else None
        return Loop(self.recipe, self.blank_state(), objective, unconstrained)


def _size_for(count: int, recipe: Recipe) -> int:
    """A population as x0 sets the size, as SciPy's `init` does, unless pop_size asks for more."""
    size = recipe.population.pop_size or count
    if size < count:
        raise ValueError(f"x0 has {count:,} points, but pop_size is {size:,}.")
    if size == count < recipe.min_size:
        raise ValueError(
            f"x0 has {count} points, but {recipe.label} needs at least {recipe.min_size} members; "
            "with a larger pop_size in the options, the others are drawn at random."
        )
    return size


def doubt_first_population(setup: Setup) -> None:
    """Warn if x0 is a whole population that cannot search, as steps are members' differences."""
    points, widths = setup.x0, np.ptp(setup.problem.bounds, axis=1)
    if points is None or len(points) < setup.size or not (free := widths > 0).any():
        return
    count, dim = len(points), int(free.sum())
    shares = (points - points[0])[:, free] / widths[free]
    spans, directions = np.ptp(shares, axis=0), np.linalg.matrix_rank(shares, _FLAT_SHARE)
    if spans.max() < _NARROW_SHARE:
        fault = f"lie within {100 * spans.max():.2g}% of the box's width of each other"
    elif spans.min() < _FLAT_SHARE:
        fault = f"all have the same x[{np.flatnonzero(free)[spans.argmin()]}]"
    elif directions < min(dim, count - 1) or count <= min(dim, _FEW_MEMBERS):
        fault = f"differ in only {directions} of {dim} directions"
    else:
        return
    setup.problem.doubt(
        f"The {count} points of x0 are the whole population, and they {fault}. Steps are "
        "differences of members, so this population cannot search the box. Give one point as x0, "
        "or a larger pop_size in the options; the other members are then drawn at random."
    )

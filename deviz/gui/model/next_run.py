"""What Run would start. The set-up panel shows and edits it, and other features propose to it."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.constraint_rules import with_constraint_rule
from deviz.engine.recipe import Recipe
from deviz.numerics.checks import count, whole_number
from deviz.problems import catalogue
from deviz.problems.catalogue import FIRST_FUNCTION, FIRST_SEED
from deviz.problems.catalogue_entry import function_of
from deviz.problems.constrained import CONSTRAINED
from deviz.problems.formula.quantities import parse_budget
from deviz.problems.problem import EVALS_PER_DIM, MAX_DIM, OWN, Function, Problem
from deviz.runs.setup import Setup
from deviz.runs.specs import AlgorithmSpec, ProblemSpec, RunSpec


class TypedNumbers(NamedTuple):
    """The fields' texts, which may be wrong."""

    dim: str
    budget: str = ""  # blank for the usual one
    seed: str = str(FIRST_SEED)


class NextRun(QObject):
    # It is not emitted for what the panel itself edits. True asks it to unfold the settings.
    changed = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.recipe, self.function = ALGORITHMS["jso"], catalogue.find_function(FIRST_FUNCTION)
        self.recipe_fault = ""  # what is wrong with a typed setting, which `recipe` lacks
        self.is_constrained = False
        self.typed = TypedNumbers(str(self.function.default_dim))
        self.options: dict[str, Any] = {}  # such as x0, for which the panel has no field
        self.note = ""  # on the dimension or on the options
        self.dim = self.budget = 0  # as last typed without a mistake
        self.usual_budget: int | None = None
        self._opened: Recipe | None = None
        self._read_numbers()

    @property
    def spec(self) -> RunSpec:
        """The run as it stands. Raises ValueError if something that was typed is wrong."""
        problem = self.function.at(count(self.typed.dim, "The dimension"))
        seed = count(self.typed.seed, "The seed")
        if self.recipe_fault:
            raise ValueError(self.recipe_fault)
        algorithm, budget = AlgorithmSpec.of(self.recipe), self.typed.budget.strip() or None
        return RunSpec(algorithm, ProblemSpec.of(problem), budget, seed, **self.options)

    @property
    def typed_problem(self) -> Problem | None:
        function = self.function
        return function.build(function.default_dim) if function.id == "formula" else None

    @property
    def is_opened(self) -> bool:
        """Whether the recipe is that of a run that was opened, and not the user's own choice."""
        return self._opened is not None

    def setup(self) -> Setup:
        """The checked `spec`, with a new seed if none is typed."""
        if not self.typed.seed.strip():
            self.draw_seed()
        return self.spec.setup()

    def edit_recipe(self, recipe: Recipe, fault: str = "") -> None:
        self.recipe, self.recipe_fault = recipe, fault
        if self._opened and self._opened.parts != recipe.parts:
            self._opened = None

    def edit_numbers(self, typed: TypedNumbers) -> None:
        former, self.typed = self.typed, typed
        self._read_numbers()
        if typed.dim != former.dim:
            self.options = {}
            is_number = typed.dim.isdecimal() and len(typed.dim) < 9
            self.note = (is_number and self.function.lacks(int(typed.dim))) or ""

    def draw_seed(self) -> None:
        self.edit_numbers(self.typed._replace(seed=str(secrets.randbelow(10**6))))
        self.changed.emit(False)

    def propose_recipe(self, recipe: Recipe) -> None:
        self.edit_recipe(recipe)
        self.changed.emit(False)

    def propose_function(self, function: Function) -> None:
        """The dimension becomes the nearest one that the function has."""
        dim = self.typed.dim
        wanted = int(dim) if dim.isdecimal() and len(dim) < 9 else function.default_dim
        nearest = min(function.dims, key=lambda each: abs(each - wanted))
        self._replace(function, self.typed._replace(dim=str(nearest)))
        self.note = function.lacks(wanted) or ""
        self.changed.emit(False)

    def propose_problem(self, problem: Problem) -> None:
        self.propose(self.recipe, function_of(problem), self.typed._replace(dim=str(problem.dim)))

    def propose(self, recipe: Recipe, function: Function, typed: TypedNumbers) -> None:
        self.edit_recipe(recipe)
        self._replace(function, typed)
        self.changed.emit(False)

    def propose_setup(self, setup: Setup, unfold: bool = False) -> None:
        """A run whose function is not available here changes nothing."""
        if (problem := setup.problem).evaluator:
            budget = "" if setup.budget == problem.max_evals else str(setup.budget)
            self.edit_recipe(setup.recipe)
            self._replace(
                function_of(problem), TypedNumbers(str(problem.dim), budget, str(setup.seed))
            )
            self.options = setup.options
            self.note = f"With the given {' and '.join(self.options)}." * bool(self.options)
        self.changed.emit(unfold)

    def propose_opened(self, setup: Setup) -> None:
        """Propose the set-up of a run that was made earlier, or elsewhere."""
        self.propose_setup(setup)
        self._opened = self.recipe

    def keep(self) -> Callable[[], None]:
        """A function that puts the set-up back as it is now."""
        return partial(self.propose, self.recipe, self.function, self.typed)

    def _replace(self, function: Function, typed: TypedNumbers) -> None:
        self.function, self.typed, self.options, self.note = function, typed, {}, ""
        self.is_constrained = function.group in (OWN, CONSTRAINED[0].group) and bool(
            function.build(function.default_dim).constraints
        )
        if self.recipe.constraint_rule and not self.is_constrained:
            self.edit_recipe(with_constraint_rule(self.recipe, "deb"))
        self._read_numbers()

    def _read_numbers(self) -> None:
        self.usual_budget = None
        with suppress(ValueError):  # Run names what is wrong
            dim = whole_number(count(self.typed.dim, "D"), "D", 1, MAX_DIM)
            if not self.function.lacks(dim):
                suite = catalogue.suite_of(self.function.id)
                self.usual_budget = suite.protocol.budget(dim) if suite else EVALS_PER_DIM * dim
            budget = parse_budget(self.typed.budget.strip() or str(self.usual_budget), dim)
            self.dim, self.budget = dim, budget

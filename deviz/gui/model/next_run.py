"""What Run would start. The set-up panel shows and edits it, and other features propose to it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe
from deviz.problems.catalogue import FIRST_FUNCTION, find_function
from deviz.problems.problem import Function, Problem
from deviz.runs.setup import Setup


class NextRun(QObject):
    recipe_proposed = Signal(object)
    problem_proposed = Signal(object)
    setup_proposed = Signal(object, bool)  # and whether its settings should be unfolded
    data_imported = Signal()  # a function may no longer run on stand-in data

    def __init__(self) -> None:
        super().__init__()
        self.recipe, self.function = ALGORITHMS["jso"], find_function(FIRST_FUNCTION)
        self.dim, self.budget = 2, 20_000  # as last typed without a mistake
        self._opened: Recipe | None = None
        self._read: Callable[[], Setup] | None = None

    @property
    def typed_problem(self) -> Problem | None:
        function = self.function
        return function.build(function.default_dim) if function.id == "formula" else None

    @property
    def is_opened(self) -> bool:
        """Whether the recipe is that of a run that was opened, and not the user's own choice."""
        return self._opened is not None

    def setup(self) -> Setup:
        """Raises ValueError if something that was typed is wrong."""
        assert self._read
        return self._read()

    def read_from(self, read: Callable[[], Setup]) -> None:
        self._read = read

    def describe(self, recipe: Recipe, function: Function) -> None:
        self.recipe, self.function = recipe, function
        if self._opened and self._opened.parts != recipe.parts:
            self._opened = None

    def describe_size(self, dim: int, budget: int) -> None:
        self.dim, self.budget = dim, budget

    def propose_recipe(self, recipe: Recipe) -> None:
        self.recipe_proposed.emit(recipe)

    def propose_problem(self, problem: Problem) -> None:
        self.problem_proposed.emit(problem)

    def propose_setup(self, setup: Setup, unfold: bool = False) -> None:
        self.setup_proposed.emit(setup, unfold)

    def propose_opened(self, setup: Setup) -> None:
        """The set-up of a run that was made earlier, or elsewhere."""
        self.propose_setup(setup)
        self._opened = self.recipe

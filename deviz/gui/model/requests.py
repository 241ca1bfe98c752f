"""What one part of the window asks of another, which it may not import."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, ParamSpec

from deviz.engine.recipe import Recipe
from deviz.gui.model.messages import Messages
from deviz.gui.model.run_list import Run
from deviz.problems.problem import Problem
from deviz.recording.comparison_file import Comparison

if TYPE_CHECKING:  # SciPy's statistics are slow to load
    from deviz.analysis.changes.what_if import WhatIf

Arguments = ParamSpec("Arguments")


class ActionId(Enum):
    """The actions that code asks for. Their titles are only for people."""

    RUN = auto()
    COMPARE_WITH = auto()
    OWN_FUNCTION = auto()
    OWN_VARIANT = auto()
    LAYER = auto()  # each of those that toggle one
    TAKE_COURSE = auto()
    TASK_EXPERIMENT = auto()
    OPEN_RULE = auto()
    SAVE_RULE = auto()
    SAVE_RULE_AS = auto()
    RUN_RULE = auto()
    TEST_RULE = auto()


class Request(Generic[Arguments]):
    """Like a Qt signal, but mypy checks its arguments, and the user is told of a refusal."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._answers: list[Callable[Arguments, object]] = []

    def connect(self, answer: Callable[Arguments, object]) -> None:
        self._answers.append(answer)

    def emit(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> None:
        for answer in self._answers:
            self._messages.attempt(partial(answer, *arguments, **named))


class Requests:
    """Anything may emit these. The feature that can answer one connects to it."""

    def __init__(self, messages: Messages) -> None:
        self.action: Request[ActionId] = Request(messages)
        self.view: Request[str] = Request(messages)  # bring forward, by its name in the catalogue
        self.comparison: Request[Comparison] = Request(messages)  # show it
        self.file: Request[Path] = Request(messages)  # open it
        # Ask about a test of this recipe, from this generation of the run.
        self.what_if: Request[Run, int, Recipe | None] = Request(messages)
        self.test: Request[WhatIf, int] = Request(messages)  # run it on so many seeds
        self.ablation: Request[Run, Recipe, Recipe] = Request(messages)  # on the run's problem
        self.experiment: Request[list[str]] = Request(messages)  # plan one with these algorithms
        # Let the user describe a function, and then call this with it.
        self.function: Request[Callable[[Problem], object]] = Request(messages)
        self.rule: Request[Recipe, str] = Request(messages)  # edit the part in this role as NumPy
        self.help: Request[str] = Request(messages)  # open the manual at this plot's heading
        self.picture: Request[Any] = Request(messages)  # export this card, which is a layer above

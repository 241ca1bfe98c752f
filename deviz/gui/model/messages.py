"""What the user is told, and what one part of the window asks of another."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from deviz.support.errors import describe, is_expected


class Messages(QObject):
    told = Signal(str)
    warned = Signal(str)
    failed = Signal(str)
    crashed = Signal(object)  # after `failed`, with an error that is a fault of ours
    offered = Signal(str, str, object)  # a message, its button's text, and what the button does
    outdated = Signal()  # the last message no longer applies

    def tell(self, news: str) -> None:
        self.told.emit(news)

    def warn(self, warning: str) -> None:
        self.warned.emit(warning)

    def fail(self, cause: str) -> None:
        self.failed.emit(cause)

    def report(self, error: BaseException, preface: str = "") -> None:
        self.fail(preface + describe(error))
        if not is_expected(error):
            self.crashed.emit(error)

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, or say why it cannot be done."""
        try:
            action()
        except (ValueError, OSError, MemoryError) as error:
            self.fail(describe(error))


class Requests(QObject):
    """Anything may emit these. The feature that can answer one listens to it."""

    action = Signal(str)  # by its name in the action table
    view = Signal(str)  # to be brought forward, by its name in the catalogue
    comparison = Signal(object)  # a Comparison to show
    file = Signal(object)  # a Path to open
    what_if = Signal(object, int, object)  # a run, a generation, and the recipe to test from there
    experiment = Signal(list)  # names of algorithms, such as "mine.py:mine", to plan one with
    function = Signal(object)  # to be called with a Problem, once the user has described one
    test = Signal(object, int)  # a WhatIf to run and show, and its number of seeds
    ablation = Signal(object, object, object)  # a run, and two recipes to compare on its problem
    rule = Signal(object, str)  # a recipe, and the role whose part is to be edited as NumPy
    help = Signal(str)  # with the plot of this title
    picture = Signal(object)  # a card to export

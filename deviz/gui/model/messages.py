"""What the user is told."""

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

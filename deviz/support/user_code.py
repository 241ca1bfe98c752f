"""Saying where a user's own Python went wrong."""

import inspect
import traceback
import warnings
from pathlib import Path

_MAX_CHARACTERS = 200


class AmbiguityWarning(UserWarning):
    """A call that runs, but may not mean what its author meant."""


def account(error: BaseException, file: str | None) -> str:
    """Such as "ZeroDivisionError: division by zero (line 3 of bowl.py)"."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    detail = str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, detail = [error.lineno], error.msg
    detail = " ".join(detail.split())[:_MAX_CHARACTERS]
    where = f" (line {lines[-1]} of {Path(file).name})" if lines and file else ""
    return f"{type(error).__name__}{': ' * bool(detail)}{detail}{where}"


def warn(message: str) -> None:
    """At the user's own line: the nearest caller outside deviz."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("deviz."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AmbiguityWarning, stacklevel=level)


def file_of(function: object) -> str | None:
    function = getattr(function, "__wrapped__", function)
    return getattr(getattr(function, "__code__", None), "co_filename", None)

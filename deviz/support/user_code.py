"""Saying where a user's own Python went wrong."""

import traceback
from pathlib import Path

_MAX_CHARACTERS = 200


def account(error: BaseException, file: str | None) -> str:
    """Such as "ZeroDivisionError: division by zero (line 3 of bowl.py)"."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    detail = str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, detail = [error.lineno], error.msg
    detail = " ".join(detail.split())[:_MAX_CHARACTERS]
    where = f" (line {lines[-1]} of {Path(file).name})" if lines and file else ""
    return f"{type(error).__name__}{': ' * bool(detail)}{detail}{where}"


def file_of(function: object) -> str | None:
    return getattr(getattr(function, "__code__", None), "co_filename", None)

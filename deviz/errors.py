"""Turning an exception into a sentence for the user."""

import time
import traceback
from pathlib import Path

from deviz import folders

_MAX_LOG_BYTES = 2**20


def log_unexpected(error: BaseException) -> Path | None:
    """Add the traceback to the error log, and return that file if it could be written."""
    path = folders.cache_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > _MAX_LOG_BYTES
        with path.open("w" if full else "a", encoding="utf-8") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), file=file)
            traceback.print_exception(error, file=file)
    except OSError:
        return None
    return path


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, ValueError | OSError):  # ours, which are sentences already
        return str(error)
    return f"{type(error).__name__}: {error}"

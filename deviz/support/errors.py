"""Turning an exception into a sentence for the user, and into details for a bug report."""

import platform
import time
import traceback
from importlib.metadata import version
from pathlib import Path

from deviz.support import folders

_MAX_LOG_BYTES = 2**20


def is_expected(error: BaseException) -> bool:
    """Bad input or a failing system, as opposed to a fault in deviz."""
    return isinstance(error, ValueError | OSError | MemoryError)


def details(error: BaseException) -> str:
    build = "standalone" if folders.STANDALONE else "package"
    return (
        f"deviz {version('deviz')} ({build}), Python {platform.python_version()}, "
        f"{platform.system()} {platform.release()} {platform.machine()}\n"
        + "".join(traceback.format_exception(error))
    )


def log_unexpected(error: BaseException) -> Path | None:
    """Add the details to the error log, and return that file if it could be written."""
    path = folders.error_log()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > _MAX_LOG_BYTES
        with path.open("w" if full else "a", encoding="utf-8", errors="backslashreplace") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), details(error), file=file)
    except OSError:
        return None
    return path


def apology(error: BaseException) -> str:
    """Log an unexpected error, and say what happened and where the rest is."""
    where = log_unexpected(error)
    return f"Something went wrong. {describe(error)[:300]}" + f" (logged in {where})" * bool(where)


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, ValueError | OSError):  # ours, which are sentences already
        return str(error)
    return f"{type(error).__name__}: {error}"

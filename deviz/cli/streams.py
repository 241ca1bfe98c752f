"""Keeping standard output for the results, whatever a user's code writes."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

_OUT, _ERROR = 1, 2


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Within this, standard error gets what Python prints, and also C and child processes."""
    with ExitStack() as undo:
        with suppress(OSError):  # a program without a console has neither stream
            usual = os.dup(_OUT)
            undo.callback(os.close, usual)
            end_results()
            undo.callback(os.dup2, usual, _OUT)
            undo.callback(_flush)
        with redirect_stdout(sys.stderr):
            yield


def end_results() -> None:
    """Send all later output to standard error, such as what a library flushes at exit."""
    _flush()
    with suppress(OSError):
        os.dup2(_ERROR, _OUT)


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.__stdout__)):
        with suppress(OSError, ValueError):  # its reader has gone, or it is closed
            stream.flush()
    with suppress(OSError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)

"""Stopping work that is in the middle of a user's slow code, and keeping what it had done."""

import ctypes
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.03
_POINTS_DONE = "_deviz_points_done"
_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class Cancelled(Exception):
    pass


class _Abandoned(BaseException):
    """Not an Exception, so that a user's own handlers let it through."""


def set_points_done(error: BaseException, count: int) -> None:
    """Tell an evaluator's callers that its first `count` values were written before `error`."""
    vars(error)[_POINTS_DONE] = count


def take_points_done(error: BaseException) -> int:
    return int(vars(error).pop(_POINTS_DONE, 0))


@contextmanager
def stop_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Within this, `stoppably` raises Cancelled once `should_stop` is true."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def stoppably(work: Callable[[], Outcome], seconds: float = math.inf) -> Outcome:
    """`work()`, or TimeoutError after `seconds`.

    It runs on a thread of its own, which can be left behind: a call into C cannot be interrupted.
    """
    should_stop = _should_stop.get()
    if should_stop is None and seconds == math.inf:
        return work()
    future: Future[Outcome] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            if not future.done():
                future.set_exception(error)

    thread, deadline = threading.Thread(target=run, daemon=True), time.monotonic() + seconds
    thread.start()
    while True:
        thread.join(_POLL_SECONDS)
        if not thread.is_alive():
            return future.result()
        stopped = should_stop is not None and should_stop()
        if stopped or time.monotonic() > deadline:
            # Raised in that thread at its next line of Python, which ends even an endless loop.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned)
            )
            raise Cancelled if stopped else TimeoutError

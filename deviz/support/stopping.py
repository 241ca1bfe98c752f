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
# Gets how much is done and how much there is in all. It is called often, and raises to cancel.
Progress = Callable[[int, int], None]

_POLL_SECONDS = 0.03
_POINTS_DONE = "_deviz_points_done"
_QUICK_SECONDS = 0.02
_GRACE_SECONDS = 0.25  # that a quick call gets to end by itself
_DELIVERY_STEPS = 1000  # Python delivers a pending exception when a loop goes round
_watch: ContextVar["_Watch | None"] = ContextVar("watch", default=None)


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
    watch = _Watch(should_stop)
    token = _watch.set(watch)
    try:
        yield
    finally:
        _watch.reset(token)
        watch.ended.set()


def heed_stop() -> None:
    """Raise Cancelled if the `stop_when` around this says so."""
    if (watch := _watch.get()) and watch.should_stop():
        raise Cancelled


def stoppably(work: Callable[[], Outcome], seconds: float = math.inf) -> Outcome:
    """`work()`, or TimeoutError after `seconds`.

    It runs on a thread of its own, which can be left behind: a call into C cannot be interrupted.
    """
    watch = _watch.get()
    if watch is None and seconds == math.inf:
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
        stopped = watch is not None and watch.should_stop()
        if stopped or time.monotonic() > deadline:
            _raise_in(thread.ident or 0)
            raise Cancelled if stopped else TimeoutError


def stoppably_often(work: Callable[[], Outcome], kind: int) -> Outcome:
    """Like `stoppably`, for a call in every generation, where a new thread would cost too much.

    While calls of this `kind` are quick, they run on the caller's thread.
    """
    watch = _watch.get()
    if watch is None:
        return work()
    started = time.monotonic()
    outcome = watch.call(work) if watch.is_quick.get(kind) else stoppably(work)
    watch.is_quick[kind] = time.monotonic() - started < _QUICK_SECONDS
    return outcome


class _Watch:
    """Interrupts the thread that made it, but only within `call`."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.should_stop, self.ended = should_stop, threading.Event()
        self.is_quick: dict[int, bool] = {}
        self._watched, self._lock = threading.get_ident(), threading.Lock()
        self._guard: threading.Thread | None = None
        self._deadline, self._has_raised = math.inf, False

    def call(self, work: Callable[[], Outcome]) -> Outcome:
        if self._guard is None:
            self._guard = threading.Thread(target=self._keep_watch, daemon=True)
            self._guard.start()
        try:
            try:
                self._deadline = time.monotonic() + _GRACE_SECONDS
                return work()
            finally:
                with self._lock:
                    self._deadline = math.inf
                    if self._has_raised:
                        # It may be pending still, and must land here and not in our own code.
                        # Withdrawing it would leave the flag raised; see `_raise_in`.
                        self._has_raised = False
                        for _ in range(_DELIVERY_STEPS):
                            pass
        except _Abandoned:
            self._deadline = math.inf
            raise Cancelled from None

    def _keep_watch(self) -> None:
        while not self.ended.wait(_POLL_SECONDS):
            with self._lock:
                if time.monotonic() > self._deadline and self.should_stop():
                    self._deadline, self._has_raised = time.monotonic() + _GRACE_SECONDS, True
                    _raise_in(self._watched)


def _raise_in(thread: int) -> None:
    """Raise _Abandoned at that thread's next line of Python, which ends even an endless loop.

    Python 3.11 lowers its flag for such exceptions only when it delivers one. Until then, a thread
    under a debugger or a profiler hangs at its next call. So this thread takes one too, and no
    function in Python may be called in between.
    """
    send, own = ctypes.pythonapi.PyThreadState_SetAsyncExc, threading.get_ident()
    send(ctypes.c_ulong(thread), ctypes.py_object(_Abandoned))
    try:
        send(ctypes.c_ulong(own), ctypes.py_object(_Abandoned))
        for _ in range(_DELIVERY_STEPS):
            pass
    except _Abandoned:
        pass

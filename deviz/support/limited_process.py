"""Running someone else's code in a process of its own, with limits on its time and its memory.

That guards against code that hangs, swells or crashes. It is no sandbox: the code has the user's
rights.
"""

import faulthandler
import json
import math
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Self

from deviz.support.folders import keeping_start_folder
from deviz.support.spawning import spawning
from deviz.support.stopping import Progress, heed_stop

_POLL_SECONDS = 0.04
_START_SECONDS = 120.0  # for the imports, on a slow and busy machine
_ORPHAN_SECONDS = 30.0  # beyond its limit, after which the process ends itself
_MAX_MESSAGE_BYTES, _MAX_WAITING = 2**20, 1000
_MAX_CAUSE = 200  # characters


class ProcessLimits(NamedTuple):
    seconds: float
    gigabytes: float  # for each process
    processes: int = 1  # that may hold so much, with those that the code starts


class Halted(ValueError):
    """The code did not come to its end. The message is a sentence that says why."""


class LimitedProcess:
    """The process starts with the first call, and again after a call that has failed."""

    def __init__(self) -> None:
        self._child: _Child | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._child:
            self._child.end()
        self._child = None

    def call(
        self, function: Callable[..., object], arguments: tuple[object, ...], limits: ProcessLimits,
        progress: Progress = lambda *_: None,
    ) -> Any:  # fmt: skip
        """`function(*arguments, progress)`, which returns what JSON can hold; or Halted.

        `progress` is called often, and may raise. A `stop_when` is heeded too.
        """
        try:
            self._child = self._child or _Child()
            return self._child.call(function, arguments, limits, progress)
        except BaseException:
            self.close()
            raise


class _Child:
    def __init__(self) -> None:
        context, folder = multiprocessing.get_context("spawn"), tempfile.mkdtemp(prefix="deviz-")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, folder), daemon=True)
        with spawning(), theirs:
            self._process.start()
        self.end = weakref.finalize(self, _end, self._process, folder)
        # A thread reads, since half a message would block for ever.
        self._messages: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=_read, args=(self._connection, self._messages), daemon=True).start()

    def call(
        self, function: Callable[..., object], arguments: tuple[object, ...], limits: ProcessLimits,
        progress: Progress,
    ) -> Any:  # fmt: skip
        with suppress(OSError):  # it has ended, which the reader reports
            self._connection.send_bytes(pickle.dumps((function, arguments, limits.seconds)))
        deadline, has_started, done, total = time.monotonic() + _START_SECONDS, False, 0, 1
        while True:
            heed_stop()
            progress(done, total)
            try:
                message = self._messages.get(timeout=_POLL_SECONDS)
            except Empty:
                message = "waiting"
            match message:
                case "waiting":
                    pass
                case "started" if not has_started:
                    deadline, has_started = time.monotonic() + limits.seconds, True
                case ["progress", int(done), int(total)]:
                    pass
                case ["returned", result]:
                    return result
                case ["raised", str(cause)]:
                    raise Halted(f"The code was ended by {cause[:_MAX_CAUSE]}.")
                case _ if has_started:
                    raise Halted("The code crashed, or ended its own process.")
                case _:
                    raise OSError("The process that runs the code could not be started.")
            if time.monotonic() > deadline:
                raise Halted(
                    f"The code was stopped after {limits.seconds:g} seconds. "
                    "Look for a loop that never ends."
                )
            held = _gigabytes_held(self._process)
            if max(*held, 0, sum(held) / limits.processes) > limits.gigabytes:
                raise Halted(
                    f"The code was stopped for taking over {limits.gigabytes:g} GB of memory."
                )


def _read(connection: Connection, messages: SimpleQueue[Any]) -> None:
    with suppress(EOFError, OSError, ValueError, RecursionError):
        while messages.qsize() < _MAX_WAITING:
            messages.put(json.loads(connection.recv_bytes(_MAX_MESSAGE_BYTES)))
    messages.put(None)


def _family(process: BaseProcess) -> list[Any]:
    import psutil

    with suppress(psutil.Error):
        first = psutil.Process(process.pid)
        return [first, *first.children(recursive=True)]
    return []


def _gigabytes_held(process: BaseProcess) -> list[float]:
    import psutil

    held = []
    for each in _family(process):
        with suppress(psutil.Error):
            held.append(each.memory_info().rss / 2**30)
    return held


def _end(process: BaseProcess, folder: str) -> None:
    """Kill it with all that it has started, and remove its folder."""
    import psutil

    family = _family(process) if process.exitcode is None else []
    if sys.platform != "win32" and process.pid:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    for each in family:
        with suppress(psutil.Error):
            each.kill()
    process.join(_START_SECONDS if family else 0)
    shutil.rmtree(folder, ignore_errors=True)


def _serve(connection: Connection, folder: str) -> None:
    if sys.platform != "win32":
        os.setsid()  # so that a signal to its group stays among its own processes
    signal.signal(signal.SIGINT, signal.default_int_handler)
    multiprocessing.current_process().daemon = False  # so that a batch may start workers
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)
    reported = -math.inf

    def send(message: object) -> None:
        connection.send_bytes(json.dumps(message).encode())

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported > _POLL_SECONDS:
            reported = time.monotonic()
            send(["progress", int(done), int(total)])

    with keeping_start_folder(), suppress(EOFError, OSError):
        while True:
            function, arguments, seconds = pickle.loads(connection.recv_bytes())
            os.chdir(folder)  # so that stray files land nowhere that matters
            # This timer needs no GIL, and ends the process also if the caller has been killed.
            faulthandler.dump_traceback_later(seconds + _ORPHAN_SECONDS, file=nowhere, exit=True)
            send("started")
            try:
                send(["returned", function(*arguments, progress)])
            except BaseException as error:
                send(["raised", f"{type(error).__name__}: {error}".removesuffix(": ").rstrip(".")])
            faulthandler.cancel_dump_traceback_later()

"""Processes that do jobs. It imports little, so that a new process can soon be ended."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

from deviz.support.spawning import spawning

MAX_WORKERS = 61  # Windows can wait on no more


@dataclass
class WorkerPool:
    executor: Executor
    size: int  # how many jobs it does at once

    def lacks_workers(self) -> bool:
        """Whether the jobs are waiting for a worker to join."""
        return False


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_WORKERS)


@contextmanager
def local_pool(count: int) -> Iterator[WorkerPool]:
    """Processes that end at once when the block is left, or when this process is killed."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(count, context, _start_worker, (lifeline,))
    try:
        with spawning():
            for _ in range(count):
                executor.submit(int)  # each early call starts one process
        yield WorkerPool(executor, count)
    finally:
        held.close()
        executor.shutdown()
        lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()

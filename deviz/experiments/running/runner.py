"""Spreading an experiment's runs over processes, and storing each as it ends."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from deviz.experiments.running.cluster import Cluster, cluster_workers
from deviz.experiments.running.job import RunFailure, RunOutcome, attempt
from deviz.experiments.running.plan import Job
from deviz.experiments.running.store import ExperimentStore
from deviz.problems.workers import MAX_WORKERS, usable_cores
from deviz.support.spawning import spawning

__all__ = [
    "MAX_WORKERS",
    "lacks_workers",
    "local_workers",
    "run_jobs",
    "usable_cores",
    "workers_for",
]

_POLL_SECONDS = 0.1


def run_jobs(
    store: ExperimentStore,
    jobs: Sequence[Job],
    executor: Executor,
    workers: int,
    pausing: Callable[[], bool] = lambda: False,
) -> Generator[tuple[Job, RunOutcome | RunFailure] | None, None, None]:
    """Yield each job once it is stored, and None while waiting, so that the caller can stop.

    Once `pausing` says so, the jobs under way are finished and no more are begun. A `RunFailure`
    ends the rest of its cell likewise.
    """
    waiting = deque(jobs)
    running: dict[Future[RunOutcome | RunFailure], Job] = {}
    try:
        while waiting or running:
            if pausing():
                waiting.clear()
            while waiting and len(running) < 3 * workers:
                job = waiting.popleft()
                running[executor.submit(attempt, job)] = job
            done, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            if not done:
                yield None
            if any(future.cancelled() for future in done):
                raise OSError("The scheduler has gone; the runs stored so far are kept.")
            for future in sorted(done, key=lambda future: future.exception() is not None):
                store.add(running[future], future.result())
                if isinstance(future.result(), RunFailure):
                    waiting = deque(job for job in waiting if job.cell != running[future].cell)
                yield running.pop(future), future.result()
    except BrokenProcessPool:
        raise OSError("A worker process died; the runs stored so far are kept.") from None
    finally:
        for future, job in running.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                with suppress(OSError):  # the error that brought us here is the one to report
                    store.add(job, future.result())


def lacks_workers(executor: Executor) -> bool:
    """Whether the jobs are waiting for a worker to join a cluster."""
    return isinstance(executor, Cluster) and executor.is_empty()


@contextmanager
def workers_for(count: int, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """`count` processes here, or a Dask cluster's workers; and how many jobs they run at once."""
    if scheduler:
        with cluster_workers(scheduler) as found:
            yield found
    else:
        with local_workers(count) as pool:
            yield pool, count


@contextmanager
def local_workers(count: int) -> Iterator[Executor]:
    """Processes that end at once when the block is left, or when this process is killed."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _start_worker, (lifeline,))
    try:
        with spawning():
            for _ in range(count):
                pool.submit(int)  # each early call starts one process
        yield pool
    finally:
        held.close()
        pool.shutdown()
        lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()

"""Making many runs: here, in other processes or on a Dask cluster, with the same results.

A batch is cancelled in one way: its `progress` or `poll`, which is called often, raises.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from deviz.numerics.blas import one_blas_thread
from deviz.runs.cluster import cluster_pool
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Progress
from deviz.support.worker_pool import WorkerPool, local_pool, usable_cores

Key = TypeVar("Key")
End = TypeVar("End")
Poll = Callable[[], None]

_POLL_SECONDS = 0.02
_LOOK_SECONDS = 0.002  # between two looks at the helpers, whose jobs may be short
_TRIAL_SECONDS = 0.1  # of work, from which the time for the rest is judged
_WORTH_SECONDS = 2.5  # about twice what a process needs to start and to load its kernels


class WorkersLost(OSError):
    pass


@dataclass(frozen=True)
class Job(Generic[End]):
    """A run, and a function that makes it, polls in each generation and returns a result.

    `measure` is sent to other processes, so it is a module's function or a `partial` of one.
    """

    run: RunSpec
    measure: Callable[[RunSpec, Poll], End]

    def __call__(self, poll: Poll) -> End:
        with one_blas_thread():
            return self.measure(self.run, poll)


def run_batch(
    jobs: Sequence[Job[End]], progress: Progress, workers: int | None = None
) -> list[End]:
    """What each job measures, in the jobs' order.

    By default this thread begins at once, and processes for the other cores join it if the rest
    is worth their start. A run that is not portable keeps the whole batch in this thread.
    """
    ends: dict[int, End] = {}
    batch = Batch(enumerate(jobs), ends.__setitem__)

    def poll() -> None:
        progress(len(ends), len(jobs))

    def spare_cores() -> int:
        return min(usable_cores(), len(jobs) - len(ends)) - 1 if _are_portable(jobs) else 0

    poll()
    if workers and min(workers, len(jobs)) > 1 and _are_portable(jobs):
        with local_pool(min(workers, len(jobs))) as pool:
            batch.run_on(pool, poll)
    else:
        batch.run_here(poll, len(jobs), (lambda: 0) if workers else spare_cores)
    poll()
    return [ends[k] for k in range(len(jobs))]


def pool_for(count: int, scheduler: str | None) -> AbstractContextManager[WorkerPool]:
    """Start `count` processes here, or connect to a Dask scheduler's workers."""
    return cluster_pool(scheduler) if scheduler else local_pool(count)


class Batch(Generic[Key, End]):
    """Takes each job when there is room for it, and hands its key and its result to `on_end`.

    After a job has raised, no more are begun. The error of the earliest such job goes on up, so
    that it does not depend on the number of workers.
    """

    def __init__(
        self,
        jobs: Iterable[tuple[Key, Callable[[Poll], End]]],
        on_end: Callable[[Key, End], object],
    ) -> None:
        self._waiting, self._on_end = enumerate(jobs), on_end
        self._running: dict[Future[End], tuple[int, Key]] = {}
        self._errors: dict[int, BaseException] = {}  # by the jobs' numbers

    def run_on(self, pool: WorkerPool, poll: Poll) -> None:
        try:
            self._submit(pool, 3 * pool.size)
            while self._is_awaited:
                self._collect(_POLL_SECONDS)
                poll()
                self._submit(pool, 3 * pool.size)
        finally:
            with suppress(OSError):  # the error that brought us here is the one to report
                self._collect(0)
        self._raise_earliest()

    def run_here(self, poll: Poll, count: int, spare_cores: Callable[[], int]) -> None:
        """Do the `count` jobs in this thread, which never waits for a process to start."""
        with ExitStack() as stack:
            helpers, left = _Helpers(stack, spare_cores), count

            def poll_and_share() -> None:
                poll()
                if pool := helpers.if_due(count - left, left - 1):
                    self._collect(0)
                    self._submit(pool, min(2 * pool.size, max(left // 2, pool.size)))

            while not self._errors and (entry := next(self._waiting, None)):
                number, (key, job) = entry
                left = count - number
                try:
                    self._on_end(key, job(poll_and_share))
                except ValueError as error:
                    self._errors[number] = error
            while self._is_awaited:
                self._collect(_POLL_SECONDS)
                poll()
        self._raise_earliest()

    @property
    def _is_awaited(self) -> bool:
        return any(
            not self._errors or number < min(self._errors) for number, _ in self._running.values()
        )

    def _submit(self, pool: WorkerPool, most: int) -> None:
        while len(self._running) < most and not self._errors:
            if (entry := next(self._waiting, None)) is None:
                return
            number, (key, job) = entry
            try:
                self._running[pool.executor.submit(job, _go_on)] = number, key
            except BrokenExecutor as error:
                self._errors[number] = error

    def _collect(self, seconds: float) -> None:
        for future in wait(self._running, seconds, FIRST_COMPLETED).done:
            number, key = self._running.pop(future)
            if future.cancelled():
                self._errors[number] = WorkersLost("The scheduler has gone.")
            elif error := future.exception():
                self._errors[number] = error
            else:
                self._on_end(key, future.result())

    def _raise_earliest(self) -> None:
        if self._errors:
            error = self._errors[min(self._errors)]
            is_broken = isinstance(error, BrokenExecutor)
            raise WorkersLost("A worker process died.") if is_broken else error


class _Helpers:
    """Processes that are started once the work that is left would repay it."""

    def __init__(self, stack: ExitStack, spare_cores: Callable[[], int]) -> None:
        self._stack, self._spare_cores = stack, spare_cores
        self._polls, self._began, self._looked = 0, 0.0, 0.0
        self._is_decided = False
        self._pool: WorkerPool | None = None
        self._started: list[Future[None]] = []

    def if_due(self, done: int, waiting: int) -> WorkerPool | None:
        """The pool, if its processes are ready and it is time to look after them."""
        now, self._polls = time.monotonic(), self._polls + 1
        if self._polls < 3:  # the first generation loads the kernels, which is not typical
            self._began = now
        if now - self._looked < _LOOK_SECONDS:
            return None
        self._looked, spent = now, now - self._began
        is_worth = spent >= _TRIAL_SECONDS and spent / (done + 1) * waiting >= _WORTH_SECONDS
        if is_worth and not self._is_decided:
            self._is_decided = True
            # Where processes cannot be started, this thread does it all.
            with suppress(OSError, BrokenExecutor):
                if count := self._spare_cores():
                    pool = self._stack.enter_context(local_pool(count))
                    self._started = [pool.executor.submit(_go_on) for _ in range(count)]
                    self._pool = pool
        is_ready = all(each.done() and not each.exception() for each in self._started)
        return self._pool if is_ready else None


def _are_portable(jobs: Sequence[Job[End]]) -> bool:
    parts = {id(part): part for job in jobs for part in job.run.parts}
    return all(part.is_portable for part in parts.values())


def _go_on() -> None:
    """A worker's poll: it is cancelled by ending its process. Calling it there loads deviz."""

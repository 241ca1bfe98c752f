"""Work off the GUI thread. The frame timer polls for its results, so no signal can pile up."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import partial
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QDeadlineTimer, QThread

from deviz.gui.model.messages import Messages
from deviz.numerics.blas import one_blas_thread
from deviz.support.errors import describe
from deviz.support.stopping import Cancelled, stop_when


class Task(QThread):
    """One long piece of work. It is handed this task, to report to and to be stopped by."""

    def __init__(self, title: str, work: Callable[["Task"], Any], writes: bool = False) -> None:
        super().__init__()
        self.title, self.writes = title, writes
        self.share_done = 0.0
        self.result: Any = None
        self.error: Exception | None = None
        self.cancelled = False
        self.seconds = 0.0  # that the work took
        self.is_over = False  # it has ended, and the GUI thread has taken its outcome
        self._work: Callable[[Task], Any] | None = work

    @property
    def failure(self) -> str:
        return describe(self.error) if self.error else ""

    def run(self) -> None:
        work, self._work, started = self._work, None, time.perf_counter()
        try:
            with stop_when(lambda: self.cancelled):
                self.result = work(self) if work else None
        except Cancelled:
            pass
        except Exception as error:
            self.error = error
        self.seconds = time.perf_counter() - started

    def cancel(self) -> None:
        self.cancelled = True

    def progress(self, done: int, total: int) -> None:
        self.share_done = done / max(total, 1)
        if self.cancelled:
            raise Cancelled


class JobQueue(QThread):
    """Short jobs for the views, in turn. Each view waits for its job before it asks again."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self.cancelled = False

    def submit(self, job: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        self._waiting.put((job, future))
        if not self.isRunning() and not self.cancelled:
            self.start()
        return future

    def cancel(self) -> None:
        self.cancelled = True
        self._waiting.put(None)

    def run(self) -> None:
        while self._do_next():
            pass

    def _do_next(self) -> bool:
        entry = self._waiting.get()
        if entry is None or self.cancelled:
            return False
        job, future = entry
        try:
            with one_blas_thread(), stop_when(lambda: self.cancelled):
                future.set_result(job())
        except Exception as error:
            future.set_exception(error)
        return True


class Tasks:
    """All the window's threads. Iterating gives the long work under way, but for the runs."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._listed: dict[Task, Callable[[Any], object]] = {}
        self._unlisted: dict[Task, str] = {}
        self._queues: list[JobQueue] = []
        self.pictures = self.new_queue()  # landscapes, and whatever else is drawn once it is ready
        self.maps = self.new_queue()  # payoff maps, which would hold the pictures up

    def __iter__(self) -> Iterator[Task]:
        return iter(list(self._listed))

    def __len__(self) -> int:
        return len(self._listed)

    @property
    def writing(self) -> list[Task]:
        return [task for task in self._listed if task.writes and not task.cancelled]

    def new_queue(self) -> JobQueue:
        self._queues.append(JobQueue())
        return self._queues[-1]

    def start(
        self,
        title: str,
        work: Callable[[Task], Any],
        then: Callable[[Any], object],
        writes: bool = False,
    ) -> Task:
        """`then` gets the result on the GUI thread, unless the work fails or is cancelled.

        A task with a title is shown, with its progress and a button to cancel it. One that
        `writes` a file for the user is finished before the window closes.
        """
        task = Task(title, work, writes)
        self._listed[task] = then
        task.start()
        return task

    def start_unlisted(self, work: Callable[[Task], Any], preface: str) -> Task:
        """`preface` leads the message if the work fails."""
        task = Task("", work)
        self._unlisted[task] = preface
        task.start()
        return task

    def collect(self) -> None:
        for task in [task for task in (*self._unlisted, *self._listed) if task.wait(0)]:
            preface, then = self._unlisted.pop(task, ""), self._listed.pop(task, None)
            task.is_over = True
            if task.error:
                self._messages.report(task.error, preface)
            elif then and not task.cancelled:
                self._messages.attempt(partial(then, task.result))

    def shut_down(self, milliseconds: int) -> bool:
        """Whether every thread ended in time."""
        threads: list[Task | JobQueue] = [*self._queues, *self._listed, *self._unlisted]
        for thread in (thread for thread in threads if thread not in self.writing):
            thread.cancel()
        deadline = QDeadlineTimer(milliseconds)
        return all(thread.wait(deadline) for thread in threads)

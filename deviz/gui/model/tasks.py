"""Work off the GUI thread. The frame timer polls for its results, so no signal can pile up."""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QThread

from deviz.numerics.blas import one_blas_thread
from deviz.support.errors import describe
from deviz.support.stopping import Cancelled, stop_when


class Task(QThread):
    """One long piece of work. It is handed this task, to report to and to be stopped by."""

    def __init__(self, title: str, work: Callable[["Task"], Any]) -> None:
        super().__init__()
        self.title = title
        self.share_done = 0.0
        self.result: Any = None
        self.error: Exception | None = None
        self.cancelled = False
        self._work: Callable[[Task], Any] | None = work

    @property
    def failure(self) -> str:
        return describe(self.error) if self.error else ""

    def run(self) -> None:
        work, self._work = self._work, None
        try:
            with stop_when(lambda: self.cancelled):
                self.result = work(self) if work else None
        except Cancelled:
            pass
        except Exception as error:
            self.error = error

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

"""Work that follows the cursor: one job at a time, and always for what is wanted now."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Generic, TypeVar

from deviz.gui.model.tasks import JobQueue
from deviz.support.errors import describe, is_expected
from deviz.support.stopping import Cancelled

Result = TypeVar("Result")
Check = Callable[..., None]  # raises Cancelled once the job's result is no longer wanted


class LatestJob(Generic[Result]):
    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self._coming: Future[Result] | None = None
        self._wanted: object = None
        self._asked: object = None
        self.key: object = None  # what `result` or `failure` is for
        self.result: Result | None = None
        self.failure = ""

    @property
    def is_settled(self) -> bool:
        return self.key == self._wanted and self._coming is None

    def want(self, key: object, job: Callable[[Check], Result], patient: bool = False) -> None:
        """Call it in every frame. A `patient` job is finished even if the key moves on."""
        self._wanted = key
        self.collect()
        if self._coming is None and key != self.key:

            def check(*_: object) -> None:
                if self._queue.cancelled or not (patient or self._wanted == key):
                    raise Cancelled

            self._asked, self._coming = key, self._queue.submit(partial(job, check))

    def collect(self) -> None:
        if not (self._coming and self._coming.done()):
            return
        coming, self._coming = self._coming, None
        if isinstance(error := coming.exception(), Cancelled):
            return
        self.key, self.result = self._asked, None if error else coming.result()
        self.failure = describe(error) if error else ""
        if error and not is_expected(error):
            raise error

    def forget(self) -> None:
        self._wanted = self.key = self.result = self._coming = None
        self.failure = ""

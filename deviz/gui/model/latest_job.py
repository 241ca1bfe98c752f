"""Work that follows the cursor: one job at a time, and always for what is wanted now."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, Generic, TypeVar

from deviz.gui.model.tasks import JobQueue
from deviz.support.errors import describe, is_expected
from deviz.support.stopping import Cancelled

Result = TypeVar("Result")
Check = Callable[..., None]  # raises Cancelled once the job's result is no longer wanted


class LatestJob(Generic[Result]):
    def __init__(
        self, queue: JobQueue, take: Callable[[Result], object] | None = None,
        fail: Callable[[BaseException], object] | None = None,
    ) -> None:  # fmt: skip
        """`take` gets each result and `fail` each error. Without `fail`, a fault of ours raises."""
        self._queue, self._take, self._fail = queue, take, fail
        self._coming: Future[Result] | None = None
        self._wanted: object = None
        self.asked: Any = None  # the key of the latest job, unless that was cancelled
        self.key: object = None  # what `result` or `failure` is for
        self.result: Result | None = None
        self.failure = ""

    @property
    def is_settled(self) -> bool:
        return self.key == self._wanted and self._coming is None

    def want(
        self, key: object, job: Callable[[Check], Result], patient: bool = False, due: bool = True
    ) -> bool:
        """Call it in every frame. It starts `job` if that is `due`, and says whether it did.

        A `patient` job is finished even if the key moves on.
        """
        self._wanted = key
        self.collect()
        if self._coming or key == self.key or not due:
            return False

        def check(*_: object) -> None:
            if self._queue.cancelled or not (patient or self._wanted == key):
                raise Cancelled

        self.asked, self._coming = key, self._queue.submit(partial(job, check))
        return True

    def collect(self, seconds: float = 0.0) -> None:
        """Take the job's outcome if it is there within so many `seconds`."""
        if not (self._coming and wait([self._coming], max(seconds, 0)).done):
            return
        coming, self._coming = self._coming, None
        if isinstance(error := coming.exception(), Cancelled):
            self.asked = None
            return
        self.key, self.result = self.asked, None if error else coming.result()
        self.failure = describe(error) if error else ""
        if error and self._fail:
            self._fail(error)
        elif error and not is_expected(error):
            raise error
        elif self._take and not error:
            self._take(coming.result())

    def forget(self) -> None:
        self._wanted = self.asked = self.key = self.result = self._coming = None
        self.failure = ""

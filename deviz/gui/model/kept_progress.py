"""Reading and writing the files of a student's progress, without holding the window up."""

import time
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial

from deviz.gui.model.window_model import Model
from deviz.lessons.progress_file import Progress, load_progress, progress_path, save_progress
from deviz.support.errors import describe

_PAUSE_SECONDS = 1.0  # between writes
_CLOSING_SECONDS = 3.0


class KeptProgress:
    def __init__(self, model: Model, on_disk: bool) -> None:
        self._messages, self._queue = model.messages, model.tasks.new_queue()
        self._on_disk = on_disk
        self._latest: dict[str, Progress] = {}  # by the lesson's title
        self._unwritten: set[str] = set()
        self._coming: Future[None] | None = None
        self._due, self._has_warned = 0.0, False
        model.frame.connect(self._on_frame)

    def peek(self, title: str) -> Progress:
        try:
            return self._read(title)
        except (ValueError, OSError):
            return Progress()

    def take(self, title: str) -> Progress:
        """A file that cannot be read is set aside, so that it is not written over."""
        try:
            return self._read(title)
        except (ValueError, OSError) as error:
            path = progress_path(title)
            aside = path.with_suffix(time.strftime(".%Y%m%d-%H%M%S.unread"))
            with suppress(OSError):
                path = path.replace(aside)
            self._messages.warn(
                f"The lesson starts afresh. {describe(error)} It is kept as {path}."
            )
            return Progress()

    def put(self, title: str, progress: Progress) -> None:
        if progress != self._latest.get(title):
            self._latest[title] = progress
            self._unwritten.add(title)

    def flush(self) -> None:
        """For when the window closes."""
        self._write()
        wait(filter(None, [self._coming]), _CLOSING_SECONDS)

    def _read(self, title: str) -> Progress:
        if title in self._latest or not self._on_disk:
            return self._latest.get(title, Progress())
        return load_progress(progress_path(title))

    def _on_frame(self) -> None:
        if self._coming and self._coming.done():
            error, self._coming = self._coming.exception(), None
            if error and not self._has_warned:
                self._has_warned = True
                self._messages.warn(
                    f"Your answers cannot be kept for the next launch. {describe(error)}"
                )
        if self._unwritten and not self._coming and time.monotonic() > self._due:
            self._write()

    def _write(self) -> None:
        while self._unwritten and self._on_disk:
            title, self._due = self._unwritten.pop(), time.monotonic() + _PAUSE_SECONDS
            save = partial(save_progress, self._latest[title], progress_path(title))
            self._coming = self._queue.submit(save)

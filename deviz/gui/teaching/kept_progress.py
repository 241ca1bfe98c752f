"""Reading and writing the files of a student's progress, without holding the window up.

Several windows may have one lesson open, so each writes only what it has changed itself.
"""

import time
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile

from deviz.gui.model.window_model import Model
from deviz.gui.model.write_schedule import WriteSchedule
from deviz.lessons.progress_file import Progress, load_progress, progress_path, save_progress
from deviz.support.errors import describe

_PAUSE_SECONDS = 1.0  # between writes
_CLOSING_SECONDS = 3.0
_LOCK_MS = 1000


@dataclass
class _Record:
    base: Progress  # as this window last read or wrote it
    latest: Progress


class KeptProgress:
    def __init__(self, model: Model, on_disk: bool) -> None:
        self._messages, self._queue = model.messages, model.tasks.new_queue()
        self._on_disk = on_disk
        self._records: dict[str, _Record] = {}  # by the lesson's title
        self._coming: Future[None] | None = None
        self._being_written: dict[str, Progress] = {}
        complaint = "Your answers cannot be kept for the next launch."
        self._schedule = WriteSchedule(model.messages, _PAUSE_SECONDS, complaint)
        model.frame.connect(self._on_frame)

    def peek(self, title: str) -> Progress:
        try:
            return self._read(title).latest
        except (ValueError, OSError):
            return self._records[title].latest if title in self._records else Progress()

    def take(self, title: str) -> Progress:
        """The progress to go on from, with what other windows have added.

        A file that cannot be read is set aside, so that it is not written over.
        """
        self._finish_writing()
        try:
            self._records[title] = self._read(title)
        except (ValueError, OSError) as error:
            if title not in self._records:
                self._records[title] = _Record(Progress(), Progress())
                path = _set_aside(progress_path(title))
                self._messages.warn(
                    f"The lesson starts afresh. {describe(error)} It is kept as {path}."
                )
        return self._records[title].latest

    def put(self, title: str, progress: Progress) -> None:
        self._records.setdefault(title, _Record(Progress(), progress)).latest = progress

    def flush(self) -> None:
        """Write all changes and wait for that, as the window closes."""
        self._finish_writing()
        self._write()
        self._finish_writing()

    def _read(self, title: str) -> _Record:
        record, path = self._records.get(title), progress_path(title)
        if not (self._on_disk and path.exists()):
            return _Record(Progress(), record.latest if record else Progress())
        found = load_progress(path)
        if record is None or record.latest == record.base:
            return _Record(found, found)
        return _Record(found, record.latest.merged_into(found, record.base))

    def _on_frame(self) -> None:
        self._collect()
        if self._schedule.is_due:
            self._write()

    def _write(self) -> None:
        changed = {title: it for title, it in self._records.items() if it.latest != it.base}
        if changed and self._on_disk and not self._coming:
            self._being_written = {title: it.latest for title, it in changed.items()}
            changes = [(progress_path(title), it.base, it.latest) for title, it in changed.items()]
            self._coming = self._queue.submit(partial(_save_changes, changes))
            self._schedule.begin_pause()

    def _finish_writing(self) -> None:
        if self._coming and not self._queue.cancelled:
            wait([self._coming], _CLOSING_SECONDS)
        self._collect()

    def _collect(self) -> None:
        if self._coming and self._coming.done():
            error, self._coming = self._coming.exception(), None
            self._schedule.note(error)
            for title, written in () if error else self._being_written.items():
                self._records[title].base = written


def _save_changes(changes: list[tuple[Path, Progress, Progress]]) -> None:
    for path, base, latest in changes:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = QLockFile(f"{path}.lock")
        lock.tryLock(_LOCK_MS)  # without it, a write is still better than none
        try:
            save_progress(latest.merged_into(_stored(path) or base, base), path)
        finally:
            lock.unlock()


def _stored(path: Path) -> Progress | None:
    try:
        return load_progress(path) if path.exists() else None
    except ValueError:
        _set_aside(path)
        return None


def _set_aside(path: Path) -> Path:
    with suppress(OSError):
        return path.replace(path.with_suffix(time.strftime(".%Y%m%d-%H%M%S.unread")))
    return path

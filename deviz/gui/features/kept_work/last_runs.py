"""A folder for each launch, with its runs as ordinary files and a list of them.

It is written as the user works, so a crash leaves it as whole as quitting does.
"""

import json
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile

from deviz.recording import run_file
from deviz.recording.comparison_file import MAX_RUNS, ComparedRun, Comparison
from deviz.recording.recording import Recording
from deviz.support import folders
from deviz.support.file_kinds import LAST_RUNS
from deviz.support.files import read_small, replacing
from deviz.support.stopping import Progress

_LIST, _LOCK = "runs.json", "in-use"
_LAUNCHES_KEPT = 3
_MAX_LIST_BYTES = 2**20


class LaunchFolder:
    """It is made when there is first something to keep."""

    def __init__(self) -> None:
        self.path = _parent() / f"{time.time_ns():020}-{os.getpid()}"
        self._lock = _lock_of(self.path)

    def write(
        self, files: dict[str, Recording], listing: dict[str, Any], progress: Progress
    ) -> None:
        """Save the runs that are not there yet and the list, and drop what it does not name."""
        self.path.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        faults = []
        try:
            for name, recording in files.items():
                try:
                    if not (self.path / name).exists():
                        run_file.save(recording, self.path / name, progress)
                except (OSError, ValueError) as error:  # a smaller run may still fit
                    faults.append(error)
        finally:
            with replacing(self.path / _LIST) as file:
                file.write(json.dumps({**LAST_RUNS.header, **listing}, indent=1).encode())
        for path in self.path.glob("*.deviz"):
            if path.name not in files:
                path.unlink(missing_ok=True)
        if faults:
            raise faults[0]

    def release(self) -> None:
        self._lock.unlock()


def earlier_launch() -> Path | None:
    """The latest with runs that no open window is using. Those before the last few are deleted."""
    found: list[Path] = []
    with suppress(OSError):
        for path in sorted(_parent().glob("[0-9]*-[0-9]*"), reverse=True):
            if not (lock := _lock_of(path)).tryLock(0):
                continue
            lock.unlock()
            if count_runs(path) and len(found) < _LAUNCHES_KEPT:
                found.append(path)
            else:
                shutil.rmtree(path, ignore_errors=True)
    return found[0] if found else None


def count_runs(folder: Path) -> int:
    return sum(1 for _ in folder.glob("*.deviz"))


def read_launch(folder: Path, progress: Progress) -> tuple[Comparison, list[str]]:
    """With the reasons for any runs that are left out. A damaged list costs only the views."""
    listing: Any = {}
    with suppress(ValueError, OSError, TypeError, RecursionError):
        listing = dict(json.loads(read_small(folder / _LIST, _MAX_LIST_BYTES)))
    paths = sorted(folder.glob("*.deviz"))[-MAX_RUNS:]
    runs: list[ComparedRun] = []
    current, faults = -1, []
    for done, path in enumerate(paths):
        progress(done, len(paths))
        try:
            recording = run_file.load(path)
        except ValueError as error:
            faults.append(str(error))
            continue
        compared, colour = False, None
        with suppress(LookupError, TypeError, ValueError):
            entry = listing["runs"][path.name]
            compared, colour = bool(entry["compared"]), int(entry["colour"])
        current = len(runs) if listing.get("current") == path.name else current
        runs.append(ComparedRun(recording, compared, colour))
    if not runs:
        raise ValueError(" ".join(faults) or "The last runs are no longer there.")
    views = listing.get("views")
    return Comparison(runs, current, views if isinstance(views, dict) else {}), faults


def _parent() -> Path:
    return folders.data_folder() / "last runs"


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / _LOCK))
    lock.setStaleLockTime(0)  # it is stale once its process has ended, however old it is
    return lock

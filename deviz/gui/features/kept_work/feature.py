"""The menu entries, the offer at launch, and the saving that goes on in the background."""

import time
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from deviz.gui.features.feature import Feature
from deviz.gui.features.kept_work import last_runs
from deviz.gui.features.kept_work.looks import add_looks
from deviz.gui.model.run_list import Run
from deviz.gui.model.write_schedule import WriteSchedule
from deviz.gui.widgets.actions import Action
from deviz.recording import comparison_file
from deviz.recording.comparison_file import ComparedRun, Comparison
from deviz.recording.recording import Recording
from deviz.support.stopping import Cancelled

_PAUSE_SECONDS = 2.0  # between looks at whether anything has changed
_CLOSING_SECONDS = 3.0  # the longest that quitting waits for the last runs to be written
_MAX_BYTES = 500 * 2**20  # of recordings; the newest and the shown ones come first


class KeptWork(Feature):
    def install(self) -> None:
        self.folder: last_runs.LaunchFolder | None = None
        self._earlier: Path | None = None
        self._queue = self.model.tasks.new_queue()
        self._coming: Future[None] | None = None
        self._listing: dict[str, Any] | None = {"runs": {}}  # as written; None if that failed
        complaint = "The runs cannot be kept for the next launch."
        self._schedule = WriteSchedule(self.model.messages, _PAUSE_SECONDS, complaint)
        add_looks(self.context)
        self.model.requests.comparison.connect(self.show)
        self.context.actions.add(
            "files",
            Action("Save comparison …", self.ask_save, "Ctrl+Shift+S", self.has_run),
            Action("Reopen the &last runs", self.reopen, enabled=lambda: self._earlier),
        )

    def start(self) -> None:
        """Offer the last launch's runs, and keep this one's."""
        self._earlier, self.folder = last_runs.earlier_launch(), last_runs.LaunchFolder()
        self.model.frame.connect(self._on_frame)
        if self._earlier:
            count = last_runs.count_runs(self._earlier)
            news = "Your last run was kept." if count == 1 else f"Your last {count} runs were kept."
            self.model.messages.offered.emit(news, "Open again", self.reopen)

    def reopen(self) -> None:
        def opened(found: tuple[Comparison, list[str]]) -> None:
            self._earlier = None
            self.show(found[0])
            if found[1]:
                self.model.messages.warn(" ".join(found[1]))

        if folder := self._earlier:
            self.model.tasks.start(
                "Opening the last runs",
                lambda task: last_runs.read_launch(folder, task.progress),
                opened,
            )

    def show(self, comparison: Comparison) -> None:
        model = self.model
        model.runs.add_comparison(comparison)
        model.messages.outdated.emit()
        model.next_run.propose_opened(comparison.runs[comparison.current].recording.setup)
        model.begun.emit()
        model.playback.stop_at(model.playback.reach)
        self.context.looks.apply(comparison.views)

    def ask_save(self) -> None:
        if any(run.task for run in self.model.runs.shown):
            raise ValueError("A run is still being computed; wait for it, or stop it first.")
        kinds = ["deviz comparisons (*.deviz)"]
        self.context.files.ask("Save the comparison", kinds, self.save, "comparison")

    def save(self, path: Path) -> None:
        runs = self.model.runs
        comparison = Comparison(
            [ComparedRun(r.recording, r.compared, r.colour, r.ghost, r.bands) for r in runs.shown],
            runs.shown.index(runs.required()),
            self.context.looks.read(),
        )
        self.model.tasks.start(
            f"Saving {path.name}",
            lambda task: comparison_file.save(comparison, path, task.progress),
            lambda _: self.model.messages.tell(f"Saved {path}."),
            writes=True,
        )

    def close(self) -> None:
        if self.folder is None:
            return
        self.model.runs.stop()
        for task in filter(None, (run.task for run in self.model.runs)):
            task.wait(300)  # so that what it had computed can be kept
        if self._coming and not (self._coming.done() and self._coming.exception() is None):
            self._listing = None  # it has failed, or still may
        if coming := self._keep(time.monotonic() + _CLOSING_SECONDS):
            self.window.hide()
            wait([coming], _CLOSING_SECONDS)
        self.folder.release()
        self.folder = None

    def _on_frame(self) -> None:
        if self._coming and self._coming.done():
            error, self._coming = self._coming.exception(), None
            self._schedule.note(error)
            self._listing = None if error else self._listing
        if not (self._coming or self.model.tuning.is_dragging) and self._schedule.is_due:
            self._schedule.begin_pause()
            self._coming = self._keep()

    def _keep(self, deadline: float = float("inf")) -> Future[None] | None:
        def check(*_: int) -> None:
            if self._queue.cancelled or time.monotonic() > deadline:
                raise Cancelled

        folder, runs, current = self.folder, self._runs_to_keep(), self.model.runs.current
        listing = {
            "runs": {
                _file_of(run): {"compared": run.compared, "colour": run.colour} for run in runs
            },
            "current": current and _file_of(current),
            "views": self.context.looks.read(),
        }
        is_empty = not runs and self._listing is not None and not self._listing["runs"]
        if folder is None or listing == self._listing or is_empty:
            return None
        self._listing = listing
        files: dict[str, Recording] = {_file_of(run): run.recording for run in runs}
        return self._queue.submit(partial(_write, folder, files, listing, check))

    def _runs_to_keep(self) -> list[Run]:
        """Not a lesson's own, which the lesson makes again."""
        kept, size, shown = [], 0, self.model.runs.shown
        for run in sorted(self.model.runs, key=lambda run: (run not in shown, -run.number)):
            if run.numbered and run.recording.ended and run.recording.length:
                size += run.recording.nbytes
                kept += [run] * (size <= _MAX_BYTES)
        return kept


def _file_of(run: Run) -> str:
    return f"{run.number:06}-{run.version}.deviz"


def _write(folder: last_runs.LaunchFolder, *arguments: Any) -> None:
    with suppress(Cancelled):
        folder.write(*arguments)

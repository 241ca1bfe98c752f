"""The open experiment: running it, and keeping its tables up to date off the GUI thread."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from deviz.experiments.reports.report import Report
from deviz.experiments.reports.timing import duration
from deviz.experiments.running.plan import Cell, Plan, PlannedRun
from deviz.experiments.running.runner import run_planned
from deviz.experiments.running.store import ExperimentStore
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.reporting.tables import Table
from deviz.runs.batch import pool_for
from deviz.support.python_file import PythonFile

_LEAST_PAUSE = 0.7  # seconds between readings while runs come in; longer if reading is slow


class OpenExperiment:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.folder: Path | None = None
        self.report: Report | None = None
        self.table_name, self.published = "means", False
        self.tables: list[Table] = []
        self.complaint = ""  # why there is no table
        self.selected: Cell | None = None
        self.runner: Task | None = None
        self.pausing = self.lacks_workers = False
        self.seconds_left: float | None = None
        self.remark = ""  # on how a changed file was taken
        self._trusted: frozenset[PythonFile] = frozenset()
        self._stored = 0  # goes up whenever the store has changed
        self._reader: Task | None = None
        self._read: tuple[object, ...] = ()
        self._next_reading = 0.0
        model.frame.connect(self._on_frame)

    @property
    def is_reading(self) -> bool:
        return self.folder is not None and (
            self._reader is not None or self._read != self._wanted()
        )

    @property
    def status(self) -> str:
        report, running = self.report, self.runner is not None
        if report is None:
            return "Starting …" * running
        status = f"{report.folder.name}: {report.done:,} of {report.plan.size:,} runs"
        if not report.plan.size:
            status = f"{report.folder.name}: imported results"
        if count := len(report.failures):
            status += f", {count} cell{'s' * (count > 1)} stopped by an error"
        if running and self.lacks_workers:
            status += ", waiting for a worker to join the cluster …"
        elif running and self.pausing:
            status += ", pausing …"
        elif running and self.seconds_left is not None:
            status += f", about {duration(self.seconds_left)} left"
        return f"{status}. {self.remark}" if self.remark else status

    def open(self, folder: Path | None) -> None:
        if self.runner:
            raise ValueError("An experiment is running; pause it first.")
        self.folder, self.report, self.tables, self.selected = folder, None, [], None
        self.remark = ""
        self.changed()

    def trust(self, files: Iterable[PythonFile]) -> None:
        """Let these files run: the user has named them, or has read them and agreed."""
        self._trusted = self._trusted.union(files)

    def untrusted(self, files: Iterable[PythonFile]) -> list[PythonFile]:
        return [file for file in dict.fromkeys(files) if file not in self._trusted]

    def changed(self) -> None:
        self._stored += 1
        self._next_reading = 0.0

    def start(
        self, folder: Path, plan: Callable[[], Plan] | None, workers: int, scheduler: str
    ) -> None:
        """With no `plan`, resume the one in `folder`."""
        if folder != self.folder:
            self.open(None)

        def work(task: Task) -> None:
            made = plan() if plan else None
            self.trust(made.code if made else ())
            with (
                ExperimentStore.prepare(folder, made, extend=True)
                if made
                else ExperimentStore.open(folder) as store
            ):
                self.folder, self.remark = folder, " ".join(store.remarks)
                self.changed()
                pending = [job for job in store.pending() if not self.untrusted(job.spec.code)]
                self._run(
                    task, store, made.vouched(pending) if made else pending, workers, scheduler
                )

        self.pausing, self.lacks_workers, self.seconds_left = False, False, None
        self.runner = self.model.tasks.start("", work, lambda _: None)

    def choose_table(self, name: str, published: bool) -> None:
        self.table_name, self.published = name, published

    def select(self, cell: Cell | None) -> None:
        self.selected = cell or self.selected

    def pause(self) -> None:
        self.pausing = True

    def cancel(self) -> None:
        if self.runner:
            self.runner.cancel()

    def _run(
        self,
        task: Task,
        store: ExperimentStore,
        pending: list[PlannedRun],
        workers: int,
        scheduler: str,
    ) -> None:
        if not pending:
            return
        total, spent = sum(job.cell.budget for job in pending), 0
        first: tuple[float, int] | None = None  # the rate leaves out the start-up

        def on_stored(job: PlannedRun, _end: object) -> None:
            nonlocal spent, first
            spent += job.cell.budget
            self._stored += 1
            first = first or (time.monotonic(), spent)
            if (elapsed := time.monotonic() - first[0]) > 2:
                self.seconds_left = elapsed * (total - spent) / (spent - first[1])

        def poll(lacks_workers: bool) -> None:
            self.lacks_workers = lacks_workers
            task.progress(spent, total)

        with pool_for(min(workers, len(pending)), scheduler) as pool:
            run_planned(store, pending, pool, on_stored, poll, lambda: self.pausing)

    def _wanted(self) -> tuple[object, ...]:
        return (
            self.folder,
            self.table_name,
            self.published,
            self._stored * (self.table_name != "complexity"),
        )

    def _on_frame(self) -> None:
        if self.runner and self.runner.is_over:
            self.runner = None
            self.changed()
        wanted = self._wanted()
        if self._reader and self._reader.is_over:
            self._reader = None
        if self._reader and wanted[:3] != self._read[:3]:
            self._reader.cancel()
        due = wanted[:3] != self._read[:3] or time.monotonic() > self._next_reading
        if self.folder and not self._reader and wanted != self._read and due:
            self._read = wanted
            work = partial(_read, self.folder, self.table_name, self.published)
            title = "Timing the algorithms" * (self.table_name == "complexity")
            self._reader = self.model.tasks.start(
                title, work, partial(self._take, time.monotonic())
            )

    def _take(self, started: float, reading: Any) -> None:
        self.report, self.tables, self.complaint = reading
        now = time.monotonic()
        self._next_reading = now + max(_LEAST_PAUSE, 4 * (now - started)) * bool(self.runner)


def _read(folder: Path, name: str, published: bool, task: Task) -> tuple[Report, list[Table], str]:
    report = Report(folder)
    try:
        return report, report.tables(name, published, task.progress), ""
    except ValueError as error:
        return report, [], str(error)

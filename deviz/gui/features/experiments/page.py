"""The page's layout, and what its buttons do."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QProgressBar, QPushButton, QWidget

from deviz.experiments.exchange import exporting
from deviz.experiments.exchange.importing import Imported, import_results
from deviz.experiments.exchange.results import Hints
from deviz.experiments.running.plan import Cell, Plan
from deviz.experiments.running.request import ExperimentRequest
from deviz.experiments.running.store import ExperimentStore
from deviz.experiments.running.stored_request import request_for
from deviz.gui.features.experiments.charts import ChartsCard
from deviz.gui.features.experiments.dialogs import ImportDialog, ImportedDialog
from deviz.gui.features.experiments.open_experiment import OpenExperiment
from deviz.gui.features.experiments.plan_panel import PlanPanel
from deviz.gui.features.experiments.repeating import repeat
from deviz.gui.features.experiments.results import ResultsPanel
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, field, label, row, split
from deviz.gui.widgets.dialogs import FileChooser
from deviz.gui.widgets.hints_form import RESULT_FILES
from deviz.gui.widgets.stored_code_dialog import StoredCodeDialog
from deviz.lessons.lesson import LessonStep
from deviz.recording.recording import Recording
from deviz.reporting.tables import FORMATS
from deviz.support.files import as_file_name, csv_encoding, replacing
from deviz.support.folders import as_typed
from deviz.support.python_file import PythonFile

_TABLE_FILES = {"latex": "LaTeX (*.tex)", "markdown": "Markdown (*.md)", "csv": "CSV (*.csv)"}


class ExperimentsPage(QWidget):
    def __init__(self, model: Model, files: FileChooser, last_folder: str) -> None:
        super().__init__()
        self._model, self._files = model, files
        experiment = self.experiment = OpenExperiment(model)
        self.plan, self.results, self.charts = (
            PlanPanel(model, files),
            ResultsPanel(experiment),
            ChartsCard(experiment),
        )
        self.folder = field("Folder", str(_unused(Path(files.folder))))
        self.folder.setToolTip(
            "Where the runs are stored. A compatible plan adds to what is there."
        )
        self.start = self._button("Start", self._start, "primary")
        self.resume = self._button(
            "Resume", self._resume, tip="Do the open experiment's remaining runs"
        )
        self.pause = self._button(
            "Pause",
            experiment.pause,
            tip="Finish the runs under way, then stop",
        )
        self.cancel = self._button(
            "Cancel",
            experiment.cancel,
            tip="Stop at once; finished runs are kept",
        )
        self.progress, self.status = QProgressBar(textVisible=False), label(wrap=True)
        self.progress.setAccessibleName("Runs done")
        self.export, self.import_ = (
            self._button("Export", lambda: None),
            self._button("Import", lambda: None),
        )
        self.export.setMenu(self._export_menu())
        self.import_.setMenu(
            self._menu(
                {
                    "A file or a zip …": partial(self._ask_import, RESULT_FILES),
                    "A folder of CEC files or IOHprofiler data …": partial(self._ask_import, []),
                }
            )
        )
        for tool in (self.import_, self.export):
            self.results.tools.addWidget(tool)

        browse = self._button(
            "…", lambda: files.ask("Store the experiment in", [], self._use_folder)
        )
        browse.setAccessibleName("Choose the folder")
        side, stage = QWidget(), QWidget()
        column((self.plan, 1), row(label("Folder"), (self.folder, 1), browse), self.start, on=side)
        opener = self._button("Open …", self.ask_open)
        controls = row(
            opener, (self.status, 2), (self.progress, 1), self.resume, self.pause, self.cancel
        )
        tables = split(Qt.Orientation.Vertical, self.results, self.charts)
        tables.setSizes([5500, 4500])
        column(controls, (tables, 1), on=stage)
        whole = split(Qt.Orientation.Horizontal, side, stage)
        whole.setStretchFactor(1, 1)
        whole.setSizes([1, 9999])
        column(whole, on=self)
        self.results.run_chosen.connect(
            lambda *choice: model.messages.attempt(partial(self.open_run, *choice))
        )
        model.frame.connect(self._on_frame)
        if last_folder:  # to be resumed; a new plan still gets a folder of its own
            with suppress(ValueError, OSError):
                self._open(Path(last_folder))

    def propose(self, algorithms: list[str]) -> None:
        self.plan.paper.choose("")
        self.plan.algorithms.clear()
        self.plan.add_algorithms(algorithms)

    def propose_task(self, step: LessonStep) -> None:
        """In a folder of its own, so that it is not mixed with the user's experiment."""
        first, specs = step.runs[0], tuple(dict.fromkeys(run.recipe.spec for run in step.runs))
        dim, budget = str(first.problem.dim), str(first.budget)
        self.plan.show_request(
            ExperimentRequest(None, specs, step.experiment, dim, step.seeds, budget, first.seed)
        )
        self._use_folder(_unused(Path(self._files.folder)))

    def keep_plan(self) -> Callable[[], None]:
        """What puts the plan and its folder back as they are now."""
        folder = self.folder.text()
        try:
            request = self.plan.request()
        except ValueError:
            request = ExperimentRequest(
                None, None, self.plan.functions.currentText(), self.plan.dims.text()
            )
        is_unused = not Path(folder).exists()

        def put_back() -> None:
            self.plan.show_request(request)
            is_taken = is_unused and Path(folder).exists()  # by the task's experiment
            self.folder.setText(str(_unused(Path(folder).parent)) if is_taken else folder)

        return put_back

    def ask_open(self) -> None:
        self._files.ask("Open an experiment's folder", [], self.open)

    def open(self, folder: Path) -> None:
        self._open(folder)
        self._use_folder(folder)

    def _open(self, folder: Path) -> None:
        with ExperimentStore.open(folder) as store:  # refuses what is no experiment
            self.experiment.open(folder)
            if store.plan.cells:
                self.plan.show_request(request_for(store.plan))

    def _with_consent(self, files: Iterable[PythonFile], action: Callable[[], object]) -> None:
        """Do `action`, which runs `files`, once the user has agreed to that."""
        if not (unread := self.experiment.untrusted(files)):
            action()
            return

        def agreed() -> None:
            self.experiment.trust(unread)
            self._model.messages.attempt(action)

        dialog = StoredCodeDialog(
            self,
            "This needs the Python that is stored in the experiment.",
            unread,
            self._model.theme,
        )
        dialog.accepted.connect(agreed)
        dialog.open()

    def open_run(self, cell: Cell, place: str) -> None:
        """The run is computed again from its seed, and stops where it stopped then."""
        report = self.experiment.report
        if cell.imported or report is None:
            raise ValueError(
                "An imported run was made by another program, so it cannot be replayed."
            )
        number = report.samples[cell].run_at(place)
        job = report.plan.job(cell, number)

        def show(found: tuple[Recording, str]) -> None:
            self._model.begin(found[0])
            if found[1]:
                self._model.messages.warn(found[1])

        again = partial(repeat, report.folder, job)
        title = f"Repeating run {number}"
        self._with_consent(job.spec.code, lambda: self._model.tasks.start(title, again, show))

    def export_table(self, format_: str, path: Path) -> None:
        text = FORMATS[format_]([self.results.model.table]) + "\n"
        with replacing(path) as file:
            file.write(text.encode(csv_encoding([text]) if format_ == "csv" else "utf-8"))
        self._model.messages.tell(f"Saved {path}.")

    def export_runs(self, format_: str, path: Path) -> None:
        work = partial(exporting.export, self._open_folder, format_, path)
        self._model.tasks.start(
            "Exporting the runs",
            lambda task: work(task.progress),
            lambda _: self._model.messages.tell(f"Saved {path}."),
            writes=True,
        )

    def import_results(self, source: Path, hints: Hints) -> None:
        """Into the open experiment, or else into a new one in the folder that is named."""
        folder = self.experiment.folder or self._named_folder

        def imported(found: Imported) -> None:
            if self.experiment.folder is None and not self.experiment.runner:
                self.open(folder)
            self.experiment.changed()
            ImportedDialog(self, found.message()).open()

        work = partial(import_results, folder, [source], hints)
        self._model.tasks.start(
            f"Importing {source.name}", lambda task: work(task.progress), imported, writes=True
        )

    @property
    def _open_folder(self) -> Path:
        if self.experiment.folder is None:
            raise ValueError("Start or open an experiment first.")
        return self.experiment.folder

    @property
    def _named_folder(self) -> Path:
        if not self.folder.text().strip():
            raise ValueError("Name a folder for the experiment's runs.")
        return as_typed(Path(self.folder.text().strip()).expanduser())

    def _start(self) -> None:
        request = self.plan.request()
        self.plan.estimate_again()
        files = [code for own in request.own if (code := own.spec.code)]
        self._with_consent(files, partial(self._launch, lambda: request.plan()[0]))

    def _resume(self) -> None:
        report = self.experiment.report
        sources = sorted(report.plan.code, key=lambda file: file.path) if report else []
        self._with_consent(sources, partial(self._launch, None))

    def _launch(self, plan: Callable[[], Plan] | None) -> None:
        folder = self._named_folder if plan else self._open_folder
        self.experiment.start(
            folder, plan, self.plan.workers.value(), self.plan.scheduler.text().strip()
        )

    def _use_folder(self, folder: Path) -> None:
        self.folder.setText(str(folder))

    def _ask_import(self, kinds: list[str]) -> None:
        def ask_hints(source: Path) -> None:
            dialog = ImportDialog(
                self, f"Import {source.name}. Change these only if it leaves them open."
            )
            dialog.answered.connect(partial(self.import_results, source))
            dialog.open()

        self._files.ask("Import results", kinds, ask_hints)

    def _export_menu(self) -> QMenu:
        def table(format_: str) -> None:
            name = as_file_name(self.results.model.table.name)
            self._files.ask(
                "Export the table",
                [_TABLE_FILES[format_]],
                partial(self.export_table, format_),
                name,
            )

        def runs(format_: str) -> None:
            kinds = [_TABLE_FILES["csv"]] if format_ == "csv" else ["A new folder (*)"]
            self._files.ask(
                "Export the runs", kinds, partial(self.export_runs, format_), f"runs-{format_}"
            )

        return self._menu(
            {
                **{
                    f"This table as {kind.split()[0]} …": partial(table, f)
                    for f, kind in _TABLE_FILES.items()
                },
                "All runs as CEC files …": partial(runs, "cec"),
                "All runs as IOHprofiler data …": partial(runs, "ioh"),
                "All runs as a long CSV …": partial(runs, "csv"),
            }
        )

    def _menu(self, actions: Mapping[str, Callable[[], object]]) -> QMenu:
        menu = QMenu(self)
        for text, action in actions.items():
            menu.addAction(text, partial(self._model.messages.attempt, action))
        return menu

    def _button(
        self, text: str, action: Callable[[], object], kind: str = "", tip: str = ""
    ) -> QPushButton:
        return button(text, partial(self._model.messages.attempt, action), kind, tip)

    def _on_frame(self) -> None:
        if not self.isVisible():
            return
        experiment, report, running = (
            self.experiment,
            self.experiment.report,
            self.experiment.runner is not None,
        )
        self.start.setEnabled(self.plan.is_valid and not running)
        self.resume.setVisible(
            not running and report is not None and report.done < report.plan.size
        )
        self.pause.setEnabled(not experiment.pausing)
        for widget in (self.pause, self.cancel):
            widget.setVisible(running)
        self.export.setEnabled(report is not None)
        self.progress.setVisible(running or self.resume.isVisible())
        if report:
            self.progress.setValue(round(100 * report.done / max(report.plan.size, 1)))
        self.status.setText(experiment.status)


def _unused(parent: Path) -> Path:
    return next(
        path for k in itertools.count(1) if not (path := parent / f"experiment-{k}").exists()
    )

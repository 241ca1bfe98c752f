"""Opening, saving, importing and exporting. The slow parts run as tasks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from deviz.gui.features.feature import Feature
from deviz.gui.widgets.actions import Action
from deviz.lessons.reading import SUFFIXES
from deviz.problems.cec.importing import import_cec2015
from deviz.recording import comparison_file, export, run_file
from deviz.recording.comparison_file import Comparison
from deviz.recording.recording import Recording

MAX_RECENT = 8
_RUNS = "deviz runs (*.deviz)"


class Files(Feature):
    def install(self) -> None:
        context, requests = self.context, self.model.requests
        self.recent: list[str] = []
        self.ask, self.tell = context.files.ask, self.model.messages.tell
        context.preferences.add_attribute("recent", self, lambda paths: list(map(str, paths)))
        requests.file.connect(self._on_file)

        def for_run(title: str, use: Callable[[Recording], object], keys: str = "") -> Action:
            return Action(
                title, lambda: use(self.model.runs.required().recording), keys, self.has_run
            )

        kinds = ["Runs and lessons (*.deviz *.yaml *.yml)", "All files (*)"]
        context.actions.add(
            "files",
            Action("&Open …", lambda: self.ask("Open", kinds, requests.file.emit), "Ctrl+O"),
            Action("Open &recent", entries=self._recent_files),
            for_run("&Save run …", self.ask_save, "Ctrl+S"),
        )
        context.actions.add(
            "export",
            for_run("Export series as &CSV …", self.ask_export_series),
            for_run("Copy the &best point", lambda run: self.copy(export.best_point(run))),
            for_run("Copy as a co&mmand", lambda run: self.copy(export.command_line(run))),
            for_run("Copy as P&ython", lambda run: self.copy(export.python_lines(run))),
        )
        sources = [
            Action("From a &zip …", partial(self._ask_import_data, ["Zip files (*.zip)"])),
            Action("From a &folder …", partial(self._ask_import_data, [])),
        ]
        context.actions.add("import", Action("&Import CEC2015 data", entries=lambda: sources))

    def open(self, path: Path) -> None:
        def opened(recording: Recording | Comparison) -> None:
            self._note(path)
            if isinstance(recording, Comparison):
                self.model.requests.comparison.emit(recording)
                return
            self.model.begin(recording)

        self.model.tasks.start(
            f"Opening {path.name}", lambda task: comparison_file.load(path, task.progress), opened
        )

    def ask_save(self, recording: Recording) -> None:
        if not recording.ended:
            raise ValueError("The run is still being computed; wait for it, or stop it first.")
        self.ask("Save the run", [_RUNS], partial(self.save, recording), recording.setup.file_stem)

    def save(self, recording: Recording, path: Path) -> None:
        def saved(_: None) -> None:
            self._note(path)
            self.tell(f"Saved {path}.")

        self.model.tasks.start(
            f"Saving {path.name}",
            lambda task: run_file.save(recording, path, task.progress),
            saved,
            writes=True,
        )

    def ask_export_series(self, recording: Recording) -> None:
        def write(path: Path) -> None:
            self.model.tasks.start(
                f"Writing {path.name}",
                lambda task: export.write_csv(recording, path, task.progress),
                lambda _: self.tell(f"Saved {path}."),
                writes=True,
            )

        self.ask("Export the series", ["CSV (*.csv)"], write, recording.setup.file_stem)

    def copy(self, text: str) -> None:
        QApplication.clipboard().setText(text)
        self.tell(f"Copied: {text.strip().splitlines()[-1]}")

    def import_data(self, path: Path) -> None:
        def imported(_: Path) -> None:
            self.tell("CEC2015 now runs on the organisers' data.")
            next_run = self.model.next_run  # whose function may no longer run on stand-in data
            next_run.propose_function(next_run.function)

        self.model.tasks.start(
            "Checking the CEC2015 data",
            lambda task: import_cec2015(path, task.progress),
            imported,
            writes=True,
        )

    def _on_file(self, path: Path) -> None:
        if path.suffix.lower() not in (*SUFFIXES, ".py"):
            self.open(path)

    def _ask_import_data(self, kinds: list[str]) -> None:
        self.ask("Choose the organisers' CEC2015 data", kinds, self.import_data)

    def _recent_files(self) -> list[Action]:
        found = [Action(it.replace("&", "&&"), partial(self.open, Path(it))) for it in self.recent]
        return found or [Action("None yet", enabled=lambda: False)]

    def _note(self, path: Path) -> None:
        self.recent = list(dict.fromkeys([str(path.absolute()), *self.recent]))[:MAX_RECENT]

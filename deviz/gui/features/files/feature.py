"""Opening, saving, importing and exporting. The slow parts run as tasks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from platformdirs import user_documents_path
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from deviz.gui.features.animation.dialog import AnimationDialog
from deviz.gui.features.animation.export import AnimationExport, AnimationSettings
from deviz.gui.model.session import Session
from deviz.gui.plots import pictures
from deviz.gui.plots.card import Card
from deviz.problems.cec.importing import import_cec2015
from deviz.recording import export, run_file
from deviz.recording.recording import Recording
from deviz.support.files import as_file_name, check_writable

MAX_RECENT = 8
_RUNS = "deviz runs (*.deviz)"
_PNG_SCALE = 2  # sharp enough for a slide


class Documents:
    def __init__(self, parent: QWidget, session: Session, tell: Callable[[str], None]) -> None:
        self._parent, self._session, self.tell = parent, session, tell
        self.recent: list[str] = []
        self.experiment = ""  # the folder of the last one
        self.folder = str(
            documents if (documents := user_documents_path()).is_dir() else Path.home()
        )

    def ask_open(self, then: Callable[[Path], object]) -> None:
        self.ask("Open", ["Runs and lessons (*.deviz *.yaml *.yml)", "All files (*)"], then)

    def open(self, path: Path, then: Callable[[Recording], object]) -> None:
        def opened(recording: Recording) -> None:
            self._note(path)
            then(recording)

        self._session.start_task(
            f"Opening {path.name}", lambda task: run_file.load(path, task.progress), opened
        )

    def ask_save(self, recording: Recording) -> None:
        if not recording.ended:
            raise ValueError("The run is still being computed; wait for it, or stop it first.")
        self.ask("Save the run", [_RUNS], partial(self.save, recording), _stem(recording))

    def save(self, recording: Recording, path: Path) -> None:
        def saved(_: None) -> None:
            self._note(path)
            self.tell(f"Saved {path}.")

        self._session.start_task(
            f"Saving {path.name}", lambda task: run_file.save(recording, path, task.progress), saved
        )

    def ask_export_series(self, recording: Recording) -> None:
        def write(path: Path) -> None:
            self._session.start_task(
                f"Writing {path.name}",
                lambda task: export.write_csv(recording, path, task.progress),
                lambda _: self.tell(f"Saved {path}."),
            )

        self.ask("Export the series", ["CSV (*.csv)"], write, _stem(recording))

    def ask_export_plot(self, card: Card) -> None:
        name = card.accessibleName().lower().replace(" ", "-")
        self.ask(
            "Export the plot", ["PNG (*.png)", "SVG (*.svg)"], partial(self.export_plot, card), name
        )

    def export_plot(self, card: Card, path: Path) -> None:
        save = {".png": partial(pictures.save_png, scale=_PNG_SCALE), ".svg": pictures.save_svg}
        if path.suffix.lower() not in save:
            raise ValueError(f"Cannot write {path.name}: the name must end in .png or .svg.")
        with card.without_tools():
            save[path.suffix.lower()](card, path)  # type: ignore[operator]
        self.tell(f"Saved {path}.")

    def ask_export_animation(self) -> None:
        session = self._session
        name = _stem(session.shown[0].recording)
        dialog = AnimationDialog(self._parent, session)
        dialog.answered.connect(
            lambda shot: self.ask(
                "Export the animation", ["GIF (*.gif)"], partial(self.export_animation, shot), name
            )
        )
        dialog.open()

    def export_animation(self, shot: AnimationSettings, path: Path) -> None:
        check_writable(path)
        AnimationExport(self._session, shot, path, lambda: self.tell(f"Saved {path}."))

    def copy(self, text: str) -> None:
        QApplication.clipboard().setText(text)
        self.tell(f"Copied: {text.strip().splitlines()[-1]}")

    def ask_import_data(self, folder: bool, then: Callable[[], object]) -> None:
        kinds = [] if folder else ["Zip files (*.zip)"]
        self.ask(
            "Choose the organisers' CEC2015 data", kinds, lambda path: self.import_data(path, then)
        )

    def import_data(self, path: Path, then: Callable[[], object]) -> None:
        def imported(_: Path) -> None:
            self.tell("CEC2015 now runs on the organisers' data.")
            then()

        self._session.start_task(
            "Checking the CEC2015 data", lambda task: import_cec2015(path, task.progress), imported
        )

    def ask(
        self,
        title: str,
        kinds: list[str],
        then: Callable[[Path], object],
        name: str = "",
        on: QWidget | None = None,
    ) -> None:
        """Ask for a file to open, one to write if `name` is given, or with no kinds a folder."""
        dialog = QFileDialog(on or self._parent, title, self.folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(
            QFileDialog.FileMode.ExistingFile if kinds else QFileDialog.FileMode.Directory
        )
        dialog.setNameFilters(kinds)

        def use_suffix(kind: str) -> None:
            dialog.setDefaultSuffix(kind.partition("*.")[2].rstrip(")"))

        def chosen(path: str) -> None:
            self.folder = str(Path(path).parent)
            self._session.attempt(lambda: then(Path(path)))

        if name:
            dialog.setFileMode(QFileDialog.FileMode.AnyFile)
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.selectFile(name)
            use_suffix(kinds[0])
            dialog.filterSelected.connect(use_suffix)
        dialog.fileSelected.connect(chosen)
        dialog.open()

    def _note(self, path: Path) -> None:
        self.recent = list(dict.fromkeys([str(path.absolute()), *self.recent]))[:MAX_RECENT]


def _stem(recording: Recording) -> str:
    setup = recording.setup
    return as_file_name(
        f"{setup.recipe.id}-{setup.problem.id}-d{setup.problem.dim}-seed{setup.seed}"
    )

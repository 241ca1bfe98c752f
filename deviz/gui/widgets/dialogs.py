"""A dialog that checks its answer, one that shows a result, and the choice of a file."""

from collections.abc import Callable
from pathlib import Path

from platformdirs import user_documents_path
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QFileDialog, QWidget

from deviz.gui.model.messages import Messages
from deviz.gui.widgets.controls import button, column, label, row

_Buttons = QDialogButtonBox.StandardButton


class CheckedDialog(QDialog):
    """Stays open, with the cause, while `answer` raises ValueError."""

    answered = Signal(object)

    def __init__(self, parent: QWidget, title: str, verb: str, kept: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, not kept)
        self.complaint = label(kind="alert", wrap=True)
        self.buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Cancel)
        self.buttons.button(_Buttons.Ok).setText(verb)
        self.buttons.button(_Buttons.Ok).setDefault(True)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)

    def answer(self) -> object:
        raise NotImplementedError

    def _try(self) -> None:
        try:
            answer = self.answer()
        except ValueError as error:
            self.complaint.setText(str(error))
        else:
            self.answered.emit(answer)
            self.accept()


class ResultWindow(QDialog):
    """It blocks nothing, so that several results can stand side by side."""

    def __init__(
        self, parent: QWidget, title: str, verdict: str, about: str, body: QWidget,
        *buttons: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.verdict, note = label(verdict, "title", wrap=True), label(about, "note", wrap=True)
        for text in (self.verdict, note):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.copy = button(
            "Copy the verdict", lambda: QApplication.clipboard().setText(f"{verdict}\n{about}")
        )
        ending = row(*buttons, None, self.copy, button("Close", self.close))
        column(self.verdict, note, (body, 1), ending, on=self, margin=12, gap=8)

    def open_at(self, width: int, height: int) -> None:
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 40), min(height, room.height() - 60))
        self.show()

    @classmethod
    def close_all(cls, parent: QWidget) -> None:
        for window in parent.findChildren(cls):
            window.close()


class FileChooser:
    def __init__(self, parent: QWidget, messages: Messages) -> None:
        self._parent, self._messages = parent, messages
        documents = user_documents_path()
        self.folder = str(documents if documents.is_dir() else Path.home())  # the last one used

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
            self._messages.attempt(lambda: then(Path(path)))

        if name:
            dialog.setFileMode(QFileDialog.FileMode.AnyFile)
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.selectFile(name)
            use_suffix(kinds[0])
            dialog.filterSelected.connect(use_suffix)
        dialog.fileSelected.connect(chosen)
        dialog.open()

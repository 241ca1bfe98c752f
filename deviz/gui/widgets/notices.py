"""Messages and the progress of long work, above the plots and never in the way."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFrame, QMessageBox, QProgressBar, QWidget

from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, label, row
from deviz.support.errors import apology, describe, details

_NEWS_MS = 6000
_MAX_CHARACTERS = 600


class Notices(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self.failure = ""
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._banner = QFrame()
        self._details = ""
        self.copy = button("Copy details", self._copy_details, tip="For a bug report.")
        self._accept: Callable[[], object] = self.dismiss
        self.offered = button("", self._take_offer)
        row(
            (self.text, 1),
            self.offered,
            self.copy,
            button("Dismiss", self.dismiss),
            on=self._banner,
            margin=6,
        )
        self._layout = column(self._banner, on=self)
        self._rows: dict[Task, tuple[QFrame, QProgressBar]] = {}
        self._timer = QTimer(self, singleShot=True, interval=_NEWS_MS)
        self._timer.timeout.connect(self.dismiss)
        self.dismiss()
        messages = model.messages
        messages.told.connect(self.tell)
        messages.warned.connect(self.warn)
        messages.failed.connect(self.fail)
        messages.crashed.connect(self.report)
        messages.offered.connect(self.offer)
        messages.outdated.connect(self.dismiss)
        model.frame.connect(self._refresh)

    def fail(self, message: str) -> None:
        self.warn(message)
        self.failure = message

    def report(self, error: BaseException) -> None:
        """An error that nothing expected: the user sees a sentence, and the log has the rest."""
        self.fail(apology(error))
        self._details = details(error)
        self.copy.setText("Copy details")
        self.copy.show()
        self.show()  # the error may be one that keeps frames from being drawn

    def warn(self, message: str) -> None:
        """It stays until it is dismissed."""
        self._show(message, "warning")
        self._timer.stop()

    def tell(self, message: str) -> None:
        self._show(message, "card")
        self.failure = ""
        self._timer.start()

    def offer(self, message: str, verb: str, accept: Callable[[], object]) -> None:
        self._show(message, "card")
        self._timer.stop()
        self._accept = accept
        self.offered.setText(verb)
        self.offered.show()

    def _take_offer(self) -> None:
        self.dismiss()
        self._model.messages.attempt(self._accept)

    def dismiss(self) -> None:
        self.failure = ""
        self._banner.hide()

    def _copy_details(self) -> None:
        QApplication.clipboard().setText(self._details)
        self.copy.setText("Copied")

    def _show(self, message: str, kind: str) -> None:
        self.copy.hide()
        self.offered.hide()
        self.text.setText(message[:_MAX_CHARACTERS])
        self._banner.setProperty("kind", kind)
        self._banner.style().polish(self._banner)
        self._banner.show()

    def _refresh(self) -> None:
        tasks = [task for task in self._model.tasks if task.title]
        for task in [task for task in self._rows if task not in tasks]:
            self._rows.pop(task)[0].deleteLater()
        for task in tasks:
            if task not in self._rows:
                frame, bar = QFrame(), QProgressBar(textVisible=False)
                frame.setProperty("kind", "card")
                bar.setAccessibleName(task.title)
                row(
                    label(task.title[:80]),
                    (bar, 1),
                    button("Cancel", task.cancel),
                    on=frame,
                    margin=6,
                )
                self._layout.addWidget(frame)
                self._rows[task] = frame, bar
            self._rows[task][1].setValue(round(100 * task.share_done))
        self.setVisible(bool(tasks) or not self._banner.isHidden())


def show_fatal(error: BaseException) -> None:
    """For an error that leaves no window to show it in."""
    box = QMessageBox(QMessageBox.Icon.Critical, "deviz", "deviz could not start.")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(describe(error)[:_MAX_CHARACTERS])
    box.addButton(QMessageBox.StandardButton.Close)
    copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.disconnect()  # or it would close the box, and X11's clipboard ends with us
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details(error)))
    box.exec()

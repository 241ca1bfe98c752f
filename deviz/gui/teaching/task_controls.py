"""A task's buttons, and the field for an answer in the student's own words."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QPlainTextEdit, QProgressBar, QSizePolicy, QWidget

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.requests import ActionId
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.controls import button, column, restyle, row

_ANSWER_LINES = 4


class TaskControls(QWidget):
    def __init__(self, model: Model, progress: LessonProgress) -> None:
        super().__init__()
        self._progress, self._work, self._changed = progress, progress.work, ChangeDetector()
        work = progress.work
        self.answer = QPlainTextEdit(tabChangesFocus=True, placeholderText="Your answer")
        self.answer.setAccessibleName("Your answer")
        self.answer.setFixedHeight((_ANSWER_LINES + 1) * self.fontMetrics().lineSpacing())
        self.answer.textChanged.connect(lambda: work.write_text(self.answer.toPlainText()))
        self.check = button("Check", lambda: model.messages.attempt(work.toggle_check), tip="F9")
        self.hint = button("Hint", work.uncover_hint)
        self.solution = button("Solution", work.uncover_solution)
        self.solution.installEventFilter(self)
        self.experiment = button(
            "Open the experiment",
            lambda: model.requests.action.emit(ActionId.TASK_EXPERIMENT),
            "primary",
        )
        for each in (self.check, self.hint, self.solution):
            each.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Preferred)
        buttons = row(self.check, self.hint, self.solution, gap=4)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Checking")
        column(self.answer, self.experiment, self._bar, buttons, on=self)
        model.frame.connect(self._refresh)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Solution comes up where a choice was, so a double-click on that would open it."""
        return event.type() == QEvent.Type.MouseButtonDblClick

    def _refresh(self) -> None:
        step, work = self._progress.step, self._work
        self._bar.setVisible(work.is_checking)
        self._bar.setValue(round(100 * work.check_share))
        if step is None or not self._changed("task", step, work.news):
            return
        if self.answer.toPlainText() != work.answer.text:
            self.answer.setPlainText(work.answer.text)
        self.answer.setVisible(bool(step.ask))
        self.experiment.setVisible(bool(step.experiment))
        self.check.setVisible(step.is_checked)
        self.check.setText("Stop" if work.is_checking else "Check")
        restyle(self.check, "" if work.answer.met else "primary")
        self.hint.setVisible(bool(step.hints))
        self.hint.setEnabled(work.hints_shown < len(step.hints))
        self.solution.setVisible(step.has_solution)
        self.solution.setEnabled(not work.shows_solution)

"""A lesson's step in words, with its question and the way on."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QSizePolicy

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.teaching.lesson_text import LETTERS, step_html
from deviz.gui.teaching.task_controls import TaskControls
from deviz.gui.widgets.controls import button, column, label, restyle, row, shrink_to_fit
from deviz.gui.widgets.rich_text import RichText
from deviz.lessons.lesson import LessonStep


class LessonPanel(QFrame):
    def __init__(
        self,
        model: Model,
        progress: LessonProgress,
        projected: bool = False,
    ) -> None:
        """Projected text shrinks to fit, as nobody can scroll."""
        super().__init__()
        self._model, self._progress, self._projected = model, progress, projected
        self._changed, self._follows = ChangeDetector(), False
        self.setProperty("kind", "card")
        self.setAccessibleName("Lesson")
        # Three buttons must fit in a row, even beside the rule editor on a small screen.
        self.setStyleSheet("QPushButton { padding-left: 4px; padding-right: 4px; }")
        self.heading = label(kind="note", wrap=True)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress through the lesson")
        self.text = RichText("Lesson text")
        self.text.setProperty("kind", "plain")
        self.text.document().setDocumentMargin(0)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus if projected else Qt.FocusPolicy.TabFocus)
        self.text.anchorClicked.connect(lambda link: progress.reveal(int(link.toString())))
        self.choices = [self._choice(place) for place in range(len(LETTERS))]
        self.task = TaskControls(model, progress)
        self.back = button("Back", lambda: progress.turn(-1), tip="Page Up")
        self.again = button(
            "Again", lambda: model.messages.attempt(lambda: progress.go_to(progress.index)),
            tip="Set this step up afresh",
        )  # fmt: skip
        self.on = button("Next", lambda: progress.turn(1), "primary", "Page Down")
        self.on.setMinimumHeight(2 * self.fontMetrics().height())
        self.leave = button("Leave", progress.end, tip="Leave the lesson")
        column(
            row((self.heading, 1), self.leave), self._bar, (self.text, 1), row(*self.choices),
            self.task, row(self.back, self.again, (self.on, 1), gap=2), on=self, margin=12, gap=8,
        )  # fmt: skip
        for widget in (self.back, self.again, self.on, self.leave) if projected else ():
            widget.hide()
        model.frame.connect(self._refresh)

    def _choice(self, place: int) -> QPushButton:
        widget = button(LETTERS[place], partial(self._progress.reveal, place))
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return widget

    def _refresh(self) -> None:
        progress, lesson, step = self._progress, self._progress.lesson, self._progress.step
        asks = step and progress.revealed and (step.task or step.ask)
        self.task.setVisible(bool(asks) and not self._projected)
        shown = step, progress.revealed, progress.work.news, self._model.theme, self.text.size()
        if not (lesson and step and self.isVisible() and self._changed("step", shown)):
            return
        self.heading.setText(
            f"{lesson.title[:100]} ·\xa0{progress.index + 1}\xa0of\xa0{len(lesson.steps)}"
        )
        self._bar.setRange(0, len(lesson.steps))
        self._bar.setValue(progress.index + 1)
        choices = step.question.choices if step.question and not progress.revealed else ()
        for place, widget in enumerate(self.choices):
            widget.setVisible(place < len(choices) and not self._projected)
            widget.setAccessibleName(f"{LETTERS[place]}: {''.join(choices[place : place + 1])}")
        self.back.setEnabled(progress.index > 0)
        onward = "Next" if not progress.is_last else "Next lesson" if progress.sequel else "Finish"
        self.on.setText(onward if progress.revealed else "Show me")
        restyle(self.on, "" if progress.can_check and not progress.work.answer.met else "primary")
        size = self.text.fontInfo().pixelSize()
        if self._projected:
            shrink_to_fit(self.text, size, self._write)
        else:
            self._write(size + 2)
        self._scroll(step)

    def _write(self, size: int) -> None:
        self.text.show_html(step_html(self._progress, self._model.theme, size))

    def _scroll(self, step: LessonStep) -> None:
        """Scroll to what has just come up, with its beginning in sight."""
        progress, work, bar = self._progress, self._progress.work, self.text.verticalScrollBar()
        if self._changed("news", step, progress.revealed, work.news):
            self._follows = work.has_news or bool(step.question and progress.revealed)
            bar.setValue(0)
        if self._follows:
            bar.setValue(bar.maximum())
            if not work.has_news and step.question:
                found = self.text.document().find(step.question.answer.splitlines()[0])
                top = self.text.cursorRect(QTextCursor(found.block())).top()
                bar.setValue(bar.value() + min(top - 3 * self.fontMetrics().lineSpacing(), 0))

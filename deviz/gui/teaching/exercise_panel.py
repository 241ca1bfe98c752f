"""A lesson's exercise: the function to fill in, and how it does on the worked cases."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QFrame, QSizePolicy

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.controls import button, column, label, row, shrink_to_fit
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.lessons.exercises import Exercise


class ExercisePanel(QFrame):
    """The editor and the worked cases. It shows itself in steps that have an exercise."""

    def __init__(self, model: Model, progress: LessonProgress, projected: bool = False) -> None:
        super().__init__()
        self._model, self._progress, self._work = model, progress, progress.work
        self._projected, self._changed = projected, ChangeDetector()
        self.setProperty("kind", "card")
        self.setAccessibleName("Exercise")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.code, self.result = CodeEdit("Your function", model.theme), RichText("Worked cases")
        self.result.setProperty("kind", "plain")
        self.result.document().setDocumentMargin(0)
        self.reset = button("Start over", self._start_over, "link", "Ctrl+Z takes this back")
        heading = row(label("Your function", "title"), None, self.reset)
        column(heading, (self.code, 2), (self.result, 1), on=self, margin=8, gap=4)
        if projected:  # the clicker's keys must not land in the text
            self.code.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            self.result.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.reset.hide()
        self.code.edited.connect(self._on_edit)
        escape = QShortcut(Qt.Key.Key_Escape, self.code, self._escape)
        escape.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.hide()
        model.frame.connect(self._refresh)

    @property
    def _exercise(self) -> Exercise | None:
        step = self._progress.step
        return step.exercise if step and self._progress.revealed else None

    def _on_edit(self) -> None:
        if self._exercise:
            self._work.write_code(self.code.text)

    def _start_over(self) -> None:
        if self._exercise:
            self.code.replace_text(self._exercise.template)

    def _escape(self) -> None:
        """Stop a check, or else hand the keys back to the window."""
        if self._work.is_checking:
            self._work.stop_check()
        else:
            self.code.clearFocus()

    def _refresh(self) -> None:
        exercise, work, theme = self._exercise, self._work, self._model.theme
        self.setVisible(exercise is not None)
        if exercise is None:
            return
        if self._changed("step", self._progress.step) or self.code.text != work.code:
            self.code.setPlainText(work.code)
            self.code.go_to(work.code.count("\n"))
        if self._changed("theme", theme):
            self.code.apply_theme(theme)
        if self._changed("line", work.feedback):
            self.code.mark(work.feedback.line if work.feedback else None)
        shown = exercise, work.feedback, work.shows_solution, theme, self.result.size()
        if self._changed("result", shown):
            size = self.result.fontInfo().pixelSize()
            if self._projected:
                shrink_to_fit(self.result, size, lambda size: self._write(exercise, size))
            else:
                self._write(exercise, size)

    def _write(self, exercise: Exercise, size: int) -> None:
        theme, feedback, case = self._model.theme, self._work.feedback, exercise.cases[1]
        blocks = []
        if self._work.shows_solution:
            blocks += [paragraph("A solution", theme.accent, True), self._as_code(exercise.body)]
        if feedback:
            colour = theme.series[2] if feedback.met else theme.alert
            details, _, given = feedback.details.partition("\nIt was given:\n")
            blocks += [paragraph(feedback.headline, colour, bold=True), paragraph(details)]
            if feedback.printed:
                blocks += [paragraph("It printed:", theme.muted), self._as_code(feedback.printed)]
            blocks += [paragraph(_given(given), theme.muted)] * bool(given)
        elif not blocks:
            blocks += [
                paragraph(f"One of the {len(exercise.cases)} worked cases", theme.accent, True),
                paragraph(_given(case.arguments), theme.muted),
                paragraph(f"It should return {case.result}. {case.working}"),
            ]
        self.result.setHtml(f'<div style="font-size:{size}px">{"".join(blocks)}</div>')

    def _as_code(self, text: str) -> str:
        look = f"margin:3px 0;white-space:pre-wrap;font-family:'{self.code.font().family()}'"
        return f'<p style="{look}">{html.escape(text)}</p>'


def _given(arguments: str) -> str:
    return f"Given {'; '.join(arguments.splitlines())}"

"""A lesson's task above the page, so that it can be read while its experiment runs."""

from PySide6.QtWidgets import QFrame

from deviz.gui.features.feature import Context
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.widgets.controls import button, column, row
from deviz.gui.widgets.rich_text import RichText, paragraph

_MAX_LINES = 7


class TaskStrip(QFrame):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._changed = context, ChangeDetector()
        self.setProperty("kind", "card")
        self.text = RichText("The lesson's task")
        self.text.setProperty("kind", "plain")
        self.text.document().setDocumentMargin(0)
        self.back = button("Back to the lesson", context.layout.show_runs, tip="Ctrl+E")
        row((self.text, 1), column(self.back, None), on=self, margin=8, gap=12)
        self.hide()
        context.model.frame.connect(self._refresh)

    def _refresh(self) -> None:
        step, theme = self._context.progress.step, self._context.model.theme
        self.setVisible(bool(step and step.experiment))
        if step and self.isVisible() and self._changed("task", step, theme, self.text.width()):
            lines = f"{step.task}\n{step.ask}".splitlines()
            self.text.show_html(
                paragraph(step.title, theme.accent, bold=True), *map(paragraph, filter(None, lines))
            )
            most = _MAX_LINES * self.fontMetrics().lineSpacing()
            self.setFixedHeight(min(round(self.text.document().size().height()), most) + 22)

"""What the editor understood, so that a misreading shows before the run."""

from html import escape

from PySide6.QtWidgets import QFrame

from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import column, label
from deviz.gui.widgets.rich_text import RichText
from deviz.problems.formula.printing import HTML
from deviz.problems.formula.reading import reading_of
from deviz.problems.problem import Problem


class AsRead(QFrame):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self.setProperty("kind", "card")
        self.text = RichText("The function as it was read")
        self.text.setProperty("kind", "plain")
        self.text.document().setDocumentMargin(1)
        column(label("Read as", "title"), (self.text, 1), on=self, margin=8, gap=0)
        self.setMinimumHeight(9 * self.fontMetrics().height())

    def show_problem(self, problem: Problem | None) -> None:
        if problem is None:
            self.text.show_html(_line("Nothing yet.", f"color: {self._model.theme.muted}"))
            return
        theme, reading = self._model.theme, reading_of(problem, HTML)
        formulas = [reading.formula or escape(problem.name)]
        formulas += [f"subject to {each}" for each in reading.constraints]
        self.text.show_html(
            *(_line(each, "font-size: x-large") for each in formulas),
            _line(escape(f"{reading.variables}; {reading.box}"), f"color: {theme.muted}"),
            *(_line(escape(note), f"color: {theme.alert}") for note in reading.notes),
        )


def _line(html: str, style: str) -> str:
    return f'<p style="margin: 3px 0; {style}">{html}</p>'

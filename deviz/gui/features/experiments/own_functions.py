"""The plan's list of formulas and Python functions."""

from PySide6.QtWidgets import QListWidget, QWidget

from deviz.experiments.running.own_specs import OwnSpec, own_problem
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, label, row


class OwnFunctions(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.sources: list[OwnSpec] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Your functions")
        self.list.setFixedHeight(4 * self.fontMetrics().height())
        self.add = button(
            "Add …",
            lambda: model.requests.function.emit(
                lambda problem: self.show_sources([*self.sources, own_problem(problem)])
            ),
            tip="A formula, or a function in a Python file",
        )
        self.remove = button("Remove", self._remove)
        column(row(label("Your functions"), None, self.add, self.remove), self.list, on=self)
        self.show_sources([])

    def show_sources(self, sources: list[OwnSpec]) -> None:
        self.sources = list(dict.fromkeys(sources))
        self.list.clear()
        self.list.addItems([source.label for source in self.sources])
        self.list.setVisible(bool(sources))
        self.remove.setEnabled(bool(sources))

    def _remove(self) -> None:
        place = max(self.list.currentRow(), 0)
        self.show_sources(self.sources[:place] + self.sources[place + 1 :])

"""The runs so far: one is current, and ticked ones are compared with it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.requests import ActionId
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.actions import RUN_MENU, ActionTable
from deviz.gui.widgets.controls import button, column, label, row, tooltip
from deviz.gui.widgets.icons import icon


class RunsPanel(QWidget):
    def __init__(self, model: Model, actions: ActionTable) -> None:
        super().__init__()
        self._model, self._actions = model, actions
        self._changed = ChangeDetector()
        self._listed: list[Run] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Runs so far")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.list.customContextMenuRequested.connect(
            lambda at: actions.menus[RUN_MENU].popup(self.list.mapToGlobal(at))
        )
        self.list.itemChanged.connect(self._on_tick)
        self.list.itemClicked.connect(self._on_choice)
        self.list.itemActivated.connect(self._on_choice)
        self.compare = button(
            "Compare with", lambda: None, tip="Run another algorithm on the same seed"
        )
        self._just_ticked = False
        column(row(label("Runs", "title"), None, self.compare), (self.list, 1), on=self)
        model.frame.connect(self._refresh)

    def _refresh(self) -> None:
        model = self._model
        self._just_ticked = False
        entries = [(run.key, run.compared, run is model.runs.current) for run in model.runs]
        if not self._changed("runs", entries, model.theme):
            return
        self.compare.setMenu(
            self._actions.menus[ActionId.COMPARE_WITH]
        )  # made after all the features
        self.compare.setEnabled(bool(model.runs.current))
        self.list.blockSignals(True)
        if self._changed("listed", [run.key for run in model.runs]):
            self._listed = list(model.runs)
            self.list.clear()
            self.list.addItems(
                [f"{run.label}\n{run.recording.setup.where}" for run in self._listed]
            )
        for place, run in enumerate(self._listed):
            item = self.list.item(place)
            item.setCheckState(Qt.CheckState.Checked if run.compared else Qt.CheckState.Unchecked)
            item.setIcon(
                icon("dot", model.colour(run) if run in model.runs.shown else model.theme.border)
            )
            item.setToolTip(tooltip(*item.text().split("\n"), "Tick it to keep it in the plots."))
            if run is model.runs.current:
                self.list.setCurrentItem(item)
        self.list.blockSignals(False)

    def _on_tick(self, item: QListWidgetItem) -> None:
        self._just_ticked = True  # the same click must not also make it the current run
        run, ticked = self._listed[self.list.row(item)], item.checkState() == Qt.CheckState.Checked
        self._attempt(lambda: self._model.runs.compare(run, ticked))

    def _on_choice(self, item: QListWidgetItem) -> None:
        if not self._just_ticked:
            self._attempt(lambda: self._model.runs.select(self._listed[self.list.row(item)]))

    def _attempt(self, change: Callable[[], None]) -> None:
        self._model.messages.attempt(change)
        self._changed("runs", None)

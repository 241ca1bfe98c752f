"""The runs so far: one is current, and ticked ones are compared with it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QWidget

from deviz.gui.model.session import Run, Session
from deviz.gui.plots.card import ChangeDetector
from deviz.gui.widgets.controls import button, column, label, row, tooltip
from deviz.gui.widgets.icons import icon


class RunsPanel(QWidget):
    def __init__(self, session: Session, compare_menu: QMenu, run_menu: QMenu) -> None:
        super().__init__()
        self._session = session
        self._changed = ChangeDetector()
        self._listed: list[Run] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Runs so far")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.list.customContextMenuRequested.connect(
            lambda at: run_menu.popup(self.list.mapToGlobal(at))
        )
        self.list.itemChanged.connect(self._on_tick)
        self.list.itemClicked.connect(self._on_choice)
        self.list.itemActivated.connect(self._on_choice)
        self.compare = button(
            "Compare with", lambda: None, tip="Run another algorithm on the same seed"
        )
        self.compare.setMenu(compare_menu)
        self._just_ticked = False
        column(row(label("Runs", "title"), None, self.compare), (self.list, 1), on=self)
        session.frame.connect(self._refresh)

    def _refresh(self) -> None:
        session = self._session
        self._just_ticked = False
        entries = [(run.number, run.compared, run is session.current) for run in session.runs]
        if not self._changed("runs", entries, session.theme):
            return
        self.compare.setEnabled(bool(session.current))
        self.list.blockSignals(True)
        if self._listed != session.runs:
            self._listed = list(session.runs)
            self.list.clear()
            self.list.addItems(
                [f"{run.label}\n{run.recording.setup.where}" for run in self._listed]
            )
        for place, run in enumerate(self._listed):
            item = self.list.item(place)
            item.setCheckState(Qt.CheckState.Checked if run.compared else Qt.CheckState.Unchecked)
            item.setIcon(
                icon("dot", session.colour(run) if run in session.shown else session.theme.border)
            )
            item.setToolTip(tooltip(*item.text().split("\n"), "Tick it to keep it in the plots."))
            if run is session.current:
                self.list.setCurrentItem(item)
        self.list.blockSignals(False)

    def _on_tick(self, item: QListWidgetItem) -> None:
        self._just_ticked = True  # the same click must not also make it the current run
        run, ticked = self._listed[self.list.row(item)], item.checkState() == Qt.CheckState.Checked
        self._attempt(lambda: self._session.compare(run, ticked))

    def _on_choice(self, item: QListWidgetItem) -> None:
        if not self._just_ticked:
            self._attempt(lambda: self._session.select(self._listed[self.list.row(item)]))

    def _attempt(self, change: Callable[[], None]) -> None:
        self._session.attempt(change)
        self._changed("runs", None)

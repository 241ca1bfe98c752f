"""The table of results, with the choice of analysis."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QFrame, QMenu, QTableView

from deviz.experiments.reports.report import TABLES
from deviz.gui.features.experiments.open_experiment import OpenExperiment
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.widgets.array_table import ROOT, Index
from deviz.gui.widgets.controls import Choice, column, label, row
from deviz.reporting.tables import Table

_EMPTY = Table("", "", (), ())
_MOST_STOPS = 3
_Role = Qt.ItemDataRole


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = _EMPTY

    def show_table(self, table: Table) -> None:
        """Keeps the selection and the scroll position while only the entries change."""
        if (table.name, table.columns, len(table.rows)) == (
            self.table.name,
            self.table.columns,
            self.rowCount(),
        ):
            self.table = table
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
        else:
            self.beginResetModel()
            self.table = table
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.table.heading(section) if wanted and section < self.columnCount() else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == _Role.DisplayRole:
            return self.table.text(index.row(), index.column())
        if role == _Role.FontRole and (index.row(), index.column()) in self.table.bold:
            font = QFont()
            font.setBold(True)
            return font
        return None


class ResultsPanel(QFrame):
    run_chosen = Signal(object, str)  # a cell, and "best", "median" or "worst"

    def __init__(self, experiment: OpenExperiment) -> None:
        super().__init__()
        self._experiment, self._changed = experiment, ChangeDetector()
        self.setProperty("kind", "card")
        self.analysis = Choice("Analysis", [(title, name) for name, title in TABLES.items()])
        self.page = Choice("Suite and dimension")
        self.page.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.published = QCheckBox("Beside the published")
        self.model = TableModel()
        self.view, self.totals = self._new_view("Results"), self._new_view("Totals")
        self.view.setAlternatingRowColors(True)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.totals.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.totals.horizontalHeader().hide()
        self.totals.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.totals.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.totals.setFixedHeight(self.totals.verticalHeader().defaultSectionSize() + 4)
        self.totals.hide()
        self.view.horizontalHeader().sectionResized.connect(
            lambda place, _, width: self.totals.setColumnWidth(place, width)
        )
        self.view.selectionModel().currentChanged.connect(self._select)
        self.view.activated.connect(self._offer_runs)
        self.view.doubleClicked.connect(self._offer_runs)
        self.menu = QMenu(self)
        for place in ("best", "median", "worst"):
            self.menu.addAction(f"Open the {place} run", partial(self._choose, place))
        self.notes = label(kind="note", wrap=True)
        self.stops = label(kind="alert", wrap=True)
        self.stops.hide()
        self._stops: list[str] = []
        self.tools = row(self.analysis, self.page, self.published, None)
        column(
            self.tools,
            (column((self.view, 1), self.totals, gap=2), 1),
            self.notes,
            self.stops,
            on=self,
            margin=8,
        )
        experiment.model.frame.connect(self._on_frame)

    def _new_view(self, name: str) -> QTableView:
        view = QTableView()
        view.setModel(self.model)
        view.setAccessibleName(name)
        view.setShowGrid(False)
        view.setTabKeyNavigation(False)
        view.setWordWrap(False)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        view.horizontalHeader().setResizeContentsPrecision(0)  # the visible rows alone
        return view

    def _pin_totals(self, table: Table) -> None:
        """Below the rows that scroll, so that they are always in sight."""
        self.totals.setVisible(table.has_totals)
        last = len(table.rows) - 1
        for place in range(len(table.rows)) if table.has_totals else ():
            self.view.setRowHidden(place, place == last)
            self.totals.setRowHidden(place, place != last)
        for place in range(len(table.columns)):
            self.totals.setColumnWidth(place, self.view.columnWidth(place))

    def _on_frame(self) -> None:
        experiment = self._experiment
        experiment.choose_table(self.analysis.currentData(), self.published.isChecked())
        self.published.setVisible(experiment.table_name in ("errors", "ranks", "clusters"))
        if self._changed("pages", [(table.title, table.name) for table in experiment.tables]):
            self.page.offer((table.title, table.name) for table in experiment.tables)
            self.page.setVisible(experiment.table_name == "means" and bool(experiment.tables))
        table = experiment.tables[self.page.currentIndex()] if experiment.tables else _EMPTY
        if table is not self.model.table:
            self.model.show_table(table)
            self.view.resizeColumnsToContents()
            for place in range(len(table.columns)):
                self.view.setColumnWidth(place, self.view.columnWidth(place) + 14)
            self._pin_totals(table)
            self._stops = experiment.report.stops if experiment.report else []
            self.stops.setText("\n".join(self._stops[:_MOST_STOPS]))
            self.stops.setVisible(bool(self._stops))
        self.totals.horizontalHeader().setOffset(self.view.horizontalHeader().offset())
        self.notes.setText(self._notes(table))

    def _notes(self, table: Table) -> str:
        if self._experiment.folder is None:
            return "Start the plan on the left, or open an experiment's folder."
        if not table.rows:
            return (
                "Reading …"
                if self._experiment.is_reading
                else self._experiment.complaint or "This analysis has no results here."
            )
        hint = ["Double-click a cell to open one of its runs."] * bool(table.links)
        notes = [note for note in table.footnotes if note not in self._stops]
        return " ".join([*notes[:5], *hint])

    def _select(self, index: QModelIndex) -> None:
        self._experiment.select(self.model.table.cell_at(index.row(), max(index.column(), 1)))

    def _offer_runs(self, index: QModelIndex) -> None:
        if cell := self.model.table.cell_at(index.row(), index.column()):
            self._experiment.select(cell)
            corner = self.view.visualRect(index).bottomLeft() + QPoint(8, 0)
            self.menu.popup(self.view.viewport().mapToGlobal(corner))

    def _choose(self, place: str) -> None:
        self.run_chosen.emit(self._experiment.selected, place)

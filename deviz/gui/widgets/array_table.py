"""Named arrays as a sortable table."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from deviz.gui.widgets.numbers import number
from deviz.numerics import Array

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class Columns(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: dict[str, Array] = {}
        self.order = np.zeros(0, int)
        self._sorting = 0, Qt.SortOrder.AscendingOrder

    def show_columns(self, columns: dict[str, Array]) -> None:
        self.beginResetModel()
        self.columns, self._names = columns, list(columns)
        column, direction = self._sorting
        key = (
            columns[self._names[column if column < len(columns) else 0]] if columns else np.zeros(0)
        )
        self.order = np.argsort(key, kind="stable")[
            :: 1 if direction == Qt.SortOrder.AscendingOrder else -1
        ]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.show_columns(self.columns)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self._names[section] if wanted and section < len(self.columns) else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        value = self.columns[self._names[index.column()]][self.order[index.row()]]
        if not isinstance(value, float):
            return str(value)
        digits = 17 if role == Qt.ItemDataRole.ToolTipRole else 4
        return "" if np.isnan(value) else number(value, digits)


class ArrayTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.columns = Columns()
        self.setModel(self.columns)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("−0.0001234  ")
        )
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def show_columns(self, columns: dict[str, Array]) -> None:
        positions = [
            (bar, bar.value()) for bar in (self.verticalScrollBar(), self.horizontalScrollBar())
        ]
        self.columns.show_columns(columns)
        for place, (name, values) in enumerate(columns.items()):
            if values.dtype.kind != "f":
                widest = max([name, *map(str, np.unique(values)[-8:])], key=len)
                self.setColumnWidth(place, self.fontMetrics().horizontalAdvance(widest) + 26)
        for bar, position in positions:
            bar.setValue(position)

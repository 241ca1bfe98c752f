"""What the inspector's pages share."""

import html
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QTextBrowser, QWidget

from deviz.gui.model.session import Session
from deviz.gui.plots import scales
from deviz.gui.plots.card import ChangeDetector
from deviz.numerics import Array

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_PLAYING_SECONDS = 0.15  # nobody reads faster, and the plots need the time


class Page(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._changed = ChangeDetector()
        self._shown_at = 0.0
        session.frame.connect(self._on_frame)

    def refresh(self) -> None:
        raise NotImplementedError

    def unavailable(self) -> str:
        """Why there is no generation to explain."""
        run = self.session.focus
        if run is None:
            return "Start or open a run first."
        return run.recording.replay_fault or (
            "Replaying …" if run.recording.last else "The run has no generations."
        )

    def _on_frame(self) -> None:
        session, run, now = self.session, self.session.focus, time.monotonic()
        if not self.isVisible() or (
            session.playback.playing and now - self._shown_at < _PLAYING_SECONDS
        ):
            return
        shown = [each.number for each in session.shown]
        selection = session.member, session.slot, session.phase
        if self._changed("page", run and run.scene, shown, selection, session.theme):
            self._shown_at = now
            self.refresh()


class RichText(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(8)

    def show_html(self, *pieces: str) -> None:
        position = self.verticalScrollBar().value()
        self.setHtml("".join(pieces))
        self.verticalScrollBar().setValue(position)


def paragraph(text: str, colour: str = "", bold: bool = False) -> str:
    style = f"color:{colour};" * bool(colour) + "font-weight:600;" * bold
    return f'<p style="margin:3px 0;{style}">{html.escape(text)}</p>'


def grid(rows: Iterable[Sequence[str]], muted: str, header: bool = False) -> str:
    """A table whose first column, and first row if it is a header, are muted."""
    grey = f"color:{muted}"
    lines = (
        "".join(
            f'<td style="padding:1px 8px 1px 0;{grey * (c == 0 or (header and r == 0))}">'
            f"{html.escape(text)}</td>"
            for c, text in enumerate(cells)
        )
        for r, cells in enumerate(rows)
    )
    return (
        '<table style="margin:3px 0">' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
    )


class Columns(QAbstractTableModel):
    """Named arrays as a sortable table."""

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
        digits = 17 if role == Qt.ItemDataRole.ToolTipRole else 6
        return "" if np.isnan(value) else scales.number(value, digits)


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
            self.fontMetrics().horizontalAdvance("−0.000123456 ")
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

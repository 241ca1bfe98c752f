"""The function editor's two special fields: formula text, and bounds."""

import re
from contextlib import suppress

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QTextCursor
from PySide6.QtWidgets import (
    QCheckBox,
    QHeaderView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QTextEdit,
    QWidget,
)

from deviz.gui.widgets.controls import column, field, label, row
from deviz.numerics import Array
from deviz.problems.formula.quantities import Box, parse_bounds, parse_number
from deviz.support.names import brief


class FormulaField(QPlainTextEdit):
    def __init__(self, name: str, example: str, lines: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(example)
        self.setTabChangesFocus(True)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 18)

    def mark(self, at: int, colour: QColor, line: int = 0) -> None:
        """Colour the character `at` places into a line, or the last one if the text ends there."""
        text = self.toPlainText()
        at = min(at + sum(len(each) + 1 for each in text.split("\n")[:line]), len(text))
        at -= at > 0 and text[at : at + 1] in ("", "\n")
        cursor = self.textCursor()
        cursor.setPosition(len(text[:at].encode("utf-16-le")) // 2)  # as Qt counts
        cursor.movePosition(
            QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor
        )
        selection = QTextEdit.ExtraSelection()
        selection.cursor = cursor
        selection.format.setBackground(colour)
        self.setExtraSelections([selection])


class BoundsField(QWidget):
    edited = Signal()
    dimension_pasted = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.low, self.high = field("Lower bound", "-5"), field("Upper bound", "5")
        self.each = QCheckBox("Per variable")
        self.table = QTableWidget(0, 2)
        self.table.setAccessibleName("Bounds of each variable")
        self.table.setHorizontalHeaderLabels(["from", "to"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.table.setFixedHeight(4 * (self.fontMetrics().height() + 8))
        self.table.hide()
        self._dim = 2
        column(row(self.low, label("to"), self.high, self.each), self.table, on=self)
        for edit in (self.low, self.high):
            edit.textChanged.connect(self.edited)
            edit.editingFinished.connect(self._spread_pasted)
        self.table.itemChanged.connect(self.edited)
        self.each.toggled.connect(self._on_mode)

    def pasted(self) -> Box | None:
        """Whole bounds, such as [-5, 5]^2, if either field holds them in place of a number."""
        for edit in () if self.each.isChecked() else (self.low, self.high):
            if not re.fullmatch(r"[^,]*\d,\d+\s*", edit.text()):  # which is a decimal comma
                with suppress(ValueError):
                    return parse_bounds(edit.text())
        return None

    def bounds(self) -> Box:
        """One pair, or one for each variable. Raises ValueError."""
        if box := self.pasted():
            return box
        if not self.each.isChecked():
            return [
                (_number(self.low.text(), "lower bound"), _number(self.high.text(), "upper bound"))
            ]
        return [
            (self._cell(place, 0, "lower"), self._cell(place, 1, "upper"))
            for place in range(self._dim)
        ]

    def show_bounds(self, bounds: Array) -> None:
        texts = [[repr(value).removesuffix(".0") for value in pair] for pair in bounds.tolist()]
        self.low.setText(texts[0][0])
        self.high.setText(texts[0][1])
        self._dim = len(bounds)
        self.each.setChecked(not np.all(bounds == bounds[0]))
        self.table.setRowCount(0)
        self._fill(texts if self.each.isChecked() else [])

    def resize_to(self, dim: int) -> None:
        """Rows beyond it are kept, in case the dimension comes back."""
        self._dim = dim
        if self.each.isChecked():
            self._fill([[self.low.text(), self.high.text()]] * (dim - self.table.rowCount()))

    def _spread_pasted(self) -> None:
        if box := self.pasted():
            self.show_bounds(np.array(box))
            if len(box) > 1:
                self.dimension_pasted.emit(len(box))

    def _fill(self, pairs: list[list[str]]) -> None:
        first = self.table.rowCount()
        with QSignalBlocker(self.table):
            self.table.setRowCount(first + len(pairs))
            for place, pair in enumerate(pairs, start=first):
                self.table.setVerticalHeaderItem(place, QTableWidgetItem(f"x{place + 1}"))
                for side, text in enumerate(pair):
                    self.table.setItem(place, side, QTableWidgetItem(text))
        for place in range(self.table.rowCount()):
            self.table.setRowHidden(place, place >= self._dim)

    def _cell(self, place: int, side: int, which: str) -> float:
        item = self.table.item(place, side)
        text = item.data(Qt.ItemDataRole.EditRole) if item else ""
        return _number(text, f"{which} bound of x{place + 1}")

    def _on_mode(self, each: bool) -> None:
        self.resize_to(self._dim)
        self.table.setVisible(each)
        self.table.setTabKeyNavigation(False)
        for edit in (self.low, self.high):
            edit.setEnabled(not each)
        self.edited.emit()


def _number(text: str, what: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        raise ValueError(
            f"The {what}, {brief(text)}, is not a number; write it like -5, 0.25 or 2pi."
        ) from None

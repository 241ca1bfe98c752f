"""The marks, with everything that the chosen student wrote below them."""

import html
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import QDialog, QMessageBox, QProgressBar, QTableWidget, QTableWidgetItem

from deviz.gui.features.feature import Context
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.tasks import Task
from deviz.gui.widgets.controls import button, column, label, row, split, tooltip
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.lessons.homework.mark_tables import marks_table, printable, save_marks
from deviz.lessons.homework.marking import (
    MET,
    MISSING,
    NOT_RUN,
    RIGHT,
    MarkedHandIn,
    Marker,
    items_of,
)
from deviz.lessons.lesson import Lesson
from deviz.support.errors import describe

_WARNING = (
    "Students' code can do anything that a program can, such as reading or deleting your files. "
    "Run it only once you have read it."
)
_MAX_COLUMN = 260  # pixels


class MarksWindow(QDialog):
    def __init__(self, context: Context, lesson: Lesson, rows: list[MarkedHandIn]) -> None:
        super().__init__(context.layout.window)
        self._model, self._files, self._lesson = context.model, context.files, lesson
        self.rows, self._changed = rows, ChangeDetector()
        self._task: Task | None = None
        self.setWindowTitle(f"Marks: {lesson.title[:80]}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.table, self.details = QTableWidget(), RichText("What the student wrote")
        self.table.setAccessibleName("Marks")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.status, self._bar = label(kind="note", wrap=True), QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Marking")
        self.run = button("Run their Python …", self.ask_run, tip="For the selected students")
        self.stop = button("Stop", self._stop)
        self.save = button("Save as CSV …", self._ask_save, "primary")
        both = split(Qt.Orientation.Vertical, self.table, self.details)
        both.setSizes([4000, 6000])
        tools = row((self.status, 2), (self._bar, 1), self.stop, self.run, self.save)
        tools.addWidget(button("Close", self.close))
        column((both, 1), tools, on=self, margin=12)
        self.resize(context.layout.window.size() * 0.9)
        self.finished.connect(self._stop)
        self._fill()
        self.table.selectRow(0)
        self._model.frame.connect(self._refresh)
        self._refresh()

    def ask_run(self) -> None:
        places = self._with_python()
        whose = self.rows[places[0]].name if len(places) == 1 else f"{len(places)} students"
        box = QMessageBox(QMessageBox.Icon.Warning, "Run students' Python?", "", parent=self)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"Run the Python of {printable(whose)}?\n\n{_WARNING}")
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        run = box.addButton("Run it", QMessageBox.ButtonRole.DestructiveRole)
        run.clicked.connect(lambda: self._run(places))
        box.open()

    def save_as(self, path: Path) -> None:
        try:
            save_marks(self._lesson, self.rows, path)
        except OSError as error:
            self.status.setText(describe(error))
        else:
            self.status.setText(f"Saved {path}.")

    def _with_python(self) -> list[int]:
        places = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        return [place for place in places if self.rows[place].has_python_to_run]

    def _run(self, places: Sequence[int]) -> None:
        marker, rows = Marker(self._lesson, run_python=True), self.rows
        self._task = self._model.tasks.start(
            "", lambda task: marker.complete(rows, places, task.progress), lambda _: None
        )

    def _stop(self) -> None:
        if self._task:
            self._task.cancel()

    def _ask_save(self) -> None:
        self._files.ask("Save the marks", ["CSV (*.csv)"], self.save_as, "marks", on=self)

    def _refresh(self) -> None:
        if self._task and self._task.is_over:
            failure, self._task = self._task.failure, None
            self._fill()
            self.status.setText(failure or self.status.text())
        if self._changed("theme", self._model.theme):
            self._fill()
        for widget in (self._bar, self.stop):
            widget.setVisible(self._task is not None)
        self._bar.setValue(round(100 * self._task.share_done) if self._task else 0)
        self.run.setVisible(any(each.has_python_to_run for each in self.rows))
        self.run.setEnabled(self._task is None and bool(self._with_python()))
        chosen = self.rows[max(self.table.currentRow(), 0)]
        if self._changed("details", chosen, self._model.theme):
            self.details.setHtml(self._account(chosen))

    def _fill(self) -> None:
        marks, table = marks_table(self._lesson, self.rows), self.table
        table.setRowCount(len(marks.rows))
        table.setColumnCount(len(marks.columns))
        table.setHorizontalHeaderLabels([name.capitalize() for name in marks.columns])
        for r, line in enumerate(marks.rows):
            for c, entry in enumerate(line):
                item = QTableWidgetItem("" if entry is None else str(entry))
                item.setToolTip(tooltip(item.text()))
                if marks.columns[c][0].isdigit():
                    item.setForeground(QColor(self._colour(item.text())))
                table.setItem(r, c, item)
        table.resizeColumnsToContents()
        for c in range(table.columnCount()):
            table.setColumnWidth(c, min(table.columnWidth(c), _MAX_COLUMN))
        marked = sum(bool(each.marks) for each in self.rows)
        waiting = sum(each.has_python_to_run for each in self.rows)
        self.status.setText(
            f"Marked {marked} of {len(self.rows)} files."
            + f" The Python in {waiting} has not been run." * bool(waiting)
        )

    def _colour(self, result: str) -> str:
        theme = self._model.theme
        if result in (MET, RIGHT):
            return theme.series[2]
        if result == MISSING:
            return theme.muted
        return theme.text if result[:1].isdigit() or result == NOT_RUN else theme.alert

    def _account(self, chosen: MarkedHandIn) -> str:
        muted = self._model.theme.muted
        family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        blocks = [paragraph(printable(chosen.name or chosen.path.name), bold=True)]
        blocks += [paragraph(printable(note), self._model.theme.alert) for note in chosen.notes]
        for item, mark in zip(items_of(self._lesson), chosen.marks, strict=False):
            step = self._lesson.steps[item.step - 1]
            heading = f"{item.step}. {step.title}, {item.kind}: {mark.result}"
            blocks.append(paragraph(heading, self._colour(mark.result), bold=True))
            blocks += [paragraph(step.ask, muted)] * (item.kind == "answer")
            for text, look in (
                (mark.given, ""),
                (mark.details, f"color:{muted}"),
                (mark.python, f"font-family:'{family}'"),
            ):
                style = f"margin:0 0 3px 16px;white-space:pre-wrap;{look}"
                blocks += [f'<p style="{style}">{html.escape(printable(text))}</p>'] * bool(text)
        return "".join(blocks)

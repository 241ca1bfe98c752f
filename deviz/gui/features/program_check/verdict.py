"""A check's result: the verdict, a plot for each series, and the slips that fit."""

from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QWidget

from deviz.analysis.agreement.check import Candidate, Check, candidates_text
from deviz.gui.features.program_check.bands import AgreementCard
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import Choice, button, column
from deviz.gui.widgets.dialogs import ResultWindow

_COLUMNS = 3
_TRY = "Try the usual slips"


class VerdictWindow(ResultWindow):
    def __init__(self, parent: QWidget, model: Model, check: Check) -> None:
        comparison, body = check.comparison, QWidget()
        places = [
            (f"{case.curves.place}: {1 - comparison.misses(k):.0%} of cells agree", k)
            for k, case in enumerate(comparison.cases)
        ]
        function = Choice("Function", places)
        slips = button(_TRY, lambda: self.try_slips(), "primary")
        about = " ".join([*check.remarks, check.sensitivity])
        super().__init__(parent, "Check a program", check.sentence, about, body, function, slips)
        self.model, self.check, self.function, self.slips = model, check, function, slips
        self._task: Task | None = None
        parted = [each.series for each in comparison.partings]
        names = dict.fromkeys([*parted, *(name for z in comparison.z for name in reversed(z))])
        self.cards = [AgreementCard(model, check, name) for name in names]
        self.notes = QPlainTextEdit("\n".join(check.program.notes), readOnly=True)
        self.notes.setAccessibleName("What was read, and which slips fit")
        self.notes.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 14)
        column((self._grid(), 1), self.notes, on=body)
        function.currentIndexChanged.connect(self._show_case)
        function.choose(comparison.partings[0].case if parted else 0)
        function.setVisible(len(places) > 1)
        slips.setVisible(bool(parted))
        self.finished.connect(lambda: self._task and self._task.cancel())
        model.frame.connect(self._on_frame)

    def open_fitted(self) -> None:
        self.open_at(*((900, 620) if len(self.cards) == 1 else (1360, 860)))

    def try_slips(self) -> None:
        """Or stop trying."""
        if self._task and not self._task.is_over:
            self._task.cancel()
            return
        self._task = self.model.tasks.start(
            "Trying the usual slips", lambda task: self.check.try_slips(task.progress), self._list
        )

    def _grid(self) -> QGridLayout:
        """The series that parts first gets the room that the others leave."""
        grid, spare = QGridLayout(), -len(self.cards) % _COLUMNS * (len(self.cards) > _COLUMNS)
        first, *others = self.cards
        taken = [(k, 0) for k in range(1 + spare)]
        grid.addWidget(first, 0, 0, len(taken), 1)
        cells = (divmod(k, _COLUMNS) for k in range(len(self.cards) + spare))
        for card, cell in zip(others, (c for c in cells if c not in taken), strict=False):
            grid.addWidget(card, *cell)
        return grid

    def _show_case(self) -> None:
        for card in self.cards:
            card.case = self.function.currentData()

    def _on_frame(self) -> None:
        task = self._task
        is_busy = task is not None and not task.is_over
        self.slips.setText(f"Stop, at {task.share_done:.0%}" if task and is_busy else _TRY)

    def _list(self, candidates: list[Candidate]) -> None:
        self.notes.setPlainText("\n".join([candidates_text(candidates), *self.check.program.notes]))
        self.slips.hide()

"""Choosing what to run."""

import secrets

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QFormLayout, QWidget

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.gui.icons import icon
from deviz.gui.launch import FIRST_FUNCTION, FIRST_SEED
from deviz.gui.panels.function_picker import FunctionPicker, group_title
from deviz.gui.panels.settings_form import SettingsForm
from deviz.gui.theme import Theme
from deviz.gui.widgets import (
    Choice,
    button,
    column,
    field,
    icon_button,
    label,
    row,
    scrolling,
    tool_button,
    tooltip,
)
from deviz.numerics.checks import count
from deviz.optimize import Setup
from deviz.problems import catalogue
from deviz.problems.problem import EVALS_PER_DIM
from deviz.recording.recorder import Recorder

_USUAL_DIMS = (1, 2, 5, 10, 20, 30, 50, 100, 1000)


class SetupPanel(QWidget):
    run_requested = Signal(object)  # a Recorder

    def __init__(self) -> None:
        super().__init__()
        self.algorithm = Choice(
            "Algorithm", [(r.name, r.id) for r in ALGORITHMS.values()]
        ).shrinkable()
        for place, recipe in enumerate(ALGORITHMS.values()):
            self.algorithm.setItemData(place, tooltip(recipe.summary), Qt.ItemDataRole.ToolTipRole)
        self.function = FunctionPicker(catalogue.find_function(FIRST_FUNCTION))
        self.dim = Choice("Dimension").shrinkable()
        self.dim.setEditable(True)
        self.dim.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.dim.setCompleter(None)  # type: ignore[arg-type]
        self.budget, self.seed = field("Budget"), field("Seed", str(FIRST_SEED))
        self.budget.setToolTip("The number of evaluations. Leave it empty for the usual one.")
        self.seed.setToolTip("The same seed gives the same run.")
        self.dice = icon_button(
            "New random seed", "dice", lambda: self.seed.setText(str(secrets.randbelow(10**6)))
        )
        self.form = SettingsForm()
        self.fold = tool_button("Settings", lambda: None, checkable=True)
        self.fold.toggled.connect(self._show_fold)
        self.fold.setProperty("kind", "fold")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.reset = button("Reset", self.form.reset, tip="Back to the algorithm's own settings")
        self.run = button("Run", self.start, "primary", "Start a run (Ctrl+R)")
        self.complaint = label(kind="alert", wrap=True)
        self._summary, self._hint, self.dim_note = (label(kind="note", wrap=True) for _ in range(3))
        self._colour = "#888"
        self._lay_out()

        self.algorithm.activated.connect(
            lambda: self.form.load(ALGORITHMS[self.algorithm.currentData()])
        )
        self.form.edited.connect(self._on_settings)
        self.function.picked.connect(self._on_function)
        self.dim.currentTextChanged.connect(self._on_dim)
        for edit in (self.budget, self.seed):
            edit.returnPressed.connect(self.start)
            edit.textEdited.connect(lambda: self._complain(""))
        self.algorithm.choose("jso")
        self.form.load(ALGORITHMS["jso"])
        self._on_function()
        self._show_fold()

    def setup(self) -> Setup:
        """What the fields describe. Raises ValueError with the cause."""
        problem = catalogue.problem(
            self.function.function.id, count(self.dim.currentText(), "The dimension")
        )
        budget = count(self.budget.text(), "The budget") if self.budget.text().strip() else None
        if not self.seed.text().strip():
            self.dice.click()
        return Setup.checked(
            problem, self.form.recipe(), budget, count(self.seed.text(), "The seed")
        )

    def start(self) -> None:
        try:
            recorder = Recorder(self.setup())
        except ValueError as error:
            self._complain(str(error))
        else:
            self._complain("")
            self.run_requested.emit(recorder)

    def show_setup(self, setup: Setup) -> None:
        problem = setup.problem
        if problem.id in catalogue.FUNCTIONS:
            budget = "" if setup.budget == problem.max_evals else str(setup.budget)
            self.restore([setup.recipe.spec, problem.id, str(problem.dim), budget, str(setup.seed)])

    def texts(self) -> list[str]:
        """The fields' contents, for `restore`."""
        try:
            spec = self.form.recipe().spec
        except ValueError:
            spec = self.algorithm.currentData()
        typed = self.dim.currentText(), self.budget.text(), self.seed.text()
        return [spec, self.function.function.id, *typed]

    def restore(self, texts: list[str]) -> None:
        spec, function_id, dim, budget, seed = texts
        recipe, function = find_algorithm(spec), catalogue.find_function(function_id)
        self.algorithm.choose(recipe.id)
        self.form.load(recipe)
        self.function.choose(function)
        self.dim.setCurrentText(dim)
        self.dim_note.hide()
        self.budget.setText(budget)
        self.seed.setText(seed)

    def dress(self, theme: Theme) -> None:
        self._colour = theme.text
        self.dice.setIcon(icon("dice", theme.muted))
        self._show_fold()

    def _lay_out(self) -> None:
        numbers = QFormLayout()
        numbers.setVerticalSpacing(5)
        numbers.addRow("Dimension", self.dim)
        numbers.addRow("Budget", self.budget)
        page = QWidget()
        column(
            label("Algorithm", "title"), self.algorithm, self._summary,
            label("Function", "title"), self.function, self._hint,
            numbers, self.dim_note, row(self.fold, None, self.reset), self.form, None,
            on=page, gap=5,
        ).setContentsMargins(0, 0, 4, 0)  # fmt: skip
        self.setMinimumWidth(18 * self.fontMetrics().height())
        seed = row(label("Seed"), self.seed, self.dice, (self.run, 0), gap=4)
        self.run.setMinimumWidth(90)
        column((scrolling(page), 1), self.complaint, seed, on=self)

    def _complain(self, text: str) -> None:
        self.complaint.setText(text)
        self.complaint.setVisible(bool(text))

    def _show_fold(self) -> None:
        self.form.setVisible(self.fold.isChecked())
        self.fold.setIcon(icon("unfolded" if self.fold.isChecked() else "folded", self._colour))

    def _on_settings(self) -> None:
        base = ALGORITHMS[self.algorithm.currentData()]
        self._summary.setText(f"{base.summary} ({base.source})")
        self.fold.setText("Settings (edited)" if self.form.is_changed else "Settings")
        self.reset.setEnabled(self.form.is_changed)
        try:
            self.form.recipe()
            self._complain("")
        except ValueError as error:
            self._complain(str(error))

    def _on_function(self) -> None:
        function, typed = self.function.function, self.dim.currentText()
        stand_in = " It runs on stand-in data." * (group_title(function.group) != function.group)
        self._hint.setText(f"{function.kind.capitalize()}. {function.hint}{stand_in}")
        own = () if isinstance(function.dims, range) else function.dims
        self.dim.clear()
        model = self.dim.model()
        assert isinstance(model, QStandardItemModel)
        for place, dim in enumerate(sorted({*_USUAL_DIMS, *own})):
            reason = function.lacks(dim)
            self.dim.addItem(f"{dim}   not defined for this function" if reason else str(dim), dim)
            model.item(place).setEnabled(reason is None)
            model.item(place).setToolTip(tooltip(reason or ""))
        wanted = int(typed) if typed.isdecimal() and len(typed) < 9 else function.default_dim
        nearest = min(function.dims, key=lambda dim: abs(dim - wanted))
        self.dim.choose(nearest)
        self.dim.setCurrentText(str(nearest))
        self.dim_note.setText(function.lacks(wanted) or "")
        self.dim_note.setVisible(nearest != wanted)

    def _on_dim(self, text: str) -> None:
        function = self.function.function
        self._complain("")
        if text.isdecimal() and len(text) < 9:
            suite, reason = catalogue.suite_of(function.id), function.lacks(int(text))
            usual = suite.protocol.budget(int(text)) if suite else EVALS_PER_DIM * int(text)
            self.budget.setPlaceholderText("" if reason else f"{usual:,}")
            self.dim_note.setText(reason or "")
            self.dim_note.setVisible(bool(reason))

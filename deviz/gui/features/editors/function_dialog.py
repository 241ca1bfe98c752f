"""A function of the user's own: typed as a formula, or taken from a Python file."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QFormLayout, QSpinBox, QTabWidget, QWidget

from deviz.gui.features.editors.as_read import AsRead
from deviz.gui.features.editors.fields import BoundsField, FormulaField
from deviz.gui.features.editors.preview import Preview
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import Choice, ShortLabel, button, column, label, row
from deviz.gui.widgets.dialogs import CheckedDialog, FileChooser
from deviz.gui.widgets.theme import tint
from deviz.problems.formula.building import from_formula, least_dim
from deviz.problems.formula.source import FormulaError
from deviz.problems.problem import MAX_DIM, Problem
from deviz.problems.script import Script, run_script

_TYPING_MS = 120
_FIRST_FORMULA = "x² + y² + 8 sin(x) cos(2y)"
_FORMULA_HELP = (
    "Variables are x, y, z or x1, x2, …, and sum(x^2) runs over them all. "
    "You can paste from MATLAB, NumPy, LaTeX, Wikipedia or Word."
)
_FILE_HELP = (
    "A function such as def f(x): return x @ x, where x is a NumPy array. "
    "Choosing a file runs it, so choose only one that you trust."
)


class FunctionDialog(CheckedDialog):
    """It is kept between uses, and so is what was typed."""

    def __init__(
        self, parent: QWidget, model: Model, files: FileChooser, verb: str = "Run it"
    ) -> None:
        super().__init__(parent, "Your own function", verb, kept=True)
        self._model = model
        self._script: Script | None = None
        self._path = Path()
        self._loading: Task | None = None
        self._dim_is_chosen = False
        self.formula = FormulaField("Formula", "such as x² + 3(y − 1)²", 3)
        self.formula.setPlainText(_FIRST_FORMULA)
        self.choose = button(
            "Choose a file …",
            lambda: files.ask("Choose a Python file", ["Python (*.py)"], self.load, on=self),
        )
        self.reload = button("Reload", self._reload, tip="Run the file again, after a change")
        self.reload.setEnabled(False)
        self._file_name, self.names = ShortLabel(), Choice("Function in the file").shrinkable()
        self.sources = QTabWidget()
        self.sources.setAccessibleName("Kind of function")
        self.goal = Choice("Goal", [("Minimise", False), ("Maximise", True)])
        self.dim = QSpinBox(minimum=1, maximum=MAX_DIM, value=2)
        self.dim.setAccessibleName("Dimension")
        self.bounds = BoundsField()
        self.constraints = FormulaField("Constraints", "optional, one a line: x + y >= 1", 3)
        self.preview, self.as_read = Preview(model), AsRead(model)
        self._lay_out()

        self._timer = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._timer.timeout.connect(self.check)
        self.dim.valueChanged.connect(lambda: setattr(self, "_dim_is_chosen", True))
        self.bounds.dimension_pasted.connect(self._choose_dimension)
        for changed in (
            self.formula.textChanged, self.constraints.textChanged, self.bounds.edited,
            self.dim.valueChanged, self.goal.activated, self.names.activated,
            self.sources.currentChanged,
        ):  # fmt: skip
            changed.connect(lambda *_: self._timer.start())
        self.sources.currentChanged.connect(lambda: self.preview.show_problem(None))
        self.finished.connect(self._cancel_loading)
        self._timer.start()

    def show_problem(self, problem: Problem) -> None:
        """A typed one, to be changed."""
        self.sources.setCurrentIndex(0)
        self.formula.setPlainText(problem.formula or "")
        self.constraints.setPlainText("\n".join(problem.constraint_texts))
        self.goal.choose(problem.maximise)
        self.dim.setValue(problem.dim)
        self.bounds.show_bounds(problem.bounds)

    def answer(self) -> Problem:
        constraints, maximise = self.constraints.toPlainText().split("\n"), self.goal.currentData()
        text = self.formula.toPlainText()
        if self.sources.currentIndex() == 0:
            self._fit_dimension(*least_dim(text, constraints))
        if len(pasted := self.bounds.pasted() or ()) > 1:
            self._choose_dimension(len(pasted))
        self.bounds.resize_to(self.dim.value())
        bounds, dim = self.bounds.bounds(), self.dim.value()
        if self.sources.currentIndex() == 0:
            return from_formula(text, bounds, dim, constraints, maximise)
        if self._script is None:
            raise ValueError("The file is running …" if self._loading else "Choose a Python file.")
        return self._script.problem(self.names.currentData(), bounds, dim, constraints, maximise)

    def check(self) -> None:
        for edit in (self.formula, self.constraints):
            edit.setExtraSelections([])
        script = self._script if self.sources.currentIndex() else None
        if set_by_file := bool(script and script.maximise):
            self.goal.choose(True)
        self.goal.setEnabled(not set_by_file)
        problem = None
        try:
            self.preview.show_problem(problem := self.answer())
            self.complaint.clear()
        except FormulaError as error:
            edit = self.constraints if error.constraint else self.formula
            edit.mark(error.at, tint(self._model.theme.alert, 0.55), (error.constraint or 1) - 1)
            self.complaint.setText(str(error))
        except ValueError as error:
            self.complaint.setText(str(error))
        self.as_read.show_problem(problem)

    def load(self, path: Path) -> None:
        def work(_: Task) -> Script | ValueError:
            try:
                return run_script(path)
            except ValueError as error:  # it belongs in this dialog, not behind it
                return error

        self._cancel_loading()
        self._path, self._script = path, None
        self.preview.show_problem(None)
        self._file_name.setText(path.name)
        self.reload.setEnabled(True)
        self._loading = self._model.tasks.start("", work, self._on_loaded)
        self.check()

    def _reload(self) -> None:
        self.load(self._path)

    def _cancel_loading(self) -> None:
        if self._loading:
            self._loading.cancel()
            self._loading = None

    def _on_loaded(self, script: Script | ValueError) -> None:
        self._loading = None
        if isinstance(script, ValueError):
            self._timer.stop()
            self.complaint.setText(str(script))
            return
        self._script, before = script, self.names.currentData()
        if script.settings_text:
            self._file_name.setText(f"{script.path.name}: {script.settings_text}")
        self.names.offer([(f"{name}(x)", name) for name in script.functions])
        self.names.choose(before if before in script.functions else script.obvious)
        if script.bounds is not None:
            self.dim.setValue(len(script.bounds) if len(script.bounds) > 1 else self.dim.value())
            self.bounds.show_bounds(script.bounds)
        self.check()

    def _choose_dimension(self, dim: int) -> None:
        self._dim_is_chosen = True
        with QSignalBlocker(self.dim):
            self.dim.setValue(dim)

    def _fit_dimension(self, least: int, has_sum: bool) -> None:
        """It follows the variables that are named, until the user sets it."""
        keeps = self._dim_is_chosen or has_sum
        with QSignalBlocker(self.dim):
            self.dim.setValue(max(least, self.dim.value() * keeps))

    def _lay_out(self) -> None:
        typed, from_file = QWidget(), QWidget()
        column(self.formula, label(_FORMULA_HELP, "note", wrap=True), None, on=typed)
        column(
            row(self.choose, (self._file_name, 1), self.reload), self.names,
            label(_FILE_HELP, "note", wrap=True), None, on=from_file,
        )  # fmt: skip
        self.sources.addTab(typed, "Formula")
        self.sources.addTab(from_file, "Python file")
        form = QFormLayout()
        form.addRow("Goal", row((self.goal, 1), label("Dimension"), (self.dim, 1)))
        form.addRow("Bounds", self.bounds)
        form.addRow("Constraints", self.constraints)
        self.complaint.setMinimumHeight(2 * self.fontMetrics().height())
        fields = column(self.sources, form, (self.as_read, 1))
        column(
            (row((fields, 1), (self.preview, 1), gap=12), 1), self.complaint, self.buttons,
            on=self, margin=12,
        )  # fmt: skip
        self.resize(940, 540)
        self.formula.setFocus()
        self.formula.selectAll()

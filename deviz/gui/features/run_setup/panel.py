"""Choosing what to run."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QFormLayout, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.constraint_rules import with_constraint_rule, with_rule_of
from deviz.algorithms.variants import saved_variants
from deviz.engine.parts.survival.constraint_rules import RULES
from deviz.engine.plugin import rule_of
from deviz.engine.recipe import CONSTRAINT_RULE
from deviz.gui.features.run_setup.function_picker import FunctionPicker, group_title
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.next_run import TypedNumbers
from deviz.gui.model.requests import ActionId
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import (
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
    width_in_type,
)
from deviz.gui.widgets.icons import icon
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.gui.widgets.sliders import Sliders
from deviz.problems import catalogue
from deviz.problems.problem import Function
from deviz.recording.recorder import Recorder

_USUAL_DIMS = (1, 2, 5, 10, 20, 30, 50, 100, 1000)
_CONSTRAINT_RULES = [(rule.title if rule else "Deb's rule", name) for name, rule in RULES.items()]


class SetupPanel(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model, self._changed = model, ChangeDetector()
        self._next_run, self._is_showing = model.next_run, False
        self.algorithm = AlgorithmPicker(model.next_run.recipe, saved_variants)
        self.function = FunctionPicker(model.next_run.function)
        self.dim = Choice("Dimension").shrinkable()
        self.dim.setEditable(True)
        self.dim.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.dim.setCompleter(None)  # type: ignore[arg-type]
        self.budget, self.seed = field("Budget"), field("Seed")
        self.budget.setToolTip("Evaluations, such as 50k or 1000*D. Empty gives the usual number.")
        self.seed.setToolTip("The same seed gives the same run.")
        self.rule = Choice("Constraint rule", _CONSTRAINT_RULES).shrinkable()
        self.rule.setToolTip(tooltip("How points that break the constraints are compared."))
        self.dice = icon_button("New random seed", "dice", model.next_run.draw_seed)
        self.sliders, self.form = Sliders(model), SettingsForm(edit_rule=model.requests.rule.emit)
        self.sliders.hide()
        self.fold = tool_button("Settings", lambda: None, checkable=True)
        self.fold.toggled.connect(self._show_fold)
        self.fold.setProperty("kind", "fold")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.reset = button("Reset", self.form.reset, tip="Back to the algorithm's own settings")
        self.own_function = button(
            "Your own …", lambda: model.requests.action.emit(ActionId.OWN_FUNCTION), "link",
            "Type a formula, or choose a Python file (Ctrl+F)",
        )  # fmt: skip
        self.own_variant = button(
            "Your own …", lambda: model.requests.action.emit(ActionId.OWN_VARIANT), "link",
            "Swap this algorithm's parts, and save the result (Ctrl+U)",
        )  # fmt: skip
        self.own_function.setAccessibleName("Your own function")
        self.own_variant.setAccessibleName("Your own variant")
        self.run = button("Run", self.start, "primary", "Start a run (Ctrl+R)")
        self.complaint = label(kind="alert", wrap=True)
        self._summary, self._hint, self.dim_note = (label(kind="note", wrap=True) for _ in range(3))
        self._lay_out()

        self.algorithm.picked.connect(self._editing(self._on_algorithm))
        self.rule.activated.connect(self._editing(self._on_rule))
        self.form.edited.connect(self._editing(self._on_settings))
        self.function.picked.connect(
            self._editing(lambda: model.next_run.propose_function(self.function.function))
        )
        for typed in (self.dim.currentTextChanged, self.budget.textChanged, self.seed.textChanged):
            typed.connect(self._editing(self._on_numbers))
        for edit in (self.budget, self.seed):
            edit.returnPressed.connect(self.start)
        model.next_run.changed.connect(self._show)
        model.frame.connect(self._on_frame)
        self._show()
        self._show_fold()

    def start(self) -> None:
        try:
            recorder = Recorder(self._next_run.setup())
        except ValueError as error:
            self._complain(str(error))
        else:
            self._model.begin(recorder)

    def _editing(self, edit: Callable[[], None]) -> Callable[..., None]:
        """A slot that passes the user's edits to the model, but not those that `_show` makes."""
        return lambda *_: None if self._is_showing else edit()

    def _show(self, unfold: bool = False) -> None:
        next_run, self._is_showing = self._next_run, True
        try:
            if self._is_recipe_new():
                self.form.load(next_run.recipe)
                self.algorithm.choose(self.form.origin)
            self._show_function(next_run.function)
            if next_run.typed.dim.isdecimal() and len(next_run.typed.dim) < 9:
                self.dim.choose(int(next_run.typed.dim))
            self.dim.setCurrentText(next_run.typed.dim)
            self.budget.setText(next_run.typed.budget)
            self.seed.setText(next_run.typed.seed)
        finally:
            self._is_showing = False
        self.fold.setChecked(unfold or self.fold.isChecked())
        self._show_remarks()

    def _show_function(self, function: Function) -> None:
        self.function.choose(function)
        self._numbers.setRowVisible(self.rule, self._next_run.is_constrained)
        stand_in = " It runs on stand-in data." * (group_title(function.group) != function.group)
        kind = f"{function.kind.capitalize()}. " * (function.id in catalogue.FUNCTIONS)
        self._hint.setText(kind + function.hint + stand_in)
        own = () if isinstance(function.dims, range) else function.dims
        self.dim.clear()
        model = self.dim.model()
        assert isinstance(model, QStandardItemModel)
        for dim in sorted({*_USUAL_DIMS, *own}):
            reason = function.lacks(dim)
            # Made here: PySide does not notice the end of an item that Qt made, and would later
            # take a new object at its address for it.
            item = QStandardItem(f"{dim}   not defined for this function" if reason else str(dim))
            item.setData(dim, Qt.ItemDataRole.UserRole)
            item.setEnabled(reason is None)
            item.setToolTip(tooltip(reason or ""))
            model.appendRow(item)

    def _show_remarks(self) -> None:
        """Show all that follows from the fields, without touching what is being typed."""
        next_run, origin = self._next_run, self.form.origin
        self.rule.choose(self.form.typed(CONSTRAINT_RULE) or "deb")
        base, own = ALGORITHMS[origin.id], ", ".join(map("{}(g)".format, rule_of(origin).functions))
        self._summary.setText(
            f"A variant of {base.name}" + f", with {own} in Python" * bool(own) + "."
            if origin.alias or own
            else f"{base.summary} ({base.source})"
        )
        self.fold.setText("Settings (edited)" if self.form.is_changed else "Settings")
        self.reset.setEnabled(self.form.is_changed)
        usual = next_run.usual_budget
        self.budget.setPlaceholderText(f"{usual:,}" if usual else "")
        self.dim_note.setText(next_run.note)
        self.dim_note.setVisible(bool(next_run.note))
        self._complain(next_run.recipe_fault)

    def _on_frame(self) -> None:
        self.sliders.setVisible(bool(self._model.runs))  # the first screen stays simple
        if self._changed("theme", self._model.theme):
            self.dice.setIcon(icon("dice", self._model.theme.muted))
            self._show_fold()

    def _lay_out(self) -> None:
        numbers = self._numbers = QFormLayout()
        numbers.setVerticalSpacing(5)
        numbers.addRow("Dimension", self.dim)
        numbers.addRow("Budget", self.budget)
        numbers.addRow("Constraints", self.rule)
        page = QWidget()
        column(
            row(label("Algorithm", "title"), None, self.own_variant), self.algorithm, self._summary,
            row(label("Function", "title"), None, self.own_function), self.function, self._hint,
            numbers, self.dim_note, self.sliders, row(self.fold, None, self.reset), self.form, None,
            on=page, gap=5,
        ).setContentsMargins(0, 0, 4, 0)  # fmt: skip
        seed = row(label("Seed"), self.seed, self.dice, (self.run, 0), gap=4)
        self.run.setMinimumWidth(80)
        column((scrolling(page), 1), self.complaint, seed, on=self)

    def _complain(self, text: str) -> None:
        self.complaint.setText(text)
        self.complaint.setVisible(bool(text))

    def _show_fold(self) -> None:
        self.form.setVisible(self.fold.isChecked())
        ems = 21 if self.fold.isChecked() else 20  # with room for a scroll bar
        self.setMinimumWidth(width_in_type(self, ems))
        self.fold.setIcon(
            icon("unfolded" if self.fold.isChecked() else "folded", self._model.theme.text)
        )

    def _on_algorithm(self) -> None:
        picked = self.algorithm.recipe
        try:
            self._next_run.propose_recipe(with_rule_of(self._next_run.recipe, picked))
        except ValueError as error:
            self._next_run.propose_recipe(picked)
            self._complain(str(error))

    def _on_rule(self) -> None:
        next_run = self._next_run
        try:
            next_run.propose_recipe(with_constraint_rule(next_run.recipe, self.rule.currentData()))
        except ValueError as error:
            self._show_remarks()
            self._complain(str(error))
        self.fold.setChecked(self.fold.isChecked() or bool(next_run.recipe.constraint_rule))

    def _on_settings(self) -> None:
        try:
            self._next_run.edit_recipe(self.form.recipe())
        except ValueError as error:
            self._next_run.edit_recipe(self.form.origin, str(error))
        self._is_recipe_new()  # the form shows it already
        self._show_remarks()

    def _on_numbers(self) -> None:
        typed = TypedNumbers(self.dim.currentText(), self.budget.text(), self.seed.text())
        self._next_run.edit_numbers(typed)
        self._show_remarks()

    def _is_recipe_new(self) -> bool:
        return self._changed("recipe", self._next_run.recipe, self._next_run.recipe_fault)

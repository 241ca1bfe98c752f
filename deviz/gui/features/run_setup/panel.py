"""Choosing what to run."""

import secrets
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QFormLayout, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.constraint_rules import with_constraint_rule, with_rule_of
from deviz.algorithms.specs import read_spec
from deviz.algorithms.variants import saved_variants
from deviz.engine.parts.survival.constraint_rules import RULES
from deviz.engine.plugin import python_parts, rule_of
from deviz.engine.recipe import CONSTRAINT_RULE, Recipe
from deviz.gui.features.run_setup.function_picker import FunctionPicker, group_title
from deviz.gui.model.changes import ChangeDetector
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
    side_width,
    tool_button,
    tooltip,
)
from deviz.gui.widgets.icons import icon
from deviz.gui.widgets.recipes.algorithm_picker import AlgorithmPicker
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.gui.widgets.sliders import Sliders
from deviz.numerics.checks import count, whole_number
from deviz.problems import catalogue
from deviz.problems.catalogue import FIRST_FUNCTION, FIRST_SEED
from deviz.problems.catalogue_entry import function_of
from deviz.problems.constrained import CONSTRAINED
from deviz.problems.formula.quantities import parse_budget
from deviz.problems.problem import EVALS_PER_DIM, MAX_DIM, OWN, Function, Problem
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

_USUAL_DIMS = (1, 2, 5, 10, 20, 30, 50, 100, 1000)
_CONSTRAINT_RULES = [(rule.title if rule else "Deb's rule", name) for name, rule in RULES.items()]


class SetupPanel(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model, self._changed = model, ChangeDetector()
        self._given: Setup | None = None  # for its x0 and target, which have no field
        self.algorithm = AlgorithmPicker(model.next_run.recipe, saved_variants)
        self.function = FunctionPicker(model.next_run.function)
        self.dim = Choice("Dimension").shrinkable()
        self.dim.setEditable(True)
        self.dim.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.dim.setCompleter(None)  # type: ignore[arg-type]
        self.budget, self.seed = field("Budget"), field("Seed", str(FIRST_SEED))
        self.budget.setToolTip("Evaluations, such as 50k or 1000*D. Empty gives the usual number.")
        self.seed.setToolTip("The same seed gives the same run.")
        self.rule = Choice("Constraint rule", _CONSTRAINT_RULES).shrinkable()
        self.rule.setToolTip(tooltip("How points that break the constraints are compared."))
        self.dice = icon_button(
            "New random seed", "dice", lambda: self.seed.setText(str(secrets.randbelow(10**6)))
        )
        self.sliders, self.form = Sliders(model), SettingsForm(edit_rule=model.requests.rule.emit)
        self.sliders.hide()
        self.fold = tool_button("Settings", lambda: None, checkable=True)
        self.fold.toggled.connect(self._show_fold)
        self.fold.setProperty("kind", "fold")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.reset = button("Reset", self.form.reset, tip="Back to the algorithm's own settings")
        self.own_function = button(
            "Your own …", lambda: model.requests.action.emit("Your own function"), "link",
            "Type a formula, or choose a Python file (Ctrl+F)",
        )  # fmt: skip
        self.own_variant = button(
            "Your own …", lambda: model.requests.action.emit("Your own variant"), "link",
            "Swap this algorithm's parts, and save the result (Ctrl+U)",
        )  # fmt: skip
        self.own_function.setAccessibleName("Your own function")
        self.own_variant.setAccessibleName("Your own variant")
        self.run = button("Run", self.start, "primary", "Start a run (Ctrl+R)")
        self.complaint = label(kind="alert", wrap=True)
        self._summary, self._hint, self.dim_note = (label(kind="note", wrap=True) for _ in range(3))
        self._lay_out()

        self.algorithm.picked.connect(self._on_algorithm)
        self.rule.activated.connect(self._on_rule)
        self.form.edited.connect(self._on_settings)
        self.function.picked.connect(self._on_function)
        self.dim.currentTextChanged.connect(self._on_dim)
        self.budget.textChanged.connect(self._describe_size)
        for edit in (self.budget, self.seed):
            edit.returnPressed.connect(self.start)
            edit.textEdited.connect(lambda: self._complain(""))
        model.next_run.recipe_proposed.connect(self.show_recipe)
        model.next_run.problem_proposed.connect(self.show_problem)
        model.next_run.setup_proposed.connect(self.show_setup)
        model.next_run.data_imported.connect(self._on_function)
        model.next_run.read_from(self.setup)
        model.frame.connect(self._on_frame)
        self.form.load(model.next_run.recipe)
        self._on_function()
        self._show_fold()

    def setup(self) -> Setup:
        """What the fields describe. Raises ValueError with the cause."""
        problem = self.function.function.at(count(self.dim.currentText(), "The dimension"))
        budget = self.budget.text().strip() or None
        if not self.seed.text().strip():
            self.dice.click()
        seed, given = count(self.seed.text(), "The seed"), self._given
        ends = (given.x0, given.target) if given else ()
        return Setup.checked(problem, self.form.recipe(), budget, seed, *ends)

    def start(self) -> None:
        try:
            recorder = Recorder(self.setup())
        except ValueError as error:
            self._complain(str(error))
        else:
            self._complain("")
            self._model.begin(recorder)

    def show_setup(self, setup: Setup, unfold: bool = False) -> None:
        problem = setup.problem
        self.fold.setChecked(unfold or self.fold.isChecked())
        if problem.evaluator:
            budget = "" if setup.budget == problem.max_evals else str(setup.budget)
            self._show(
                setup.recipe, function_of(problem), str(problem.dim), budget, str(setup.seed)
            )
            given = {"x0": setup.x0, "target": setup.target}
            if names := [name for name, value in given.items() if value is not None]:
                self._given = setup
                self.dim_note.setText(f"With the given {' and '.join(names)}.")
                self.dim_note.show()

    def show_problem(self, problem: Problem) -> None:
        self.function.choose(function_of(problem))
        self.dim.setCurrentText(str(problem.dim))
        self.dim_note.hide()

    def show_recipe(self, recipe: Recipe) -> None:
        self.form.load(recipe)
        self.algorithm.choose(self.form.origin)

    @property
    def recipe(self) -> Recipe:
        """Without the settings, if one of them is wrong."""
        try:
            return self.form.recipe()
        except ValueError:
            return self.form.origin

    def texts(self) -> list[str]:
        """The fields' contents, for `restore`. Nothing that came from Python is among them."""
        recipe, function = self.recipe, self.function.function
        spec = recipe.id if python_parts(recipe) else recipe.spec
        function_id = function.id if function.id in catalogue.FUNCTIONS else FIRST_FUNCTION
        return [spec, function_id, self.dim.currentText(), self.budget.text(), self.seed.text()]

    def restore(self, texts: list[str]) -> None:
        spec, function_id, *typed = texts
        self._show(read_spec(spec), catalogue.find_function(function_id), *typed)

    def keep(self) -> Callable[[], None]:
        """What puts the panel back as it is now."""
        typed = self.dim.currentText(), self.budget.text(), self.seed.text()
        recipe, function, is_open = self.recipe, self.function.function, self.fold.isChecked()

        def put_back() -> None:
            self._show(recipe, function, *typed)
            self.fold.setChecked(is_open)

        return put_back

    def _show(self, recipe: Recipe, function: Function, dim: str, budget: str, seed: str) -> None:
        self.show_recipe(recipe)
        self.function.choose(function)
        self.dim.setCurrentText(dim)
        self._given = None
        self.dim_note.hide()
        self.budget.setText(budget)
        self.seed.setText(seed)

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
        lines = 18 if self.fold.isChecked() else 17  # with room for a scroll bar
        self.setMinimumWidth(side_width(self, lines))
        self.fold.setIcon(
            icon("unfolded" if self.fold.isChecked() else "folded", self._model.theme.text)
        )

    def _on_algorithm(self) -> None:
        former = self.recipe
        self.form.load(self.algorithm.recipe)
        self._load(lambda: with_rule_of(former, self.algorithm.recipe))

    def _on_rule(self) -> None:
        self._load(lambda: with_constraint_rule(self.recipe, self.rule.currentData()))
        self.fold.setChecked(self.fold.isChecked() or bool(self.recipe.constraint_rule))

    def _load(self, make: Callable[[], Recipe]) -> None:
        try:
            if (recipe := make()).parts != self.recipe.parts:
                self.form.load(recipe)
        except ValueError as error:
            self._on_settings()
            self._complain(str(error))

    def _on_settings(self) -> None:
        self.rule.choose(self.form.typed(CONSTRAINT_RULE) or "deb")
        self._model.next_run.describe(self.recipe, self.function.function)
        origin = self.form.origin
        base, own = ALGORITHMS[origin.id], ", ".join(map("{}(g)".format, rule_of(origin).functions))
        self._summary.setText(
            f"A variant of {base.name}" + f", with {own} in Python" * bool(own) + "."
            if origin.alias or own
            else f"{base.summary} ({base.source})"
        )
        self.fold.setText("Settings (edited)" if self.form.is_changed else "Settings")
        self.reset.setEnabled(self.form.is_changed)
        try:
            self.form.recipe()
            self._complain("")
        except ValueError as error:
            self._complain(str(error))

    def _on_function(self) -> None:
        function, typed, self._given = self.function.function, self.dim.currentText(), None
        self._model.next_run.describe(self.recipe, function)
        is_constrained = function.group in (OWN, CONSTRAINED[0].group) and bool(
            function.build(function.default_dim).constraints
        )
        self._numbers.setRowVisible(self.rule, is_constrained)
        if not is_constrained:
            self._load(lambda: with_constraint_rule(self.recipe, "deb"))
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
        wanted = int(typed) if typed.isdecimal() and len(typed) < 9 else function.default_dim
        nearest = min(function.dims, key=lambda dim: abs(dim - wanted))
        self.dim.choose(nearest)
        self.dim.setCurrentText(str(nearest))
        self.dim_note.setText(function.lacks(wanted) or "")
        self.dim_note.setVisible(nearest != wanted)

    def _on_dim(self, text: str) -> None:
        function, self._given = self.function.function, None
        self._complain("")
        if text.isdecimal() and len(text) < 9:
            suite, reason = catalogue.suite_of(function.id), function.lacks(int(text))
            usual = suite.protocol.budget(int(text)) if suite else EVALS_PER_DIM * int(text)
            self.budget.setPlaceholderText("" if reason else f"{usual:,}")
            self.dim_note.setText(reason or "")
            self.dim_note.setVisible(bool(reason))
            self._describe_size()

    def _describe_size(self) -> None:
        with suppress(ValueError):  # Run names what is wrong
            dim = whole_number(count(self.dim.currentText(), "D"), "D", 1, MAX_DIM)
            typed = self.budget.text().strip() or self.budget.placeholderText()
            self._model.next_run.describe_size(dim, parse_budget(typed, dim))

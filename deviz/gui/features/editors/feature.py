"""Opening the editors, and putting what they make into the set-up."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from deviz.engine.recipe import Recipe
from deviz.gui.features.editors.function_dialog import FunctionDialog
from deviz.gui.features.editors.variant_dialog import VariantDialog
from deviz.gui.features.feature import Feature
from deviz.gui.model.requests import ActionId
from deviz.gui.widgets.actions import Action
from deviz.problems.problem import Problem


class Editors(Feature):
    def install(self) -> None:
        self._next_run = self.model.next_run
        self._shown: object = None
        self.model.requests.function.connect(self._ask_function_for)
        self.context.actions.add(
            "editors",
            Action("Your own &function …", self.ask_function, "Ctrl+F", id=ActionId.OWN_FUNCTION),
            Action("Your own &variant …", self.ask_variant, "Ctrl+U", id=ActionId.OWN_VARIANT),
        )

    @cached_property
    def function_dialog(self) -> FunctionDialog:
        dialog = FunctionDialog(self.window, self.model, self.context.files)
        dialog.answered.connect(self._run)
        return dialog

    def ask_function(self) -> None:
        """With the set-up's formula, unless that came from here and may have been edited since."""
        problem = self._next_run.typed_problem
        if problem and _essence(problem) != self._shown:
            self._shown = _essence(problem)
            self.function_dialog.show_problem(problem)
        self.function_dialog.open()

    def _ask_function_for(self, then: Callable[[Problem], object]) -> None:
        dialog = FunctionDialog(self.window, self.model, self.context.files, "Add")
        if problem := self._next_run.typed_problem:
            dialog.show_problem(problem)
        dialog.answered.connect(then)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def ask_variant(self) -> None:
        dialog = VariantDialog(self.window, self._next_run.recipe, self.model.theme)
        dialog.answered.connect(self._use)
        dialog.deleted.connect(self._forget)
        dialog.rule_wanted.connect(self.model.requests.rule.emit)
        dialog.open()

    def _use(self, variant: Recipe) -> None:
        self._next_run.propose_recipe(variant)
        self.model.messages.tell(f"Saved {variant.alias}. Press Run, or add it with Compare with.")

    def _forget(self, variant: Recipe) -> None:
        if self._next_run.recipe.alias == variant.alias:
            self._next_run.propose_recipe(replace(self._next_run.recipe, alias=""))

    def _run(self, problem: Problem) -> None:
        self._shown = _essence(problem)
        self._next_run.propose_problem(problem)
        self.context.actions.trigger(ActionId.RUN)


def _essence(problem: Problem) -> object:
    bounds = set(map(tuple, problem.bounds.tolist()))
    return problem.formula, problem.constraint_texts, problem.maximise, bounds

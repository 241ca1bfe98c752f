"""Opening the editors, and putting what they make into the set-up."""

from dataclasses import replace
from functools import cached_property

from PySide6.QtWidgets import QWidget

from deviz.engine.recipe import Recipe
from deviz.gui.features.editors.function_dialog import FunctionDialog
from deviz.gui.features.editors.variant_dialog import VariantDialog
from deviz.gui.features.files.feature import Documents
from deviz.gui.features.run_setup.panel import SetupPanel
from deviz.gui.model.session import Session
from deviz.problems.problem import Problem


class Editors:
    def __init__(
        self, parent: QWidget, session: Session, documents: Documents, setup: SetupPanel
    ) -> None:
        self._parent, self._session, self._documents, self._setup = (
            parent,
            session,
            documents,
            setup,
        )
        self._shown: object = None
        setup.function_editor_requested.connect(self.ask_function)
        setup.variant_builder_requested.connect(self.ask_variant)

    @cached_property
    def function_dialog(self) -> FunctionDialog:
        dialog = FunctionDialog(self._parent, self._session, self._documents)
        dialog.answered.connect(self._run)
        return dialog

    def ask_function(self) -> None:
        """With the set-up's formula, unless that came from here and may have been edited since."""
        problem = self._setup.typed_problem
        if problem and _essence(problem) != self._shown:
            self._shown = _essence(problem)
            self.function_dialog.show_problem(problem)
        self.function_dialog.open()

    def ask_variant(self) -> None:
        dialog = VariantDialog(self._parent, self._setup.recipe, self._session.theme)
        dialog.answered.connect(self._use)
        dialog.deleted.connect(self._forget)
        dialog.open()

    def _use(self, variant: Recipe) -> None:
        self._setup.show_recipe(variant)
        self._documents.tell(f"Saved {variant.alias}. Press Run, or add it with Compare with.")

    def _forget(self, variant: Recipe) -> None:
        if self._setup.recipe.alias == variant.alias:
            self._setup.show_recipe(replace(self._setup.recipe, alias=""))

    def _run(self, problem: Problem) -> None:
        self._shown = _essence(problem)
        self._setup.show_problem(problem)
        self._setup.start()


def _essence(problem: Problem) -> object:
    bounds = set(map(tuple, problem.bounds.tolist()))
    return problem.formula, problem.constraint_texts, problem.maximise, bounds

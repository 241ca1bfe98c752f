"""The set-up panel's place in the window, and what is remembered of it."""

from collections.abc import Callable
from typing import Any

from deviz.algorithms.specs import read_spec
from deviz.engine.plugin import python_parts
from deviz.gui.features.feature import Feature
from deviz.gui.features.run_setup.panel import SetupPanel
from deviz.gui.model.next_run import TypedNumbers
from deviz.gui.model.requests import ActionId
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.recipes.family_tree import show_family_tree
from deviz.problems import catalogue
from deviz.problems.catalogue import FIRST_FUNCTION
from deviz.problems.catalogue_entry import function_of
from deviz.problems.formula.stored import GRAMMAR, from_stored


class RunSetup(Feature):
    def install(self) -> None:
        context, model, next_run = self.context, self.model, self.model.next_run
        panel = self.panel = SetupPanel(model)
        context.layout.side.addWidget(panel)
        context.actions.add(
            "start",
            Action("&Run", panel.start, "Ctrl+R", id=ActionId.RUN),
            Action("&Stop", model.runs.stop, "Esc"),
            Action(
                "Un&do the drag",
                model.tuning.undo,
                "Ctrl+Z",
                lambda: model.tuning.can_undo,
                Scope.BOTH,
            ),
            Action(
                "&Hide the run before the drag",
                model.runs.drop_ghosts,
                "G",
                lambda: any(run.ghost for run in model.runs.shown),
                Scope.BOTH,
            ),
        )
        context.actions.add(
            "editors",
            Action(
                "Family &tree …",
                lambda: show_family_tree(self.window, next_run.recipe, next_run.propose_recipe),
            ),
        )
        context.progress.entering.connect(lambda: context.progress.on_leaving(self._keep()))
        context.preferences.add("setup", self._texts, self.restore)
        context.preferences.add("formula", self._formula, self._restore_formula)
        context.preferences.add(
            "settings_open",
            panel.fold.isChecked,
            lambda is_open: panel.fold.setChecked(bool(is_open)),
        )

    def restore(self, texts: list[str]) -> None:
        """Take an algorithm, a function, a dimension, a budget and a seed, as they are typed."""
        spec, function_id, *numbers = texts
        function = catalogue.find_function(function_id)
        self.model.next_run.propose(read_spec(spec), function, TypedNumbers(*map(str, numbers)))

    def _texts(self) -> list[str]:
        """What `restore` takes. Nothing that came from Python is among them."""
        next_run = self.model.next_run
        recipe, function = next_run.recipe, next_run.function
        spec = recipe.id if python_parts(recipe) else recipe.spec
        function_id = function.id if function.id in catalogue.FUNCTIONS else FIRST_FUNCTION
        return [spec, function_id, *next_run.typed]

    def _keep(self) -> Callable[[], None]:
        put_back, was_open = self.model.next_run.keep(), self.panel.fold.isChecked()

        def put_all_back() -> None:
            put_back()
            self.panel.fold.setChecked(was_open)

        return put_all_back

    def _formula(self) -> list[object] | None:
        """The arguments of `from_stored`."""
        problem = self.model.next_run.typed_problem
        if problem is None:
            return None
        bounds, texts = problem.bounds.tolist(), problem.constraint_texts
        return [problem.formula, bounds, problem.dim, texts, problem.maximise, GRAMMAR]

    def _restore_formula(self, arguments: Any) -> None:
        next_run = self.model.next_run
        next_run.propose(next_run.recipe, function_of(from_stored(*arguments)), next_run.typed)

"""The set-up panel's place in the window, and what is remembered of it."""

from typing import Any

from deviz.gui.features.feature import Feature
from deviz.gui.features.run_setup.panel import SetupPanel
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.recipes.family_tree import show_family_tree
from deviz.problems.formula.stored import GRAMMAR, from_stored


class RunSetup(Feature):
    def install(self) -> None:
        context, model = self.context, self.model
        panel = self.panel = SetupPanel(model)
        context.layout.side.addWidget(panel)
        context.actions.add(
            "start",
            Action("&Run", panel.start, "Ctrl+R"),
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
                lambda: show_family_tree(self.window, panel.recipe, panel.show_recipe),
            ),
        )
        context.progress.entering.connect(lambda: context.progress.on_leaving(panel.keep()))
        context.preferences.add("setup", panel.texts, panel.restore)
        context.preferences.add("formula", self._formula, self._restore_formula)
        context.preferences.add(
            "settings_open",
            panel.fold.isChecked,
            lambda is_open: panel.fold.setChecked(bool(is_open)),
        )

    def _formula(self) -> list[object] | None:
        """The arguments of `from_stored`."""
        problem = self.model.next_run.typed_problem
        if problem is None:
            return None
        bounds, texts = problem.bounds.tolist(), problem.constraint_texts
        return [problem.formula, bounds, problem.dim, texts, problem.maximise, GRAMMAR]

    def _restore_formula(self, arguments: Any) -> None:
        dim = self.panel.dim.currentText()
        self.panel.show_problem(from_stored(*arguments))
        self.panel.dim.setCurrentText(dim)

"""The list's place in the window, and what the Run menu does to the current run."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS
from deviz.algorithms.variants import saved_variants
from deviz.analysis.changes.what_if import WhatIf
from deviz.engine.recipe import Recipe
from deviz.gui.features.feature import Feature
from deviz.gui.features.run_list.branch_dialog import BranchDialog, WhatIfDialog
from deviz.gui.features.run_list.panel import RunsPanel
from deviz.gui.model.requests import ActionId
from deviz.gui.model.run_list import Run
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.widgets.actions import Action
from deviz.recording.recorder import Recorder
from deviz.recording.repeats import MAX_REPEATS


class Runs(Feature):
    def install(self) -> None:
        actions, runs = self.context.actions, self.model.runs
        self.panel = RunsPanel(self.model, actions)
        self.context.layout.side.addWidget(self.panel)
        action = partial(Action, enabled=self.has_run)
        actions.add(
            "compare",
            action("&Compare with", entries=self._comparisons, id=ActionId.COMPARE_WITH),
            action("&Branch here …", self.ask_branch, "Ctrl+B"),
            action("What &if …", self._ask_at_cursor, "Ctrl+Shift+B"),
            action("Repeat over s&eeds …", self.ask_repeat, "Ctrl+M"),
        )
        actions.add(
            "current",
            action(
                "&Use this run's set-up",
                lambda: self.model.next_run.propose_setup(runs.required().recording.setup),
            ),
            action("C&lose run", lambda: runs.remove(runs.required()), "Ctrl+W"),
        )

        self.model.requests.what_if.connect(self.ask_what_if)

    def compare_with(self, recipe: Recipe) -> None:
        setup = self.model.runs.required().recording.setup
        setup.problem.new_evaluator()  # refuses a saved run whose function is not here
        self.model.runs.add(Recorder(setup.with_recipe(recipe)), beside=True)
        self.model.runs.drop_ghosts()

    def ask_branch(self) -> None:
        model, run = self.model, self.model.runs.required()
        model.playback.pause()
        dialog = BranchDialog(self.window, run.recording, model.generation(run))
        dialog.answered.connect(lambda it: model.messages.attempt(partial(self._branch, it)))
        dialog.open()

    def ask_what_if(self, run: Run, generation: int, recipe: Recipe | None = None) -> None:
        self.model.playback.pause()
        dialog = WhatIfDialog(self.window, run, generation, recipe)
        dialog.answered.connect(lambda it: self.model.requests.test.emit(it, dialog.seeds.value()))
        dialog.open()

    def ask_repeat(self) -> None:
        dialog = QInputDialog(self.window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Repeat over seeds")
        dialog.intValueChanged.connect(lambda count: dialog.setLabelText(self._repeat_text(count)))
        dialog.setIntRange(3, MAX_REPEATS)
        dialog.setIntValue(25)
        dialog.intValueSelected.connect(
            lambda count: self.model.messages.attempt(partial(self.repeat, count))
        )
        dialog.open()

    def repeat(self, count: int) -> None:
        for run in self.model.runs.drawn:
            self.model.runs.repeat(run, count)
        if branch := self._branch_to_test():
            self.model.requests.test.emit(WhatIf.of_branch(branch.recording, fresh=True), count)

    def _repeat_text(self, count: int) -> str:
        lines, run = [], self._branch_to_test()
        if run:
            lines.append("A branch is repeated from fresh starts, and tested against no change.")
            if run.recording.setup.problem.calls_python:
                calls = (len(self.model.runs.drawn) + 2) * count * run.recording.setup.budget
                lines.append(f"That takes {cost_text(run, calls)}.")
        return "\n".join([*lines, "Number of seeds for each run shown:"])

    def _branch_to_test(self) -> Run | None:
        """The current run if it is a branch, or else the newest branch that is shown."""
        runs = self.model.runs
        branches = [run for run in runs.drawn if run.recording.branches]
        return runs.current if runs.current in branches else next(reversed(branches), None)

    def _ask_at_cursor(self) -> None:
        run = self.model.runs.required()
        recording, generation = run.recording, self.model.generation(run)
        if recording.nfev(generation) >= recording.setup.budget:
            raise ValueError(
                "The cursor is at the end of the run; move it to where the change should begin."
            )
        self.ask_what_if(run, generation)

    def _branch(self, recorder: Recorder) -> None:
        self.model.runs.add(recorder, beside=True)
        self.model.playback.resume()

    def _comparisons(self) -> Iterator[Action | None]:
        def entries(recipes: list[Recipe]) -> list[Action]:
            return [Action(each.label, partial(self.compare_with, each)) for each in recipes]

        for group in (self._relatives(), list(saved_variants())):
            yield from (*entries(group), None)
        for title, ids in GROUPS.items():
            yield Action(title, entries=partial(entries, [ALGORITHMS[id_] for id_ in ids]))

    def _relatives(self) -> list[Recipe]:
        """The current algorithm's children and parent: the comparisons most often wanted."""
        if self.model.runs.current is None:
            return []
        recipe = self.model.runs.current.recording.recipe
        own = ALGORITHMS[recipe.id]
        kin = [r for r in ALGORITHMS.values() if r.parent is own or r is own.parent]
        return [own] * (recipe.parts != own.parts) + kin

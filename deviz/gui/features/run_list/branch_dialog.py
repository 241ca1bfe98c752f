"""The question behind "Branch here", which "What if" asks too."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from deviz.analysis.changes.what_if import WhatIf
from deviz.engine.recipe import Recipe
from deviz.gui.model.run_list import Run
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.widgets.controls import Choice, Item, column, label, row, scrolling
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.gui.widgets.seeds import SeedCount
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording


class _ChangeDialog(CheckedDialog):
    def __init__(
        self, parent: QWidget, title: str, verb: str, intro: str, start: Branch, *below: Item
    ) -> None:
        super().__init__(parent, title, verb)
        self._generation = start.generation
        self.form = SettingsForm(with_parts=True, midway=True)
        self.form.load(start.recipe)
        self.form.edited.connect(self.complaint.clear)
        self.area = scrolling(self.form)
        column(
            label(intro, wrap=True),
            (self.area, 1),
            *below,
            self.complaint,
            self.buttons,
            on=self,
            margin=12,
        )
        self.resize(500, min(640, parent.height() - 40))

    def branch(self) -> Branch:
        return Branch(self._generation, self.form.recipe())


class BranchDialog(_ChangeDialog):
    def __init__(self, parent: QWidget, recording: Recording, generation: int) -> None:
        intro = "Change settings or swap parts. A new run goes on from here, beside the original."
        start = Branch(generation, recording.recipe_for(generation + 1))
        super().__init__(parent, f"Branch at generation {generation:,}", "Branch", intro, start)
        self._recording = recording

    def answer(self) -> Recorder:
        return Recorder(self._recording.setup, self._recording, self.branch())


class WhatIfDialog(_ChangeDialog):
    def __init__(self, parent: QWidget, run: Run, generation: int, recipe: Recipe | None) -> None:
        recording = run.recording
        unchanged = recording.recipe_for(generation + 1)
        # Refused before the user fills in a form, if nothing could be tested from here.
        share = WhatIf(recording, Branch(generation, unchanged)).fork / recording.setup.budget
        seeds, summary = SeedCount(), label(kind="note", wrap=True)
        starts = Choice("Start", [("this run's state", False), ("fresh starts", True)])
        starts.setToolTip(
            "Fresh starts are new runs, which switch at the same share of the budget."
        )
        super().__init__(
            parent, f"What if, from generation {generation:,}", "Test",
            f"Change settings or swap parts. The run goes on from {share:.0%} of the budget many "
            "times, with the change and without it.",
            Branch(generation, recipe or unchanged),
            row(label("Seeds"), seeds, label("from"), starts, None), summary,
        )  # fmt: skip
        self._run, self._unchanged = run, unchanged
        self.seeds, self.starts, self.summary = seeds, starts, summary
        for signal in (self.form.edited, seeds.valueChanged, starts.currentIndexChanged):
            signal.connect(self._summarise)
        self._summarise()
        before = unchanged.values()
        changed = [k for k, v in (recipe or unchanged).values().items() if before.get(k) != v]
        if editor := next(filter(None, map(self.form.editors.get, changed)), None):
            editor.setFocus()
            QTimer.singleShot(0, editor, lambda: self.area.ensureWidgetVisible(editor, 0, 120))

    def answer(self) -> WhatIf:
        question = self._question()
        later = any(at > question.fork for at, _ in self._run.recording.switches)
        if question.change.recipe.parts == self._unchanged.parts and not later:
            raise ValueError("Change a setting or a part first.")
        return question

    def _question(self) -> WhatIf:
        return WhatIf(self._run.recording, self.branch(), self.starts.currentData())

    def _summarise(self) -> None:
        try:
            question = self._question()
        except ValueError:  # pressing Test gives the cause
            self.summary.clear()
            return
        recipe, text = question.change.recipe, "Nothing is changed yet."
        if recipe.parts != self._unchanged.parts:
            text = f"{recipe.label} against {question.kept_label}."
        if self._run.recording.setup.problem.calls_python:
            text += f" It takes {cost_text(self._run, question.evaluations(self.seeds.value()))}."
        self.summary.setText(text)

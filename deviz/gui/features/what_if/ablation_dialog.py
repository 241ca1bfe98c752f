"""The question behind "Which difference matters?"."""

from PySide6.QtWidgets import QWidget

from deviz.analysis.changes.ablation import Ablation
from deviz.gui.model.run_list import Run
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.widgets.controls import column, label, row
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.seeds import SeedCount


class AblationDialog(CheckedDialog):
    def __init__(self, parent: QWidget, run: Run, question: Ablation) -> None:
        super().__init__(parent, "Which difference matters?", "Test")
        self._run, self._question = run, question
        self.seeds, self.cost = SeedCount(), label(kind="note", wrap=True)
        count, first, second = len(question.differences.groups), question.first, question.second
        plan = question.remark or (
            f"Each of the {count} differences is added alone to {first.label}, and removed alone "
            f"from {second.label}."
            if count > 1
            else "They have one difference."
        )
        self.seeds.valueChanged.connect(self._show_cost)
        self._show_cost()
        column(
            label(f"{question.description} {plan}", wrap=True),
            row(label("Seeds"), self.seeds, None),
            self.cost,
            self.buttons,
            on=self,
            margin=12,
            gap=10,
        )
        self.setMinimumWidth(460)

    def answer(self) -> int:
        return self.seeds.value()

    def _show_cost(self) -> None:
        runs, setup = self._question.runs(self.seeds.value()), self._question.setup
        cost = f", with {cost_text(self._run, runs * setup.budget)}"
        self.cost.setText(f"That makes {runs:,} runs{cost * setup.problem.calls_python}.")

"""The questions behind "Branch" and "Break when"."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from deviz.gui.widgets.controls import Choice, column, field, label, row, scrolling
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.recording.events import RELATIONS, Condition, series_labels
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording
from deviz.support.names import brief

_Buttons = QDialogButtonBox.StandardButton


class CheckedDialog(QDialog):
    """Stays open, with the cause, while `answer` raises ValueError."""

    answered = Signal(object)

    def __init__(self, parent: QWidget, title: str, verb: str, kept: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, not kept)
        self.complaint = label(kind="alert", wrap=True)
        self.buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Cancel)
        self.buttons.button(_Buttons.Ok).setText(verb)
        self.buttons.button(_Buttons.Ok).setDefault(True)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)

    def answer(self) -> object:
        raise NotImplementedError

    def _try(self) -> None:
        try:
            answer = self.answer()
        except ValueError as error:
            self.complaint.setText(str(error))
        else:
            self.answered.emit(answer)
            self.accept()


class BranchDialog(CheckedDialog):
    def __init__(self, parent: QWidget, recording: Recording, generation: int) -> None:
        super().__init__(parent, f"Branch at generation {generation:,}", "Branch")
        self._recording, self._generation = recording, generation
        self.form = SettingsForm(with_parts=True, midway=True)
        self.form.load(recording.recipe_for(generation + 1))
        self.form.edited.connect(self.complaint.clear)
        intro = "Change settings or swap parts. A new run goes on from here, beside the original."
        column(
            label(intro, wrap=True),
            (scrolling(self.form), 1),
            self.complaint,
            self.buttons,
            on=self,
            margin=12,
        )
        self.resize(500, min(640, parent.height() - 40))

    def answer(self) -> Recorder:
        branch = Branch(self._generation, self.form.recipe())
        return Recorder(self._recording.setup, self._recording, branch)


class BreakDialog(CheckedDialog):
    def __init__(self, parent: QWidget, recording: Recording, present: Condition | None) -> None:
        super().__init__(parent, "Break when", "Set")
        present = present or Condition("success_rate", "<", 0.02)
        self.series = Choice(
            "Series", [(text, name) for name, text in series_labels(recording).items()]
        )
        self.relation = Choice("Relation", [(sign, sign) for sign in RELATIONS])
        self.value = field("Value", f"{present.value:g}")
        self.series.choose(present.series)
        self.relation.choose(present.relation)
        column(
            label("Pause playback whenever this becomes true:"),
            row(self.series, self.relation, self.value), self.complaint, self.buttons,
            on=self, margin=12,
        )  # fmt: skip

    def answer(self) -> Condition:
        try:
            value = float(self.value.text().replace("−", "-"))
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise ValueError(f"{brief(self.value.text())} is not a number; write it like 0.02.")
        return Condition(self.series.currentData(), self.relation.currentData(), value)

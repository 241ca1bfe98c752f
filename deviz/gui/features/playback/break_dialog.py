"""The question behind "Break when"."""

import math

from PySide6.QtWidgets import QWidget

from deviz.gui.widgets.controls import Choice, column, field, label, row
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.recording.events import RELATIONS, Condition, series_labels
from deviz.recording.recording import Recording
from deviz.support.names import brief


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

"""The question behind "Branch here"."""

from PySide6.QtWidgets import QWidget

from deviz.gui.widgets.controls import column, label, scrolling
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording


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

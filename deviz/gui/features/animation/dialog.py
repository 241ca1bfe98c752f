"""The questions behind "Export animation"."""

from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from deviz.gui.features.animation.export import AnimationSettings
from deviz.gui.model.window_model import Model
from deviz.gui.plots.catalogue import MAIN, PLOTS
from deviz.gui.widgets.controls import Choice, column, label
from deviz.gui.widgets.dialogs import CheckedDialog

MAX_SECONDS = 30
_SIZES = ((960, 540), (1280, 720), (800, 600))


class AnimationDialog(CheckedDialog):
    def __init__(self, parent: QWidget, model: Model) -> None:
        super().__init__(parent, "Export animation", "Export …")
        if model.runs.is_computing:
            self.deleteLater()
            raise ValueError("A run is still being computed; wait for it, or stop it first.")
        self.views = Choice(
            "Plots",
            [
                ("Population and convergence", "population convergence"),
                ("The four main plots", " ".join(MAIN)),
                *((view.title, name) for name, view in PLOTS.items()),
            ],
        )
        cursor, end = model.playback.cursor, min(model.playback.reach, model.playback.extent)
        self._spans = {"The whole run": (0.0, float(end))}
        if 0 < cursor < end:
            self._spans |= {"Up to the cursor": (0, cursor), "From the cursor on": (cursor, end)}
        self.span = Choice("Stretch", [(text, text) for text in self._spans])
        self.pixels = Choice("Size", [(f"{w} × {h}", k) for k, (w, h) in enumerate(_SIZES)])
        self.seconds = QSpinBox(minimum=1, maximum=MAX_SECONDS, value=8, suffix=" s")
        self.seconds.setAccessibleName("Length")
        form = QFormLayout()
        for widget in (self.views, self.span, self.pixels, self.seconds):
            form.addRow(widget.accessibleName(), widget)
        note = label("A looping GIF of the runs shown, in the present theme.", "note")
        column(note, form, self.complaint, self.buttons, on=self, margin=12)

    def answer(self) -> AnimationSettings:
        return AnimationSettings(
            self.views.currentData().split(),
            _SIZES[self.pixels.currentData()],
            self.seconds.value(),
            self._spans[self.span.currentData()],
        )

"""The questions behind a plot's export."""

from typing import NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from deviz.gui.plots.pictures import SCREEN_DPI
from deviz.gui.widgets.controls import Choice, column, label, row
from deviz.gui.widgets.dialogs import CheckedDialog

_PIXELS_PER_CM = SCREEN_DPI / 2.54
_SIZES = {  # in cm
    "Half a slide": (16.0, 14.0),
    "A whole slide": (24.0, 13.5),
    "One column of a paper": (8.8, 7.5),
    "Two columns of a paper": (18.0, 9.0),
}
_MAX_PIXELS = 50_000_000


class FigureSettings(NamedTuple):
    size: QSize  # at the screen's resolution, at which type has its size in points
    dpi: int
    suffix: str
    captioned: bool


class FigureDialog(CheckedDialog):
    """It is kept between uses, so that a paper's figures come out alike."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Export the plot", "Export …", kept=True)
        self.preset = Choice(
            "Size", [(name, name) for name in ("As on screen", *_SIZES, "Your own")]
        )
        self.sides = [self._side(name) for name in ("Width", "Height")]
        self.format = Choice("Format", [(kind.upper(), kind) for kind in ("png", "svg", "pdf")])
        self.dpi = QSpinBox(minimum=72, maximum=1200, value=300, suffix=" dpi", singleStep=50)
        self.dpi.setAccessibleName("Resolution")
        self.captioned = QCheckBox("Add the function, D and the seed as a caption")
        self.captioned.setChecked(True)
        self._on_screen = (0.0, 0.0)
        self.preset.activated.connect(self._fill)
        self.format.currentIndexChanged.connect(
            lambda: self.dpi.setEnabled(self.format.currentData() == "png")
        )
        form = QFormLayout()
        form.addRow("Size", self.preset)
        form.addRow("", row(self.sides[0], label("×"), self.sides[1], None))
        form.addRow("Format", row(self.format, self.dpi, None))
        note = label("It has the window's theme. For paper, choose the light one first.", "note")
        column(form, self.captioned, note, self.complaint, self.buttons, on=self, margin=12)

    def open_for(self, size: QSize) -> None:
        self._on_screen = size.width() / _PIXELS_PER_CM, size.height() / _PIXELS_PER_CM
        self._fill()
        self.complaint.clear()
        self.open()

    def answer(self) -> FigureSettings:
        width, height = (round(side.value() * _PIXELS_PER_CM) for side in self.sides)
        suffix, dpi = self.format.currentData(), self.dpi.value()
        if suffix == "png" and width * height * (dpi / SCREEN_DPI) ** 2 > _MAX_PIXELS:
            raise ValueError("That is over 50 million pixels; lower the size or the resolution.")
        return FigureSettings(QSize(width, height), dpi, suffix, self.captioned.isChecked())

    def _side(self, name: str) -> QDoubleSpinBox:
        box = QDoubleSpinBox(minimum=6, maximum=100, decimals=1, suffix=" cm")
        box.setAccessibleName(name)
        box.valueChanged.connect(lambda: self.preset.choose("Your own"))
        return box

    def _fill(self) -> None:
        name = self.preset.currentData()
        if name != "Your own":
            for side, length in zip(self.sides, _SIZES.get(name, self._on_screen), strict=True):
                side.setValue(length)
            self.preset.choose(name)

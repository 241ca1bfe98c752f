"""Numbers as colours, and the bar that explains them."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from deviz.numerics import Array

_VIRIDIS = pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)
_STEPS = 48


def colours(shares: Array) -> Array:
    """RGBA for numbers from 0 to 1."""
    return _VIRIDIS[(np.clip(np.nan_to_num(shares), 0, 1) * 255).astype(int)]


class ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ends, self._text_colour = ("", ""), ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height())

    def show_scale(self, low: str, high: str, text_colour: str) -> None:
        """With no `low` there is no bar, and `high` may say why."""
        if ((low, high), text_colour) != (self.ends, self._text_colour):
            self.ends, self._text_colour = (low, high), text_colour
            self.setAccessibleName(f"Colours from {low} to {high}")
            self.setFixedHeight(self.fontMetrics().height())
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        (low, high), line, width = self.ends, self.height(), self.fontMetrics().horizontalAdvance
        left = width(low) + 6
        length = max(line, min(8 * line, self.width() - left - width(high) - 8))
        with QPainter(self) as painter:
            for k, colour in enumerate(colours(np.linspace(0, 1, _STEPS * bool(low))).tolist()):
                step = QRectF(
                    left + k * length / _STEPS, 0.25 * line, length / _STEPS + 1, line / 2
                )
                painter.fillRect(step, QColor(*colour))
            painter.setPen(QColor(self._text_colour))
            for text, x in ((low, 0), (high, left + length + 6 if low else 0)):
                painter.drawText(
                    QRectF(x, 0, self.width(), line), Qt.AlignmentFlag.AlignVCenter, text
                )

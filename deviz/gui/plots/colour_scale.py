"""Numbers as colours, and the bar that explains them."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from deviz.numerics import Array

_VIRIDIS = pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)
_STEPS = 32


def colours(shares: Array) -> Array:
    """RGBA for numbers from 0 to 1."""
    return _VIRIDIS[(np.clip(np.nan_to_num(shares), 0, 1) * 255).astype(int)]


class ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ends, self._text_colour, self._ramp = ("", ""), "", _VIRIDIS
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height())

    def show_scale(self, low: str, high: str, text_colour: str, ramp: Array = _VIRIDIS) -> None:
        """With no `low` there is no bar, and `high` may say why."""
        if ((low, high), text_colour) != (self.ends, self._text_colour):
            self.ends, self._text_colour, self._ramp = (low, high), text_colour, ramp
            self.setAccessibleName(f"Colours from {low} to {high}")
            self.setFixedHeight(self.fontMetrics().height())
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        (low, high), line, width = self.ends, self.height(), self.fontMetrics().horizontalAdvance
        left = width(low) + 6
        length = max(line, min(8 * line, self.width() - left - width(high) - 8))
        with QPainter(self) as painter:
            painter.setPen(QColor(self._text_colour))
            for text, x in ((low, 0), (high, left + length + 6 if low else 0)):
                painter.drawText(
                    QRectF(x, 0, self.width(), line), Qt.AlignmentFlag.AlignVCenter, text
                )
            if low:
                bar = QRectF(left, line // 4, length, line // 2)
                for k, colour in enumerate(self._ramp[:: len(self._ramp) // _STEPS].tolist()):
                    painter.fillRect(bar.adjusted(k * length / _STEPS, 0, 0, 0), QColor(*colour))
                painter.drawRect(bar)

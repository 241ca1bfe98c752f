"""A legend that sits above its plot and wraps, so that it never covers data."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from deviz.gui.plots.marks import LINE_STYLES, draw_symbol, emphasis_in, pen
from deviz.gui.widgets.theme import tint

_SWATCH, _GAP = 14, 10


class Key(NamedTuple):
    text: str
    colour: str
    shape: str = "line"  # or "dash", "band", "ring", or one of pyqtgraph's symbols


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: Sequence[Key] = ()
        self._text_colour = ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)

    def show_keys(self, keys: Sequence[Key], text_colour: str) -> None:
        keys = list(dict.fromkeys(keys))
        if (keys, text_colour) != (self.keys, self._text_colour):
            self.keys, self._text_colour = keys, text_colour
            self.setAccessibleName("Legend: " + ", ".join(key.text for key in keys))
            self._fit()
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        zoom = emphasis_in(self)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for key, box in self._places():
                centre = QPointF(box.left() + zoom * _SWATCH / 2, box.center().y())
                _draw_swatch(painter, key, centre, zoom)
                painter.setPen(QColor(self._text_colour))
                box = box.adjusted(zoom * _SWATCH + 4, 0, 0, 0)
                text = self.fontMetrics().elidedText(
                    key.text, Qt.TextElideMode.ElideRight, int(box.width())
                )
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)

    def _fit(self) -> None:
        bottom = max((box.bottom() for _, box in self._places()), default=0)
        self.setFixedHeight(max(int(bottom), self.fontMetrics().height()))

    def _places(self) -> Iterator[tuple[Key, QRectF]]:
        metrics, x, y = self.fontMetrics(), 0, 0
        for key in self.keys:
            width = min(
                round(emphasis_in(self) * _SWATCH) + 7 + metrics.horizontalAdvance(key.text),
                self.width(),
            )
            if x and x + width > self.width():
                x, y = 0, y + metrics.height()
            yield key, QRectF(x, y, width, metrics.height())
            x += width + _GAP


def _draw_swatch(painter: QPainter, key: Key, at: QPointF, zoom: float) -> None:
    colour, half = QColor(key.colour), QPointF(_SWATCH / 2, 0)
    painter.save()
    painter.translate(at)
    painter.scale(zoom, zoom)
    if key.shape in LINE_STYLES:
        painter.setPen(pen(colour, 2, key.shape))
        painter.drawLine(-half, half)
    elif key.shape == "band":
        painter.fillRect(QRectF(-6, -5, 12, 10), tint(key.colour, 0.35))
    else:
        size = 12 if key.shape in ("star", "+", "x") else 8
        draw_symbol(painter, QPointF(), key.shape, size, colour.rgba())
    painter.restore()

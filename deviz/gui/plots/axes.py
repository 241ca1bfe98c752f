"""A plot's axes, and the grid that follows their ticks."""

from collections.abc import Callable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPicture

from deviz.gui.plots import scales
from deviz.gui.plots.marks import Mark
from deviz.gui.widgets import numbers
from deviz.numerics import Array


class Axis(pg.AxisItem):
    """One level of ticks, labelled by a scale or by a function of their values."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.scale_ = scales.Scale()
        self.format: Callable[[float], str] = lambda value: numbers.number(value, 6)
        self.whole = False  # ticks at whole numbers only
        self.has_ticks = True
        self.every = False  # and at each of them
        self.picture: QPicture | None = None
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickAlpha=0, tickTextOffset=4, hideOverlappingLabels=20)
        self.setZValue(0.5)

    def use(self, scale: scales.Scale) -> None:
        self.scale_, self.picture = scale, None
        self.update()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        line = self.line_height()
        count = max(2, int(pixels / (line * (2.2 if self.orientation == "left" else 5.0))))
        count = round(high - low) + 1 if self.every else count
        ticks = self.scale_.ticks(low, high, count)
        if ticks is None:
            ticks = [(v, self.format(v)) for v in scales.round_values(low, high, count, self.whole)]
        self._labels = dict(ticks)
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: Sequence[float], *_: float) -> list[str]:
        return [self._labels[value] for value in values]

    def text_at(self, place: float) -> str:
        return (
            f"{round(place):,}"
            if self.whole and type(self.scale_) is scales.Scale
            else self.scale_.text_at(place)
        )

    def line_height(self) -> float:
        return QFontMetricsF(self.style["tickFont"] or self.font()).height()


class Grid(Mark):
    """Faint, since it lies over the data: a time plot's cover must not hide it."""

    def __init__(self, box: pg.ViewBox, x_axis: Axis, y_axis: Axis) -> None:
        super().__init__(box, 30)
        self._axes = x_axis, y_axis
        self.colour = QColor(0, 0, 0, 0)

    def paint(self, painter: QPainter, *_: object) -> None:
        if not self.colour.alpha() or not self._axes[0].has_ticks:
            return
        width, height = self._box.width(), self._box.height()
        for place, (axis, length) in enumerate(zip(self._axes, (width, height), strict=True)):
            low, high = axis.range
            values: Array = np.array(axis.tickValues(low, high, length)[0][1])
            for at in np.floor(self.pixels(np.column_stack([values, values]))[:, place]).tolist():
                painter.fillRect(
                    QRectF(0, at, width, 1) if place else QRectF(at, 0, 1, height), self.colour
                )

"""A themed pyqtgraph plot, with the few kinds of mark that the views draw."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPen, QPicture
from PySide6.QtWidgets import QFrame, QGraphicsItem, QGraphicsPathItem

from deviz.gui import scales
from deviz.gui.theme import Theme, tint
from deviz.gui.views.legend import LINE_STYLES
from deviz.numerics import Array


class Axis(pg.AxisItem):
    """One level of ticks, labelled by a scale or by a function of their values."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.scale_ = scales.Scale()
        self.format: Callable[[float], str] = lambda value: scales.number(value, 6)
        self.whole = False  # ticks at whole numbers only
        self.every = False  # and at each of them
        self.picture: QPicture | None = None
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickTextOffset=4)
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

    def boundingRect(self) -> QRectF:
        """With room for the labels at both ends, which a grid would otherwise cut off."""
        across, along = (20, 0) if self.orientation == "bottom" else (0, 8)
        return super().boundingRect().adjusted(-across, -along, across, along)

    def tickStrings(self, values: Sequence[float], *_: float) -> list[str]:
        return [self._labels[value] for value in values]

    def line_height(self) -> float:
        return QFontMetricsF(self.style["tickFont"] or self.font()).height()


class Plot(pg.PlotWidget):
    clicked = Signal(QPointF)  # in the data's coordinates
    double_clicked = Signal()

    def __init__(self, name: str, x_label: str = "", y_label: str = "") -> None:
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        super().__init__(axisItems={"bottom": self.x_axis, "left": self.y_axis}, enableMenu=False)
        self.box = self.getPlotItem().getViewBox()
        self.box.disableAutoRange()
        self.box.setMouseEnabled(False, False)
        self.getPlotItem().hideButtons()
        self.getPlotItem().layout.setContentsMargins(0, 7, 16, 0)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would swallow the playback keys
        self.setAcceptDrops(False)
        self.setAccessibleName(name)
        self.setMinimumSize(60, 60)
        self.scene().sigMouseClicked.connect(self._on_scene_click)
        self._marks: list[QGraphicsItem] = []
        self._labels = x_label, y_label
        self._theme: Theme | None = None

    def sizeHint(self) -> QSize:
        return QSize(280, 120)

    def dress(self, theme: Theme, grid: bool = True) -> None:
        if theme is self._theme:
            return
        self._theme = theme
        self.setBackground(theme.card)
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.88)
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)
            axis.setTickFont(font)
            axis.label.setFont(font)
            axis.setTickPen(theme.muted)
            axis.setGrid(38 if grid else False)  # faint, since it lies over the data
        line = self.y_axis.line_height()
        self.y_axis.setWidth(round(line * (3.9 if self._labels[1] else 2.4)))
        self.x_axis.setHeight(round(line * (2.5 if self._labels[0] else 1.4)))
        self._write_labels()

    def label_axes(self, x_label: str, y_label: str) -> None:
        """Labels are markup to pyqtgraph, so they are escaped."""
        if (x_label, y_label) != self._labels:
            self._labels = x_label, y_label
            self._write_labels()

    def show_ticks(self, shown: bool) -> None:
        """An empty plot has no scale to show."""
        for axis in (self.x_axis, self.y_axis):
            axis.setTicks(None if shown else [[]])

    def show_range(
        self, x: Sequence[float] | None = None, y: Sequence[float] | None = None
    ) -> None:
        self.box.setRange(xRange=x, yRange=y, padding=0)

    def wipe(self) -> None:
        for item in self._marks:
            self.box.removeItem(item)
        self._marks = []

    def mark(self, item: Any, z: float = 0) -> Any:
        """Add an item that lasts until the next `wipe`."""
        item.setZValue(z)
        self.box.addItem(item, ignoreBounds=True)
        self._marks.append(item)
        return item

    def curve(
        self, x: Array, y: Array, colour: str | QColor, width: float = 1.8, shape: str = "line"
    ) -> None:
        """Cached as pixels: thick, smooth lines are far too slow to draw in every frame."""
        item = pg.PlotCurveItem(
            x, y, pen=pen(colour, width, shape), connect="finite", antialias=True
        )
        item.setSegmentedLineMode(
            "on" if shape == "line" and pg.mkColor(colour).alpha() == 255 else "off"
        )
        self.mark(item, 2).setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def band(self, x: Array, low: Array, high: Array, colour: str, opacity: float = 0.2) -> None:
        whole = np.isfinite(low) & np.isfinite(high)
        x, low, high = x[whole], low[whole], high[whole]
        item = QGraphicsPathItem(pg.arrayToQPath(np.r_[x, x[::-1]], np.r_[low, high[::-1]]))
        item.setPen(QPen(Qt.PenStyle.NoPen))
        item.setBrush(tint(colour, opacity))
        self.mark(item, 1).setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def image(self, rgba: Array, rect: QRectF) -> None:
        item = self.mark(
            pg.ImageItem(np.ascontiguousarray(rgba), axisOrder="row-major", autoLevels=False)
        )
        item.setRect(rect)

    def dots(
        self, xy: Array, colour: str | QColor, size: float | Array, shape: str = "o", z: float = 3
    ) -> None:
        """The shape "ring" is a hollow circle."""
        xy = np.reshape(xy, (-1, 2))
        hollow = shape == "ring"
        item = pg.ScatterPlotItem(
            x=xy[:, 0], y=xy[:, 1], size=size, symbol="o" if hollow else shape, antialias=True,
            pen=pen(colour, 1.5) if hollow else None, brush=None if hollow else colour,
        )  # fmt: skip
        self.mark(item, z)

    def caption(self, text: str, at: Array, colour: str, anchor: tuple[float, float]) -> None:
        item = pg.TextItem(text, colour, anchor=anchor)
        item.setFont(self.y_axis.style["tickFont"])
        item.setPos(*at)
        self.mark(item, 8)

    def _write_labels(self) -> None:
        for axis, text in zip((self.x_axis, self.y_axis), self._labels, strict=True):
            axis.setLabel(html.escape(text), color=self._theme.muted if self._theme else "#888")
            axis.showLabel(bool(text))

    def _on_scene_click(self, event: Any) -> None:
        inside = self.box.sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            if event.double():
                self.double_clicked.emit()
            else:
                self.clicked.emit(self.box.mapSceneToView(event.scenePos()))


def pen(colour: str | QColor, width: float = 1.0, shape: str = "line") -> QPen:
    return pg.mkPen(colour, width=width, style=LINE_STYLES[shape])

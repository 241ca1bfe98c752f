"""A themed pyqtgraph plot, with the few kinds of mark that the views draw."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPen, QPicture
from PySide6.QtWidgets import QFrame, QGraphicsItem

from deviz.gui.model.themes import Theme
from deviz.gui.plots import scales
from deviz.gui.plots.marks import Dots, Line, Mark, Picture, pen
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array

EXPORTING = "exporting"  # while a window has this property, `draw_onto` stands in for painting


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

    def line_height(self) -> float:
        return QFontMetricsF(self.style["tickFont"] or self.font()).height()


class _Grid(Mark):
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


class Plot(pg.PlotWidget):
    clicked = Signal(QPointF)  # in the data's coordinates
    double_clicked = Signal()

    def __init__(self, name: str, x_label: str = "", y_label: str = "") -> None:
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        super().__init__(axisItems={"bottom": self.x_axis, "left": self.y_axis}, enableMenu=False)
        self.box = self.getPlotItem().getViewBox()
        self.box.disableAutoRange()
        self.box.childGroup.setZValue(9)
        self.box.setMouseEnabled(False, False)
        self.getPlotItem().hideButtons()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would swallow the playback keys
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # a cached background is a bitmap in SVG
        self.setAcceptDrops(False)
        self.setAccessibleName(name)
        self.setMinimumSize(60, 60)
        self.scene().sigMouseClicked.connect(self._on_scene_click)
        self._marks: list[QGraphicsItem] = []
        self._grid = _Grid(self.box, self.x_axis, self.y_axis)
        self._labels = x_label, y_label
        self._theme: Theme | None = None

    def sizeHint(self) -> QSize:
        return QSize(280, 120)

    def apply_theme(self, theme: Theme, grid: bool = True) -> None:
        if theme is self._theme:
            return
        self._theme = theme
        self.setBackground(theme.card)
        self.ensurePolished()  # or a style sheet's type size would come too late
        font = QFont(self.font())
        if font.pointSizeF() > 0:
            font.setPointSizeF(font.pointSizeF() * 0.88)
        else:  # a size in pixels, as on a projector
            font.setPixelSize(round(font.pixelSize() * 0.88))
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)
            axis.setTickFont(font)
            axis.label.setFont(font)
        line = self.y_axis.line_height()
        self.getPlotItem().layout.setContentsMargins(0, line // 2, 1.25 * line, 0)
        self._grid.colour = tint(theme.muted, 0.15 * grid)
        self.x_axis.setStyle(hideOverlappingLabels=round(1.5 * line))  # how far they may jut out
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
            if axis.has_ticks != shown:
                axis.has_ticks = shown
                axis.setTicks(None if shown else [[]])

    def show_range(
        self, x: Sequence[float] | None = None, y: Sequence[float] | None = None
    ) -> None:
        self.box.setRange(xRange=x, yRange=y, padding=0)

    def clear_marks(self) -> None:
        for item in self._marks:
            self.scene().removeItem(item)
        self._marks = []

    def keep(self, item: Any) -> Any:
        """Note an item that lasts until the next `clear_marks`."""
        self._marks.append(item)
        return item

    def curve(
        self,
        x: Array,
        y: Array,
        colour: str | QColor,
        width: float = 1.8,
        shape: str = "line",
        z: float = 2,
    ) -> None:
        self.keep(Line(self.box, z, np.column_stack([x, y]), pen(colour, width, shape)))

    def band(self, x: Array, low: Array, high: Array, colour: str, opacity: float = 0.2) -> None:
        whole = np.isfinite(low) & np.isfinite(high)
        x, low, high = x[whole], low[whole], high[whole]
        outline = np.column_stack([np.r_[x, x[::-1]], np.r_[low, high[::-1]]])
        self.keep(Line(self.box, 1, outline, QPen(Qt.PenStyle.NoPen), tint(colour, opacity)))

    def image(self, rgba: Array, rect: QRectF) -> None:
        self.keep(Picture(self.box)).show_picture(rgba, rect)

    def dots(
        self, xy: Array, colour: str | QColor, size: float | Array, shape: str = "o", z: float = 3,
        edge: str = "",
    ) -> None:  # fmt: skip
        xy = np.reshape(xy, (-1, 2))
        sizes = np.broadcast_to(size, len(xy))
        for each in np.unique(sizes):
            self.keep(Dots(self.box, z)).show_points(
                xy[sizes == each],
                shape,
                float(each),
                QColor(colour),
                QColor(edge) if edge else None,
            )

    def caption(self, text: str, at: Array, colour: str) -> None:
        """Beside a point, on the side where there is more room."""
        middle = self.box.viewRect().center()
        item = pg.TextItem(text, colour, anchor=(at[0] > middle.x(), at[1] < middle.y()))
        item.setFont(self.y_axis.style["tickFont"])
        self.pin(item, at)

    def pin(self, item: QGraphicsItem, at: Array) -> None:
        """Put one of pyqtgraph's unscaled items at a point, above the other marks."""
        item.setPos(*at)
        self.box.addItem(self.keep(item), ignoreBounds=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.window().property(EXPORTING):
            super().paintEvent(event)

    def draw_onto(self, painter: QPainter) -> None:
        """Afresh, with the plot's corner at the painter's origin."""
        self.getPlotItem().layout.activate()
        self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())

    def _write_labels(self) -> None:
        for axis, text in zip((self.x_axis, self.y_axis), self._labels, strict=True):
            axis.setLabel(html.escape(text), color=self._theme.muted if self._theme else "#888")
            axis.showLabel(bool(text))
            axis.resizeEvent()  # which is where pyqtgraph centres the label

    def _on_scene_click(self, event: Any) -> None:
        inside = self.box.sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            if event.double():
                self.double_clicked.emit()
            else:
                self.clicked.emit(self.box.mapSceneToView(event.scenePos()))

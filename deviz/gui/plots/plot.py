"""A themed pyqtgraph plot, with the few kinds of mark that the views draw."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QGraphicsItem

from deviz.gui.model.themes import Theme
from deviz.gui.plots import scales
from deviz.gui.plots.axes import Axis, Grid
from deviz.gui.plots.marks import Dots, Line, Picture, pen
from deviz.gui.plots.readout import Readout, ReadoutValue
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.gui.widgets.typesetting import typeset
from deviz.numerics import Array

EXPORTING = "exporting"  # while a window has this property, `draw_onto` stands in for painting


class Plot(pg.PlotWidget):
    clicked = Signal(QPointF)  # in the data's coordinates
    double_clicked = Signal()
    hint = "Scroll on the vertical axis to zoom it · Double-click to see all"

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
        self._grid = Grid(self.box, self.x_axis, self.y_axis)
        self._labels = x_label, y_label
        self._theme: Theme | None = None
        self.y_zoom: tuple[float, float] | None = None  # the user's, in place of the view's range
        self._y_range: Sequence[float] | None = None
        self._cells: tuple[str, Array, QRectF] | None = None
        self.double_clicked.connect(lambda: self.zoom_y(None))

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
        """Labels are markup to pyqtgraph, so they are escaped as they are typeset."""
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
        x, y = (span and scales.drawable(span) for span in (x, y))
        self._y_range = y or self._y_range
        self.box.setRange(xRange=x, yRange=self.y_zoom or y, padding=0)

    def use_scale(self, scale: scales.Scale, values: list[Array]) -> tuple[float, float]:
        """For the vertical axis, with room for all the values. Returns the range that is shown."""
        placed = scale.place(np.concatenate(values, axis=None))
        placed = placed[np.isfinite(placed)]
        low, high = (placed.min(), placed.max()) if len(placed) else (0.0, 1.0)
        margin = 0.06 * (high - low) or 0.5 * max(1.0, abs(low) * 0.01)
        self.y_axis.use(scale)
        span = scales.drawable((low - margin, high + margin))
        self.show_range(y=span)
        return span

    def zoom_y(self, span: tuple[float, float] | None) -> None:
        if span != self.y_zoom:
            self.y_zoom = span
            self.box.setRange(yRange=span or self._y_range or (0, 1), padding=0)

    def readings(self, x: float, y: float) -> list[ReadoutValue]:
        """What to say of the point under the mouse."""
        axes = zip((self.x_axis, self.y_axis), self._labels, (x, y), strict=True)
        found = [ReadoutValue(name or "at", axis.text_at(place)) for axis, name, place in axes]
        return found + self.cell_reading(x, y)

    def cell_reading(self, x: float, y: float) -> list[ReadoutValue]:
        if not (self._cells and self._cells[2].contains(x, y)):
            return []
        name, values, rect = self._cells
        shares = (y - rect.top()) / rect.height(), (x - rect.left()) / rect.width()
        value = values[
            tuple(min(int(s * n), n - 1) for s, n in zip(shares, values.shape, strict=True))
        ]
        return [ReadoutValue(name, numbers.number(value, scales.DIGITS))] * bool(np.isfinite(value))

    def clear_marks(self) -> None:
        for item in self._marks:
            self.scene().removeItem(item)
        self._marks, self._cells = [], None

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

    def image(self, rgba: Array, rect: QRectF, name: str = "", values: Array | None = None) -> None:
        """`values` are the numbers behind the colours, to be read under the mouse."""
        self._cells = None if values is None else (name, values, rect)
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
        ground = tint(self._theme.card, 0.65) if self._theme else None  # a landscape may be pale
        anchor = at[0] > middle.x(), at[1] < middle.y()
        item = pg.TextItem(text, colour, anchor=anchor, fill=ground)
        item.setFont(self.y_axis.style["tickFont"])
        self.pin(item, at)

    def pin(self, item: QGraphicsItem, at: Array) -> None:
        """Put one of pyqtgraph's unscaled items at a point, above the other marks."""
        item.setPos(*at)
        self.box.addItem(self.keep(item), ignoreBounds=True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        place, readout = event.position(), Readout.of(self)
        shown = self.x_axis.has_ticks and self.box.sceneBoundingRect().contains(place)
        if shown and self._theme and not event.buttons():
            readings = self.readings(*self.box.mapSceneToView(place).toTuple())
            readout.show_at(
                self.mapTo(self.window(), place.toPoint()), readings, self.hint, self._theme
            )
        else:
            readout.hide()

    def leaveEvent(self, event: QEvent) -> None:
        Readout.of(self).hide()
        super().leaveEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.underMouse():
            Readout.of(self).hide()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """On the vertical axis or with Ctrl, it zooms that axis about the mouse."""
        place, held = event.position(), event.modifiers() & Qt.KeyboardModifier.ControlModifier
        on_axis = place.x() < self.box.sceneBoundingRect().left()
        if self.box.mouseEnabled()[1] or not (held or on_axis):
            super().wheelEvent(event)
            return
        (low, high), at = self.box.viewRange()[1], self.box.mapSceneToView(place).y()
        factor = 0.75 ** (event.angleDelta().y() / 120)
        whole = np.ptp(self._y_range or (0, 1))
        if factor * (high - low) >= whole:
            self.zoom_y(None)
        elif factor * (high - low) > 1e-9 * max(whole, abs(at)):
            self.zoom_y((at + factor * (low - at), at + factor * (high - at)))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.window().property(EXPORTING):
            super().paintEvent(event)

    def draw_onto(self, painter: QPainter) -> None:
        """Afresh, with the plot's corner at the painter's origin."""
        self.getPlotItem().layout.activate()
        self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())

    def _write_labels(self) -> None:
        for axis, text in zip((self.x_axis, self.y_axis), self._labels, strict=True):
            axis.setLabel(typeset(text), color=self._theme.muted if self._theme else "#888")
            axis.showLabel(bool(text))
            axis.resizeEvent()  # which is where pyqtgraph centres the label

    def _on_scene_click(self, event: Any) -> None:
        inside = self.box.sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            if event.double():
                self.double_clicked.emit()
            else:
                self.clicked.emit(self.box.mapSceneToView(event.scenePos()))

"""Lines, areas, bars and dots that map their data to a view box's pixels themselves.

pyqtgraph's own items scale the painter and use cosmetic pens, which many SVG viewers draw far too
thick. Its scatter keeps a style per point, which for a large population costs more than a frame.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QGraphicsItem, QWidget

from deviz.numerics import Array

LINE_STYLES = {
    "line": Qt.PenStyle.SolidLine,
    "dash": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "mixed": Qt.PenStyle.DashDotLine,
}
EMPHASIS = "emphasis"  # a window with this property draws marks so many times as large
_CURVE_WIDTH = 1.8  # with emphasis, no curve of data starts from less
_FAR = 1e5  # pixels; Qt cannot place what is much further away
_MAX_KEPT_PIXELS = 4_000_000


class Mark(QGraphicsItem):
    def __init__(self, box: pg.ViewBox, z: float) -> None:
        super().__init__(box)
        self.setZValue(z)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._box = box

    @cached_property
    def emphasis(self) -> float:
        return emphasis_in(self._box.getViewWidget())

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, _FAR, _FAR)  # the view box clips it

    def pixels(self, xy: Array) -> Array:
        (left, right), (bottom, top) = self._box.viewRange()
        area = self._box.rect()
        pixels = np.empty(xy.shape)  # by columns, as NumPy is slow along an axis of two
        pixels[..., 0] = (xy[..., 0] - left) * (area.width() / (right - left))
        pixels[..., 1] = (xy[..., 1] - top) * (area.height() / (bottom - top))
        return pixels


class Line(Mark):
    """It breaks at points that are not finite. With a `fill`, it is the outline of an area."""

    def __init__(
        self, box: pg.ViewBox, z: float, xy: Array, pen: QPen, fill: QColor | None = None
    ) -> None:
        super().__init__(box, z)
        self.xy, self._pen, self._fill = xy, pen, fill

    def paint(self, painter: QPainter, *_: object) -> None:
        pixels = self.pixels(self.xy)
        pixels = np.where(np.isfinite(pixels), pixels.clip(-_FAR, _FAR), np.nan)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._fill is None)
        drawn = QPen(self._pen)
        if (emphasis := self.emphasis) != 1:
            is_curve = self.zValue() < 5  # rather than one of an explanation's many links
            drawn.setWidthF(emphasis * max(drawn.widthF(), _CURVE_WIDTH * is_curve))
        painter.setPen(drawn)
        if self._pen.style() == Qt.PenStyle.SolidLine and _is_raster(painter):
            # A long, smooth path is far slower to draw than its segments one by one.
            ends = np.hstack([pixels[:-1], pixels[1:]])
            ends = ends[np.isfinite(ends).all(axis=1)]
            segments = pg.Qt.internals.PrimitiveArray(QLineF, 4)
            segments.resize(len(ends))
            segments.ndarray()[:] = ends
            if len(ends):
                painter.drawLines(*segments.drawargs())
        else:
            painter.setBrush(self._fill or Qt.BrushStyle.NoBrush)
            painter.drawPath(pg.arrayToQPath(*pixels.T, connect="finite"))


class Bars(Mark):
    def __init__(self, box: pg.ViewBox, z: float = 1) -> None:
        super().__init__(box, z)
        self._corners = np.zeros((0, 2, 2))
        self._colours: Sequence[QColor] = ()

    def show_bars(
        self,
        x: Array,
        tops: Array,
        width: float | Array,
        colours: Sequence[QColor],
        bottoms: float | Array = 0.0,
    ) -> None:
        corners = np.column_stack([x - width / 2, tops, x + width / 2, 0 * x + bottoms])
        self._corners, self._colours = corners.reshape(-1, 2, 2), colours
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        for (start, end), colour in zip(
            self.pixels(self._corners).tolist(), self._colours, strict=True
        ):
            painter.fillRect(QRectF(QPointF(*start), QPointF(*end)), colour)


class Picture(Mark):
    def __init__(self, box: pg.ViewBox, smooth: bool = False) -> None:
        super().__init__(box, -10)
        self._smooth = smooth
        self._image, self._corners = QImage(), np.zeros((2, 2))
        self._enlarged = QImage()

    def show_picture(self, rgba: Array, rect: QRectF) -> None:
        """The rows of `rgba` go from the rectangle's least y to its greatest."""
        height, width, _ = rgba.shape
        image = QImage(rgba[::-1].tobytes(), width, height, QImage.Format.Format_RGBA8888)
        self._image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        self._corners = np.array([(rect.left(), rect.bottom()), (rect.right(), rect.top())])
        self._enlarged = QImage()
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        start, end = self.pixels(self._corners).tolist()
        target = QRectF(QPointF(*start), QPointF(*end))
        if self._image.isNull() or max(target.width(), target.height()) > _FAR:
            return
        if self._smooth and _is_raster(painter) and self._paint_enlarged(painter, target):
            return
        # An SVG viewer smooths whatever it enlarges, so a map of cells is enlarged here.
        sharp = not (self._smooth or _is_raster(painter))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._smooth)
        painter.drawImage(
            target, self._image.scaled(target.size().toSize() * 2) if sharp else self._image
        )

    def _paint_enlarged(self, painter: QPainter, target: QRectF) -> bool:
        """Smoothing is slow, so one result serves all frames, unless zooming has made it huge."""
        size = (target.size() * painter.deviceTransform().m11()).toSize()
        if size.isEmpty() or size.width() * size.height() > _MAX_KEPT_PIXELS:
            return False
        if size != self._enlarged.size():
            self._enlarged = QImage(size, self._image.format())
            self._enlarged.fill(0)
            with QPainter(self._enlarged) as inner:
                inner.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                inner.drawImage(self._enlarged.rect(), self._image)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
        painter.drawImage(target, self._enlarged)
        return True


class Dots(Mark):
    def __init__(self, box: pg.ViewBox, z: float) -> None:
        super().__init__(box, z)
        self.xy = np.zeros((0, 2))
        self._look = ("o", 1.0, 0, 0)
        self._fragments = pg.Qt.internals.PrimitiveArray(QPainter.PixmapFragment, 10)

    def show_points(
        self, xy: Array, shape: str, size: float, fill: QColor, edge: QColor | None = None
    ) -> None:
        self.xy, self._look = xy, (shape, size, fill.rgba(), edge.rgba() if edge else 0)
        self.setVisible(len(xy) > 0)
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        pixels = self.pixels(self.xy)
        if not np.abs(pixels).max(initial=0) < _FAR:  # seldom, and choosing rows is slow
            pixels = pixels[(np.abs(pixels) < _FAR).all(axis=1)]
        shape, size, fill, edge = self._look
        look = shape, size * self.emphasis**0.7, fill, edge
        if not _is_raster(painter):  # an SVG gets real shapes
            for x, y in pixels.tolist():
                draw_symbol(painter, QPointF(x, y), *look)
        elif len(pixels):
            scale = painter.deviceTransform().m11()
            stamp = _stamp(look, scale)
            self._fragments.resize(len(pixels))
            rows = self._fragments.ndarray()
            rows[:] = 0, 0, 0, 0, stamp.width(), stamp.height(), 1 / scale, 1 / scale, 0, 1
            rows[:, 0], rows[:, 1] = pixels.T
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
            painter.drawPixmapFragments(*self._fragments.drawargs(), stamp)  # type: ignore[call-arg]


def emphasis_in(widget: QWidget) -> float:
    return widget.window().property(EMPHASIS) or 1.0


def pen(colour: str | QColor, width: float = 1.0, shape: str = "line") -> QPen:
    cap = Qt.PenCapStyle.SquareCap if shape == "line" else Qt.PenCapStyle.FlatCap
    return QPen(QColor(colour), width, LINE_STYLES[shape], cap)


def draw_symbol(
    painter: QPainter, at: QPointF, shape: str, size: float, fill: int, edge: int = 0
) -> None:
    """One of pyqtgraph's symbols, or a hollow "ring". The colours are ARGB."""
    hollow = shape == "ring"
    painter.setPen(pen(QColor.fromRgba(fill), 1.5) if hollow else pen(QColor.fromRgba(edge)))
    painter.setBrush(Qt.BrushStyle.NoBrush if hollow else QColor.fromRgba(fill))
    painter.drawPath(
        QTransform(size, 0, 0, size, at.x(), at.y()).map(Symbols["o" if hollow else shape])
    )


@lru_cache(maxsize=256)
def _stamp(look: tuple[str, float, int, int], scale: float) -> QPixmap:
    side = 2 * math.ceil((look[1] / 2 + 1) * scale)
    stamp = QPixmap(side, side)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        draw_symbol(painter, QPointF(side, side) / (2 * scale), *look)
    return stamp


def _is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster

"""A widget as a PNG or SVG file, drawn by the same code that draws the screen."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsItem, QGraphicsView, QWidget

from deviz.files import replacing


def save_png(widget: QWidget, path: Path, scale: float = 1.0) -> None:
    pixmap = QPixmap(widget.size() * scale)
    pixmap.setDevicePixelRatio(scale)
    pixmap.fill(widget.palette().window().color())
    _paint(widget, QPainter(pixmap))
    buffer = QBuffer()
    pixmap.save(buffer, "PNG")
    _write(buffer, path)


def save_svg(widget: QWidget, path: Path) -> None:
    buffer = QBuffer()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first that keeps clipping
    generator.setOutputDevice(buffer)
    generator.setSize(widget.size())
    generator.setViewBox(widget.rect())
    generator.setResolution(widget.logicalDpiX())
    generator.setTitle(widget.accessibleName())
    _paint(widget, QPainter(generator))
    _write(buffer, path)


def _paint(widget: QWidget, painter: QPainter) -> None:
    """Without the items' cached pixmaps, which would blur a PNG and put bitmaps in an SVG."""
    modes = [
        (item, item.cacheMode())
        for view in widget.findChildren(QGraphicsView)
        for item in view.scene().items()
    ]
    for item, _ in modes:
        item.setCacheMode(QGraphicsItem.CacheMode.NoCache)
    widget.render(painter, QPoint())
    painter.end()
    for item, mode in modes:
        item.setCacheMode(mode)


def _write(buffer: QBuffer, path: Path) -> None:
    with replacing(path) as file:
        file.write(buffer.data().data())

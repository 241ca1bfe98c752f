"""A widget as a PNG or SVG file, drawn by the same code that draws the screen."""

import html
import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint
from PySide6.QtGui import QFont, QFontInfo, QPainter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from deviz.gui.plots.plot import EXPORTING, Plot
from deviz.support.files import replacing

# Between them, Linux, Windows and macOS each have one of these.
_FALLBACK_FONTS = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans")


def save_png(widget: QWidget, path: Path, scale: float = 1.0) -> None:
    pixmap = QPixmap(widget.size() * scale)
    pixmap.setDevicePixelRatio(scale)
    pixmap.fill(widget.palette().window().color())
    _paint(widget, QPainter(pixmap))
    buffer = QBuffer()
    pixmap.save(buffer, "PNG")
    _write(bytes(buffer.data().data()), path)


def save_svg(widget: QWidget, path: Path) -> None:
    buffer = QBuffer()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first that keeps clipping
    generator.setOutputDevice(buffer)
    generator.setSize(widget.size())
    generator.setViewBox(widget.rect())
    generator.setResolution(widget.logicalDpiX())
    generator.setTitle(widget.accessibleName())
    _paint(widget, QPainter(generator))
    svg = bytes(buffer.data().data()).decode()
    _write(re.sub(r'font-family="([^"]*)"', _real_fonts, svg).encode(), path)


def _real_fonts(attribute: re.Match[str]) -> str:
    """Qt writes the name that it was asked for, which may be an alias such as "Sans Serif"."""
    drawn = QFontInfo(QFont(html.unescape(attribute[1]))).family()
    families = (re.sub(r"""['"<>&\\]""", "", name) for name in (drawn, *_FALLBACK_FONTS))
    quoted = ", ".join(f"'{name}'" for name in dict.fromkeys(families) if name)
    return f'font-family="{quoted}, sans-serif"'


def _paint(widget: QWidget, painter: QPainter) -> None:
    """Plots are drawn apart: through `render`, Qt misplaces their clipping in an SVG."""
    widget.window().setProperty(EXPORTING, True)
    try:
        widget.render(painter, QPoint())
        for plot in widget.findChildren(Plot):
            if plot.window() is widget.window() and not plot.viewport().visibleRegion().isEmpty():
                painter.save()
                painter.translate(plot.mapTo(widget, QPoint()))
                plot.draw_onto(painter)
                painter.restore()
    finally:
        painter.end()
        widget.window().setProperty(EXPORTING, False)


def _write(content: bytes, path: Path) -> None:
    with replacing(path) as file:
        file.write(content)

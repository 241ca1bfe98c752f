"""A widget as a PNG, SVG or PDF file, drawn by the same code that draws the screen."""

import html
import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QPageSize, QPainter, QPdfWriter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from deviz.gui.plots.plot import EXPORTING, Plot
from deviz.support.files import replacing

SCREEN_DPI = 96
# Between them, Linux, Windows and macOS each have one of these.
_FALLBACK_FONTS = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans")


def save(widget: QWidget, path: Path, dpi: int = 2 * SCREEN_DPI) -> None:
    """In the format that the name ends in."""
    check_name(path)
    if path.suffix.lower() == ".png":
        save_png(widget, path, dpi / SCREEN_DPI)
    else:
        (save_svg if path.suffix.lower() == ".svg" else save_pdf)(widget, path)


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"Cannot write {path.name}: the name must end in .png, .svg or .pdf.")


def save_pdf(widget: QWidget, path: Path) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(widget.logicalDpiX())  # so that type keeps its size beside the marks
    inches = QSizeF(widget.size()) / widget.logicalDpiX()
    writer.setPageSize(
        QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    writer.setTitle(widget.accessibleName())
    writer.setCreator("deviz")
    _paint(widget, QPainter(writer))
    _write(bytes(buffer.data().data()), path)


def save_png(widget: QWidget, path: Path, scale: float = 1.0) -> None:
    pixmap = QPixmap(widget.size() * scale)
    pixmap.setDevicePixelRatio(scale)
    pixmap.fill(widget.palette().window().color())
    _paint(widget, QPainter(pixmap))
    buffer = QBuffer()
    image = pixmap.toImage()
    image.setDotsPerMeterX(round(scale * SCREEN_DPI / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    image.save(buffer, "PNG")  # type: ignore[call-overload]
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

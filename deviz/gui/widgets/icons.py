"""Small icons, drawn in the theme's colour so that no font or icon set has to supply them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_PATHS = {  # on a square of 16 units
    "play": "M4 2 14 8 4 14z",
    "pause": "M3 2h4v12H3zM9 2h4v12H9z",
    "stop": "M3 3h10v10H3z",
    "start": "M1 3h2v10H1zM9 3 3 8l6 5zM15 3 9 8l6 5z",
    "end": "M13 3h2v10h-2zM7 3l6 5-6 5zM1 3l6 5-6 5z",
    "back": "M10 3 3 8l7 5zM11 3h2v10h-2z",
    "forward": "M6 3l7 5-7 5zM3 3h2v10H3z",
    "export": "M7 1h2v6h3l-4 5-4-5h3zM2 13h12v2H2z",
    "close": "M4 3l4 4 4-4 1 1-4 4 4 4-1 1-4-4-4 4-1-1 4-4-4-4z",
    "dice": "M2 2h12v12H2zM4 4v2h2V4zM7 7v2h2V7zM10 10v2h2v-2zM10 4v2h2V4zM4 10v2h2v-2z",
    "dot": "M8 3a5 5 0 1 0 .01 0z",
    "folded": "M6 3l6 5-6 5z",
    "unfolded": "M3 5l5 6 5-6z",
}


def icon(name: str, colour: str) -> QIcon:
    svg = f'<svg viewBox="0 0 16 16"><path fill="{colour}" d="{_PATHS[name]}"/></svg>'
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(svg.encode()).render(painter)
    made = QIcon(pixmap)
    made.addPixmap(pixmap, QIcon.Mode.Selected)  # or a selection would tint it
    return made

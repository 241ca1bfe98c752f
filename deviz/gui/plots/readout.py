"""The values under the mouse, in a small box beside it."""

import html
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel, QWidget

from deviz.gui.model.themes import Theme

_GAP = 14
_MAX_ROWS = 12


class ReadoutValue(NamedTuple):
    name: str
    value: str
    colour: str = ""


class Readout(QLabel):
    """A child of the plot's window, so that it may reach beyond a small plot."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window, textFormat=Qt.TextFormat.RichText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setProperty("kind", "readout")
        self.readings: Sequence[ReadoutValue] = ()

    @classmethod
    def of(cls, widget: QWidget) -> "Readout":
        window = widget.window()
        return window.findChild(cls, options=Qt.FindChildOption.FindDirectChildrenOnly) or cls(
            window
        )

    def show_at(
        self, place: QPoint, readings: Sequence[ReadoutValue], hint: str, theme: Theme
    ) -> None:
        """`place` is in the window's coordinates."""
        self.readings = readings
        rows = "".join(
            f'<tr><td style="color:{each.colour or theme.muted}">{html.escape(each.name[:40])}</td>'
            f'<td align="right">&nbsp;&nbsp;{html.escape(each.value)}</td></tr>'
            for each in readings[:_MAX_ROWS]
        )
        note = f'<small style="color:{theme.muted}">{html.escape(hint)}</small>' * bool(hint)
        self.setText(f"<table>{rows}</table>{note.replace(' · ', '<br>')}")
        self.adjustSize()
        room, x, y = self.window().size(), place.x() + _GAP, place.y() + _GAP
        x = x if x + self.width() <= room.width() else place.x() - _GAP - self.width()
        y = y if y + self.height() <= room.height() else place.y() - _GAP - self.height()
        self.move(max(x, 0), max(y, 0))
        self.raise_()
        self.show()

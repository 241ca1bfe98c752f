"""Short ways to make the plain widgets and layouts that every panel needs."""

import html
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from deviz.gui.widgets.icons import icon

Box = TypeVar("Box", bound=QBoxLayout)
Item = (
    QWidget | QLayout | tuple[QWidget | QLayout, int] | None
)  # a pair has a stretch; None is a gap


def label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """Always plain text, so that nothing a user or a file supplies is read as markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("kind", kind)
    return widget


class ShortLabel(QLabel):
    """One line of plain text, which takes the room that it is given and ends in … if need be."""

    def __init__(self, text: str = "", kind: str = "") -> None:
        super().__init__(" ")
        self._text = ""
        self.setText(text)
        self.setProperty("kind", kind)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        """QLabel's own asks for a new layout, upon which a tab widget repaints all its page."""
        if text != self._text:
            self._text = text
            self.setAccessibleName(text)
            self.update()

    def show_longest(self, *texts: str) -> None:
        """The first that fits, or else the last."""
        width, room = self.fontMetrics().horizontalAdvance, self.contentsRect().width()
        self.setText(next((text for text in texts if width(text) <= room), texts[-1]))

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


class Paragraph(QLabel):
    """Plain, wrapped text that keeps room for some lines, so that plots beside it stay put."""

    def __init__(self, lines: int, text: str = "", kind: str = "") -> None:
        super().__init__(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._lines = lines
        self.setProperty("kind", kind)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)

    def heightForWidth(self, width: int) -> int:
        return max(super().heightForWidth(width), self._lines * self.fontMetrics().lineSpacing())


def overflows(text: QTextBrowser) -> bool:
    size, room = text.document().size(), text.maximumViewportSize()
    return size.height() > room.height() or size.width() > room.width()


def shrink_to_fit(text: QTextBrowser, pixels: int, set_size: Callable[[int], object]) -> None:
    """For where nobody can scroll. It gives up at half the size."""
    text.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    for size in range(pixels, pixels // 2, -1):
        set_size(size)
        if not overflows(text):
            return
    text.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)


def restyle(widget: QWidget, kind: str) -> None:
    if widget.property("kind") != kind:
        widget.setProperty("kind", kind)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(*paragraphs: str) -> str:
    """Plain paragraphs as rich text, which is the kind that Qt wraps."""
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def button(text: str, action: Callable[[], object], kind: str = "", tip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("kind", kind)
    widget.setAutoDefault(False)  # in a dialog, Enter belongs to its OK button
    widget.setToolTip(tooltip(tip))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, Space should play, not press
    widget.clicked.connect(lambda: action())
    return widget


def tool_button(name: str, action: Callable[[], object], checkable: bool = False) -> QToolButton:
    widget = QToolButton()
    widget.setText(name)
    widget.setAccessibleName(name)
    widget.setToolTip(name)
    widget.setCheckable(checkable)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: action())
    return widget


def icon_button(name: str, glyph: str, action: Callable[[], object]) -> QToolButton:
    """Its owner recolours the icon for each theme."""
    widget = tool_button(name, action)
    widget.setIcon(icon(glyph, "#888888"))
    return widget


def field(name: str, text: str = "") -> QLineEdit:
    widget = QLineEdit(text)
    widget.setAccessibleName(name)
    return widget


class Choice(QComboBox):
    """A combo box of (text, value) pairs, which scrolling past it leaves alone."""

    def __init__(self, name: str, pairs: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self.offer(pairs)

    def offer(self, pairs: Iterable[tuple[str, Any]]) -> None:
        """Replace the items, keeping the choice if it is still among them."""
        chosen = self.currentData()
        self.clear()
        for text, value in pairs:
            self.addItem(text, value)
        self.choose(chosen)

    def choose(self, value: Any) -> None:
        if (index := self.findData(value)) >= 0:
            self.setCurrentIndex(index)

    def shrinkable(self) -> "Choice":
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        return self

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 40)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def scrolling(page: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(page)
    return area


def split(orientation: Qt.Orientation, *widgets: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for widget in widgets:
        splitter.addWidget(widget)
    return splitter


def row(*items: Item, on: QWidget | None = None, margin: int = 0, gap: int = 6) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, on, margin, gap)


def column(*items: Item, on: QWidget | None = None, margin: int = 0, gap: int = 6) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, on, margin, gap)


def _filled(box: Box, items: Iterable[Item], on: QWidget | None, margin: int, gap: int) -> Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(gap)
    if on is not None:
        on.setLayout(box)
    for entry in items:
        item, stretch = entry if isinstance(entry, tuple) else (entry, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box


def width_in_type(widget: QWidget, ems: float) -> int:
    """A width that grows with the size of the type, but does not shrink below that of 12 pixels.

    The height of a line would not do: in Noto Sans it is a fifth more than in DejaVu Sans.
    """
    return round(ems * max(widget.fontInfo().pixelSize(), 12))

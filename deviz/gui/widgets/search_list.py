"""What the pickers share: a button, and the searchable, grouped list that it opens."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QPushButton,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
)

from deviz.gui.widgets.controls import column, field, label, row
from deviz.support.names import fold

_PLACE = Qt.ItemDataRole.UserRole
_WIDTH = 460
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchItem(NamedTuple):
    value: Any
    id: str
    group: str
    name: str
    note: str  # beside the name
    hint: str  # below the list
    keywords: str  # searched, along with the id, the name and the note
    featured: bool = False  # it repeats another entry, in a group that is open at first


class PickerButton(QPushButton):
    picked = Signal()

    def __init__(self, noun: str, examples: str, name_width: int) -> None:
        super().__init__()
        self.setProperty("kind", "picker")
        self.setAutoDefault(False)  # in a dialog, Enter belongs to its OK button
        self.setAccessibleName(noun.capitalize())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.popup = SearchList(self, noun, examples, name_width)

    def show_name(self, name: str) -> None:
        self.setText(f"{name.replace('&', '&&')} …")
        self.setAccessibleDescription(name)


class SearchList(QFrame):
    taken = Signal(object)  # an entry's value

    def __init__(self, picker: QPushButton, noun: str, examples: str, name_width: int) -> None:
        super().__init__(picker, Qt.WindowType.Popup)
        self._picker, self._noun = picker, noun
        self.searched: Callable[[str], str] = str  # the part of the typed text to look for
        self.setProperty("kind", "card")
        self.search = field(f"Search {noun}s")
        self.search.setPlaceholderText(f"Search, such as: {examples}")
        self.search.textChanged.connect(self._filter)
        self.search.installEventFilter(self)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName(f"{noun.capitalize()}s")
        self.tree.setColumnWidth(0, name_width)
        self.tree.setMouseTracking(True)
        self.tree.itemClicked.connect(self._take)
        self.tree.itemActivated.connect(self._take)
        self.tree.itemEntered.connect(self._describe)
        self.tree.currentItemChanged.connect(self._describe)
        self.hint = label(kind="note", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setMinimumHeight(3 * self.fontMetrics().height())
        self.header = row((self.search, 1))
        column(self.header, (self.tree, 1), self.hint, on=self, margin=8)
        self._entries: Sequence[SearchItem] = ()
        self._items: list[QTreeWidgetItem] = []
        self._groups: dict[str, QTreeWidgetItem] = {}
        self._current = ""

    def open(self, entries: Sequence[SearchItem], current: str) -> None:
        """`current` is an id, which need not be among the entries."""
        self.search.clear()
        self.tree.clear()
        self._entries, self._current, self._items, self._groups = entries, current, [], {}
        bold = self.tree.font()
        bold.setWeight(QFont.Weight.DemiBold)
        for place, entry in enumerate(entries):
            if entry.group not in self._groups:
                self._groups[entry.group] = QTreeWidgetItem(self.tree, [entry.group])
                self._groups[entry.group].setFirstColumnSpanned(True)
                self._groups[entry.group].setFont(0, bold)
            self._items.append(QTreeWidgetItem(self._groups[entry.group], [entry.name, entry.note]))
            self._items[-1].setData(0, _PLACE, place)
            self._items[-1].setForeground(1, self.palette().placeholderText())
        self._filter("")
        corner = self._picker.mapToGlobal(self._picker.rect().bottomLeft())
        screen = self._picker.screen().availableGeometry()
        height = min(max(screen.bottom() - corner.y() - 8, 260), 560)
        self.setGeometry(min(corner.x(), screen.right() - _WIDTH), corner.y(), _WIDTH, height)
        self.show()
        self.search.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The list follows the arrow keys and Enter while the search box keeps the focus."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._take(self.tree.currentItem())
                return True
            if event.key() in _LIST_KEYS:
                QApplication.sendEvent(self.tree, event)
                return True
        return False

    def _filter(self, text: str) -> None:
        words = [fold(word) for word in self.searched(text).split()]

        def matches(*fields: str) -> bool:
            return all(
                any(word in fold(each).replace(f"un{word}", "") for each in fields)  # as "rotated"
                for word in words
            )

        found = [
            (entry, item)
            for entry, item in zip(self._entries, self._items, strict=True)
            if matches(entry.id, entry.name, entry.note, entry.keywords)
            and not (words and entry.featured)
        ]
        for item in (*self._items, *self._groups.values()):
            item.setHidden(True)
        for entry, item in found:
            item.setHidden(False)
            self._groups[entry.group].setHidden(False)
            self._groups[entry.group].setExpanded(bool(words) or entry.featured)

        numbers = re.findall(r"\d+", self.searched(text))

        def closeness(entry: SearchItem) -> tuple[bool, int, bool, bool]:
            typed, names = "".join(words), (fold(entry.id), fold(entry.name))
            begins = any(name.startswith(typed) for name in names)
            # "F7" means number 7, and not number 17 or a function whose name has an F7.
            own = [each.lstrip("0") for each in re.findall(r"\d+", entry.id)[-1:]]
            numbered = sum(each.lstrip("0") in own for each in numbers)
            return typed in names, numbered, begins, matches(entry.id, entry.name)

        candidates = [pair for pair in found if words or pair[0].id == self._current]
        best = max(candidates, key=lambda pair: closeness(pair[0]), default=(None, None))[1]
        self.hint.setText("" if found else f"No {self._noun} matches.")
        self.tree.setCurrentItem(best)  # type: ignore[arg-type]
        self._describe(best)

    def _entry(self, item: QTreeWidgetItem | None) -> SearchItem | None:
        place = item.data(0, _PLACE) if item else None
        return None if place is None else self._entries[place]

    def _describe(self, item: QTreeWidgetItem | None) -> None:
        if entry := self._entry(item):
            self.hint.setText(entry.hint)

    def _take(self, item: QTreeWidgetItem | None) -> None:
        if entry := self._entry(item):
            if self.isVisible():  # one click may both click and activate an item
                self.hide()
                self.taken.emit(entry.value)
        elif item:
            item.setExpanded(not item.isExpanded())

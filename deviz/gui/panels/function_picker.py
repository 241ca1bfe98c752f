"""A button that opens the searchable, grouped list of functions."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QPushButton,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
)

from deviz.gui.widgets import column, field, label
from deviz.names import fold
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.cec import cec2015
from deviz.problems.problem import Function

_ID = Qt.ItemDataRole.UserRole


def group_title(group: str) -> str:
    return group + " (stand-in data)" * (group == "CEC2015" and cec2015.is_stand_in())


class FunctionPicker(QPushButton):
    picked = Signal()

    def __init__(self, function: Function) -> None:
        super().__init__()
        self.setProperty("kind", "picker")
        self.setAccessibleName("Function")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.popup: FunctionList | None = None
        self.clicked.connect(self._open)
        self.choose(function)

    def choose(self, function: Function) -> None:
        self.function = function
        suite = f"{function.group} " if ":" in function.id else ""
        self.setText(f"{suite}{function.name} …")
        self.picked.emit()

    def _open(self) -> None:
        self.popup = self.popup or FunctionList(self)
        self.popup.open()


class FunctionList(QFrame):
    def __init__(self, picker: FunctionPicker) -> None:
        super().__init__(picker, Qt.WindowType.Popup)
        self._picker = picker
        self.setProperty("kind", "card")
        self.search = field("Search functions")
        self.search.setPlaceholderText("Search, such as: rastrigin, 2017 hybrid, valley")
        self.search.textChanged.connect(self._filter)
        self.search.installEventFilter(self)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName("Functions")
        self.tree.setColumnWidth(0, 310)
        self.tree.setMouseTracking(True)
        self.tree.itemClicked.connect(self._take)
        self.tree.itemActivated.connect(self._take)
        self.tree.itemEntered.connect(self._describe)
        self.tree.currentItemChanged.connect(self._describe)
        self.hint = label(kind="note", wrap=True)
        self.hint.setMinimumHeight(3 * self.fontMetrics().height())
        column(self.search, (self.tree, 1), self.hint, on=self, margin=8)
        self._groups: dict[str, QTreeWidgetItem] = {}
        self._items: dict[str, QTreeWidgetItem] = {}
        for function in FUNCTIONS.values():
            if function.group not in self._groups:
                self._groups[function.group] = QTreeWidgetItem(self.tree)
            item = QTreeWidgetItem(self._groups[function.group], [function.name, function.kind])
            item.setData(0, _ID, function.id)
            self._items[function.id] = item

    def open(self) -> None:
        for name, group in self._groups.items():
            group.setText(0, group_title(name))
        self.search.clear()
        self._filter("")
        corner = self._picker.mapToGlobal(self._picker.rect().bottomLeft())
        room = self._picker.screen().availableGeometry().bottom() - corner.y()
        self.setGeometry(corner.x(), corner.y(), 460, min(max(room - 8, 260), 560))
        self.show()
        self.search.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The list follows the arrow keys and Enter while the search box keeps the focus."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._take(self.tree.currentItem())
                return True
            if event.key() in (
                Qt.Key.Key_Up,
                Qt.Key.Key_Down,
                Qt.Key.Key_PageUp,
                Qt.Key.Key_PageDown,
            ):
                QApplication.sendEvent(self.tree, event)
                return True
        return False

    def _filter(self, text: str) -> None:
        words = [fold(word) for word in text.split()]

        def matches(*fields: str) -> bool:
            return all(any(word in fold(each) for each in fields) for word in words)

        found = [f for f in FUNCTIONS.values() if matches(f.id, f.name, f.kind, f.hint)]
        ids = {function.id for function in found}
        for id_, item in self._items.items():
            item.setHidden(id_ not in ids)
        for name, group in self._groups.items():
            group.setHidden(all(function.group != name for function in found))
            group.setExpanded(bool(words))
        best = next((f for f in found if matches(f.id, f.name)), found[0] if found else None)
        best = best if words else self._picker.function
        self.tree.setCurrentItem(self._items[best.id] if best else None)  # type: ignore[arg-type]
        if best is None:
            self.hint.setText("No function matches.")

    def _describe(self, item: QTreeWidgetItem | None) -> None:
        if item and (function := FUNCTIONS.get(item.data(0, _ID))):
            self.hint.setText(f"{function.hint} D = {function.dims_text}.")

    def _take(self, item: QTreeWidgetItem | None) -> None:
        if item and (function := FUNCTIONS.get(item.data(0, _ID))):
            self.hide()
            self._picker.choose(function)
        elif item:
            item.setExpanded(not item.isExpanded())

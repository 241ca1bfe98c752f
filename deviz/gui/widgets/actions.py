"""The action table: all that the menus and the keys can do. Features add their own rows."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from deviz.gui.model.messages import Messages
from deviz.gui.model.requests import ActionId

# Each menu's sections, between separators.
RUN_MENU = "&Run"
MENUS = {
    "&File": ("files", "rule files", "export", "import", "quit"),
    RUN_MENU: ("start", "editors", "rule", "compare", "current"),
    "&Play": ("play", "steps", "break"),
    "&View": ("pages", "diagnostics", "layers", "zoom", "theme", "projector"),
    "&Lessons": ("course", "lesson", "homework"),
    "&Help": ("manual", "about"),
}
_Modifier = Qt.KeyboardModifier


class Scope(Enum):
    """Where an action's keys work."""

    WINDOW = "In the window"
    BOTH = "In the window and the projector"
    LESSON = "In a lesson"
    PROJECTOR = "In the projector"
    PROJECTED_LESSON = "In a lesson on the projector"


@dataclass(frozen=True, eq=False)
class Action:
    title: str  # & marks the letter that picks it in its menu
    run: Callable[[], object] | None = None
    keys: str = ""  # between spaces; the menu shows the first
    enabled: Callable[[], object] = lambda: True
    scope: Scope = Scope.WINDOW
    checked: Callable[[], bool] | None = None
    # In place of `run`, a submenu's, asked for whenever it opens. None is a separator.
    # Without a title they stand in the menu itself, and are asked for as that opens.
    entries: Callable[[], Iterable["Action | None"]] | None = None
    id: ActionId | None = None

    @property
    def name(self) -> str:
        return self.title.replace("&", "").removesuffix(" …")


class ActionTable:
    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._rows: list[tuple[str, Action]] = []
        self._by_key: dict[tuple[Scope, int], Action] = {}
        self._entries: dict[Action, QAction] = {}
        self._enabled: dict[QAction, bool] = {}  # asking Qt in every frame would cost more
        self.menus: dict[str | ActionId, QMenu] = {}  # by their keys in MENUS, and submenus by id

    def __iter__(self) -> Iterator[Action]:
        """The actions, in the order of the menus."""
        order = [*(section for sections in MENUS.values() for section in sections), ""]
        return (action for _, action in sorted(self._rows, key=lambda row: order.index(row[0])))

    def add(self, section: str, *actions: Action) -> None:
        """Add rows to a section of `MENUS`. With no section, they are in no menu."""
        for action in actions:
            self._rows.append((section, action))
            scope = Scope.WINDOW if action.scope is Scope.BOTH else action.scope
            for key in action.keys.split():
                place = scope, QKeySequence(key)[0].toCombined()  # type: ignore[index]
                if (other := self._by_key.setdefault(place, action)) is not action:
                    raise KeyError(f"{key} is the key of both {other.name} and {action.name}")

    def trigger(self, id_: ActionId) -> None:
        self.do(next(action for action in self if action.id is id_))

    def press(self, event: QKeyEvent, scopes: Sequence[Scope]) -> bool:
        """Whether the key has an action in one of `scopes`. The first that has one answers."""
        held = event.modifiers() & ~_Modifier.KeypadModifier
        # Some layouts need Shift or AltGr, which may come as Ctrl and Alt, for a key such as ].
        is_command = held & _Modifier.ControlModifier and not held & _Modifier.AltModifier
        for pressed in [event.key() | held.value] + [event.key()] * (not is_command):
            for scope in scopes:
                action = self._by_key.get((Scope.WINDOW if scope is Scope.BOTH else scope, pressed))
                if action and (scope is not Scope.BOTH or action.scope is scope):
                    self.do(action)
                    return True
        return False

    def fill(self, bar: QMenuBar) -> None:
        for title, sections in MENUS.items():
            menu = self.menus[title] = QMenu(title, bar)
            bar.addMenu(menu)
            for section in sections:
                for action in (action for place, action in self._rows if place == section):
                    entry = self._entries[action] = self._entry(menu, action)
                    if action.id and (submenu := entry.menu()):
                        self.menus[action.id] = submenu  # type: ignore[assignment]
                menu.addSeparator()
        self.refresh()

    def pop_up(self, parent: QWidget, at: QPoint, wanted: Callable[[Action], bool]) -> None:
        menu = QMenu(parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for action in filter(wanted, self):
            entry = self._entry(menu, action)
            entry.setChecked(bool(action.checked and action.checked()))
        menu.popup(at)

    def refresh(self) -> None:
        for action, entry in self._entries.items():
            if (enabled := bool(action.enabled())) != self._enabled.get(entry):
                self._enabled[entry] = enabled
                entry.setEnabled(enabled)
            if action.checked:
                entry.setChecked(action.checked())

    def do(self, action: Action) -> None:
        if action.run and action.enabled():
            self._messages.attempt(action.run)

    def _entry(self, menu: QMenu, action: Action | None) -> QAction:
        if action is None:
            return menu.addSeparator()
        if action.entries and action.title:
            submenu = QMenu(action.title, menu)
            submenu.aboutToShow.connect(partial(self._refill, submenu, action.entries))
            return menu.addMenu(submenu)
        if action.entries:
            mark = menu.addSeparator()
            menu.aboutToShow.connect(partial(self._insert, menu, mark, action.entries, []))
            return mark
        keys = action.keys.split()
        # Other keys act only if the focused control has no use for them, through `press`.
        shortcuts = [key for key in keys if re.match(r"Ctrl|F\d", key)]
        entry = menu.addAction(
            action.title + f"\t{keys[0]}" if keys and not shortcuts else action.title
        )
        entry.setShortcuts([QKeySequence(key) for key in shortcuts])
        entry.setCheckable(action.checked is not None)
        entry.setEnabled(bool(action.enabled()))
        entry.triggered.connect(lambda: self.do(action))
        return entry

    def _refill(self, menu: QMenu, entries: Callable[[], Iterable[Action | None]]) -> None:
        for child in menu.findChildren(QMenu):
            child.deleteLater()
        menu.clear()
        for action in entries():
            self._entry(menu, action)

    def _insert(
        self, menu: QMenu, mark: QAction, entries: Callable[[], Iterable[Action | None]],
        present: list[QAction],
    ) -> None:  # fmt: skip
        for entry in present:
            menu.removeAction(entry)
            entry.deleteLater()
        present[:] = [self._entry(menu, action) for action in entries()]
        menu.insertActions(mark, present)

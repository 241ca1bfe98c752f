"""The places in the main window where features put their widgets."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QSplitter,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from deviz.gui.model.preferences import Preferences
from deviz.gui.widgets.controls import column, row, split

RIGHT, BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
_BOTTOM_SHARE = 0.27  # of the window's height


class WindowLayout:
    """The first page has, from left to right: `margin`, `side` and `stage`. Docks belong to it."""

    def __init__(self, window: QMainWindow, notices: QWidget) -> None:
        self.window = window  # as a parent for dialogs
        self.docks: dict[QDockWidget, Qt.DockWidgetArea] = {}
        self._set_aside: list[QDockWidget] = []
        self._splitters: dict[QSplitter, tuple[int, int]] = {}
        self.side, self.plots, stage = split(Qt.Orientation.Vertical), QWidget(), QWidget()
        self.stage = column((self.plots, 1), on=stage)
        whole, page, centre = (
            split(Qt.Orientation.Horizontal, self.side, stage),
            QWidget(),
            QWidget(),
        )
        whole.setStretchFactor(1, 1)
        self.add_splitter(whole, 1, 99)
        self.add_splitter(self.side, 72, 28)
        self.margin = row((whole, 3), on=page)
        self.pages = QTabWidget()
        self.pages.setAccessibleName("Workspace")
        self.pages.addTab(page, "Watch a run")
        self.pages.currentChanged.connect(self._on_page)
        column(notices, (self.pages, 1), on=centre, gap=4).setContentsMargins(8, 0, 8, 8)
        window.setCentralWidget(centre)
        window.setDockNestingEnabled(True)
        window.setTabPosition(RIGHT, QTabWidget.TabPosition.North)
        window.setCorner(Qt.Corner.BottomRightCorner, RIGHT)

    def show_runs(self) -> None:
        self.pages.setCurrentIndex(0)

    def add_splitter(self, splitter: QSplitter, first: int, second: int) -> None:
        """So that it is remembered, and reset to these shares."""
        self._splitters[splitter] = first, second

    def add_dock(self, title: str, area: Qt.DockWidgetArea) -> tuple[QDockWidget, QVBoxLayout]:
        dock, holder = QDockWidget(title, self.window), QWidget()
        dock.setObjectName(title)
        inside = column(on=holder)
        inside.setContentsMargins(4, 0, 8, 8)
        dock.setWidget(holder)
        if area == BOTTOM:
            dock.toggleViewAction().triggered.connect(self._share_room)
        else:
            dock.toggleViewAction().toggled.connect(partial(self._stack, dock))
        self.docks[dock] = area
        return dock, inside

    def reset(self) -> None:
        for dock, area in self.docks.items():
            dock.setFloating(False)
            self.window.addDockWidget(area, dock)
            dock.hide()
        for splitter, shares in self._splitters.items():
            splitter.setSizes([share * 100 for share in shares])

    def keep_in(self, preferences: Preferences) -> None:
        def restore_splitters(states: list[str]) -> None:
            for splitter, state in zip(self._splitters, states, strict=True):
                splitter.restoreState(_bytes(state))

        window = self.window
        preferences.add(
            "geometry",
            lambda: _text(window.saveGeometry()),
            lambda t: window.restoreGeometry(_bytes(t)),
        )
        preferences.add(
            "docks", lambda: _text(window.saveState()), lambda t: window.restoreState(_bytes(t))
        )
        preferences.add(
            "splitters",
            lambda: [_text(each.saveState()) for each in self._splitters],
            restore_splitters,
        )

    def _on_page(self, page: int) -> None:
        if page:
            self._set_aside = [dock for dock in self.docks if not dock.isHidden()]
        for dock in self._set_aside:
            dock.setVisible(not page)

    def _stack(self, dock: QDockWidget, is_open: bool) -> None:
        """Each dock on the right needs the whole height, so they become tabs."""
        window = self.window
        for other in (
            self.docks.keys() - {dock, *window.tabifiedDockWidgets(dock)} if is_open else ()
        ):
            if all(
                each.isVisible() and not each.isFloating() and window.dockWidgetArea(each) == RIGHT
                for each in (dock, other)
            ):
                window.tabifyDockWidget(other, dock)
                QTimer.singleShot(0, dock, dock.raise_)
        for bar in window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.setAccessibleName("Panels")

    def _share_room(self) -> None:
        window = self.window
        docks = [d for d in self.docks if d.isVisible() and window.dockWidgetArea(d) == BOTTOM]
        if docks:
            height = max(docks[0].height(), round(_BOTTOM_SHARE * window.height()))
            window.resizeDocks(docks[:1], [height], Qt.Orientation.Vertical)
            widths = [window.width() // len(docks)] * len(docks)
            window.resizeDocks(docks, widths, Qt.Orientation.Horizontal)


def _text(state: QByteArray) -> str:
    return bytes(state.data()).hex()


def _bytes(text: str) -> QByteArray:
    return QByteArray(bytes.fromhex(text))

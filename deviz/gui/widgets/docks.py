"""The panels that dock around the plots: the inspector and the diagnostics."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QVBoxLayout, QWidget

from deviz.gui.model.session import Session
from deviz.gui.plots.card import Card
from deviz.gui.plots.catalogue import DIAGNOSTICS, View
from deviz.gui.widgets.controls import column

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
_DIAGNOSTICS_SHARE = 0.27  # of the window's height


class Docks:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        inspector: QWidget,
        wire: Callable[[Card], None],
    ) -> None:
        """`wire` is given each diagnostic's card once it is made."""
        self._window, self._session, self._wire = window, session, wire
        self._set_aside: list[QDockWidget] = []
        self.inspector, layout = self._dock("Inspector")
        layout.addWidget(inspector)
        self.diagnostics = {view.title: self._diagnostic(view) for view in DIAGNOSTICS.values()}
        window.setDockNestingEnabled(True)
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)

    def reset(self) -> None:
        for dock in self._all:
            dock.setFloating(False)
            self._window.addDockWidget(_RIGHT if dock is self.inspector else _BOTTOM, dock)
            dock.hide()

    def set_aside(self) -> None:
        self._set_aside = [dock for dock in self._all if not dock.isHidden()]
        for dock in self._set_aside:
            dock.hide()

    def bring_back(self) -> None:
        for dock in self._set_aside:
            dock.show()

    @property
    def _all(self) -> list[QDockWidget]:
        return [self.inspector, *self.diagnostics.values()]

    def _dock(self, title: str) -> tuple[QDockWidget, QVBoxLayout]:
        dock, holder = QDockWidget(title, self._window), QWidget()
        dock.setObjectName(title)
        layout = column(on=holder)
        layout.setContentsMargins(4, 0, 8, 8)
        dock.setWidget(holder)
        return dock, layout

    def _diagnostic(self, view: View) -> QDockWidget:
        """Its plots are made when it is first shown, which keeps the start quick."""
        dock, layout = self._dock(view.title)

        def fill(visible: bool) -> None:
            if visible and not layout.count():
                card = view.make(self._session)
                card.setMinimumSize(140, 190)
                self._wire(card)
                layout.addWidget(card)

        dock.visibilityChanged.connect(fill)
        dock.toggleViewAction().triggered.connect(self._share_room)
        return dock

    def _share_room(self) -> None:
        window = self._window
        docks = [d for d in self._all if d.isVisible() and window.dockWidgetArea(d) == _BOTTOM]
        if docks:
            height = max(docks[0].height(), round(_DIAGNOSTICS_SHARE * window.height()))
            window.resizeDocks(docks[:1], [height], Qt.Orientation.Vertical)
            widths = [window.width() // len(docks)] * len(docks)
            window.resizeDocks(docks, widths, Qt.Orientation.Horizontal)

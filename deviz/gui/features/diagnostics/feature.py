"""A dock for each diagnostic plot."""

from PySide6.QtWidgets import QDockWidget

from deviz.gui.features.feature import Feature
from deviz.gui.plots.catalogue import DIAGNOSTICS, View
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.layout import BOTTOM


class Diagnostics(Feature):
    def install(self) -> None:
        self.docks = {
            view.title: self._dock(view, f"Ctrl+{number}")
            for number, view in enumerate(DIAGNOSTICS.values(), start=1)
        }
        self.model.requests.view.connect(self._show)

    def _show(self, name: str) -> None:
        if name in DIAGNOSTICS and (dock := self.docks[DIAGNOSTICS[name].title]).isHidden():
            dock.toggleViewAction().trigger()

    def _dock(self, view: View, keys: str) -> QDockWidget:
        """Its plots are made when it is first shown, which keeps the start quick."""
        dock, inside = self.context.layout.add_dock(view.title, BOTTOM)

        def fill(visible: bool) -> None:
            if visible and not inside.count():
                card = view.make(self.model)
                card.setMinimumSize(88, 190)
                inside.addWidget(card)

        dock.visibilityChanged.connect(fill)
        toggle = dock.toggleViewAction()
        self.context.actions.add(
            "diagnostics", Action(view.title, toggle.trigger, keys, checked=toggle.isChecked)
        )
        return dock

"""The payoff map's dock, which is open whenever the view's settings say so."""

from PySide6.QtCore import Qt

from deviz.gui.features.feature import Feature
from deviz.gui.plots.card import Card
from deviz.gui.plots.catalogue import PAYOFF
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.controls import split
from deviz.gui.widgets.layout import RIGHT

_WIDTH_SHARE = 0.28  # of the window


class PayoffDock(Feature):
    def install(self) -> None:
        view = self.model.view
        self.cards: dict[str, Card] = {}
        self.dock, self._inside = self.context.layout.add_dock("Payoff", RIGHT)
        self._was_open = False
        self.context.actions.add(
            "pages",
            Action(
                "Payoff &map",
                lambda: view.show_payoff(not view.payoff),
                "Ctrl+P",
                lambda: not self.context.progress.step,
                checked=lambda: view.payoff,
            ),
        )
        self.model.requests.view.connect(self._on_request)
        self.model.frame.connect(self._on_frame)

    def _on_request(self, name: str) -> None:
        if name in PAYOFF:
            self.model.view.show_payoff(True)
            self.dock.raise_()

    def _on_frame(self) -> None:
        view, is_open = self.model.view, not self.dock.isHidden()
        if self.context.progress.step:  # which shows the map among its own views
            self._was_open = is_open
            return
        if is_open != self._was_open:  # by its own button, the layout or the preferences
            view.show_payoff(is_open)
        elif is_open != view.payoff:
            self.dock.setVisible(view.payoff)
            self.dock.raise_()
            width = max(self.dock.width(), round(_WIDTH_SHARE * self.window.width()))
            self.window.resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        self._was_open = view.payoff
        if view.payoff and not self.cards:  # made at first use, which keeps the start quick
            self.cards = {name: each.make(self.model) for name, each in PAYOFF.items()}
            both = split(Qt.Orientation.Vertical, *self.cards.values())
            both.setSizes([7200, 2800])
            self._inside.addWidget(both)

"""A few views on their own: the first is large, and the others stand beside it."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.catalogue import PLOTS, View
from deviz.gui.widgets.controls import restyle

_NOT_OVER_TIME = ("population", "parallel", "payoff")


class ViewGrid(QWidget):
    def __init__(self, model: Model, views: Mapping[str, View], bare: bool = False) -> None:
        """`bare` leaves out the cards' buttons."""
        super().__init__()
        self._model, self._views, self._bare = model, views, bare
        self.cards: dict[str, Card] = {}
        self.names: Sequence[str] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)

    @property
    def is_settled(self) -> bool:
        return all(self.cards[name].is_settled for name in self.names)

    def show_views(self, names: Sequence[str], highlight: bool = False) -> None:
        self.names = tuple(names)
        for name, card in self.cards.items():
            self._grid.removeWidget(card)
            card.setVisible(name in names)
        # Several time plots read best one above the other, on one scale of evaluations.
        stacked = len(names) == 2 and all(n in PLOTS and n not in _NOT_OVER_TIME for n in names)
        places = {
            1: [(0, 0, 2, 2)],
            2: [(0, 0, 1, 2), (1, 0, 1, 2)] if stacked else [(0, 0, 2, 1), (0, 1, 2, 1)],
            3: [(0, 0, 2, 1), (0, 1, 1, 1), (1, 1, 1, 1)],
            4: [(0, 0, 1, 1), (0, 1, 1, 1), (1, 1, 1, 1), (1, 0, 1, 1)],
        }[len(names)]
        for name, place in zip(names, places, strict=True):
            card = self.cards.get(name) or self._make(name)
            restyle(card, "highlight" if highlight and name == names[0] and names[1:] else "card")
            self._grid.addWidget(card, *place)
        for line, stretch in enumerate((1, 1) if len(names) == 4 else (6, 5)):
            self._grid.setColumnStretch(line, stretch)
            self._grid.setRowStretch(line, stretch if stacked else 1)

    def _make(self, name: str) -> Card:
        card = self._views[name].make(self._model)
        card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        if self._bare:
            card.make_bare()
        self.cards[name] = card
        return card

"""A few views on their own: the first is large, and the others stand beside it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QSizePolicy, QSpinBox, QWidget

from deviz.gui.features.inspector.individual import IndividualPage
from deviz.gui.features.inspector.page import ArrayTable, Page, RichText
from deviz.gui.features.inspector.phases import PhasesPage
from deviz.gui.features.inspector.recipes import RecipesPage
from deviz.gui.features.inspector.write import WritePage
from deviz.gui.model.session import Session
from deviz.gui.plots.card import Card
from deviz.gui.plots.catalogue import PLOTS
from deviz.gui.plots.population.card import PopulationCard
from deviz.gui.widgets.controls import restyle, shrink_to_fit

PAGES: dict[str, tuple[str, Callable[[Session], Page]]] = {
    "trial": ("One member's trial", IndividualPage),
    "write": ("One write to the memories", WritePage),
    "phases": ("One generation", PhasesPage),
    "recipes": ("What differs", RecipesPage),
}
_TEXT_STRETCH = 8


class PageCard(Card):
    """A page of the inspector, which refreshes itself."""

    def __init__(self, session: Session, name: str, bare: bool) -> None:
        """`bare` leaves out its controls and tables, and shrinks its text to fit."""
        title, make = PAGES[name]
        super().__init__(session, title)
        self.hide_tools()
        self.legend.hide()
        self.page = make(session)
        self.body.addWidget(self.page, 1)
        self.body.setContentsMargins(8, 5, 8, 8)
        self._fitted = self.page.findChildren(RichText) if bare else []
        for text in self._fitted:
            text.setProperty("kind", "plain")
            text.document().setDocumentMargin(0)
            self.page.layout().setStretchFactor(text, _TEXT_STRETCH)  # type: ignore[union-attr]
        for kind in (QAbstractButton, QSpinBox, ArrayTable) if bare else ():
            for control in self.page.findChildren(kind):
                control.setFixedHeight(0)  # the page shows and hides some of them itself
                control.setEnabled(False)

    def refresh(self) -> None:
        for text in self._fitted:
            if self.changed("text", text.size(), text.document().characterCount() // 40):
                shrink_to_fit(text, self.fontInfo().pixelSize(), partial(_set_size, text))


def _set_size(text: RichText, pixels: int) -> None:
    text.setStyleSheet(f"font-size: {pixels}px")
    text.ensurePolished()


class ViewGrid(QWidget):
    card_made = Signal(Card)

    def __init__(self, session: Session, bare: bool = False) -> None:
        """`bare` leaves out the cards' buttons."""
        super().__init__()
        self._session, self._bare = session, bare
        self.cards: dict[str, Card] = {}
        self.names: Sequence[str] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)

    @property
    def is_settled(self) -> bool:
        cards = (self.cards[name] for name in self.names)
        return all(card.is_settled for card in cards if isinstance(card, PopulationCard))

    @property
    def has_page(self) -> bool:
        return self.isVisible() and any(name in PAGES for name in self.names)

    def show_views(self, names: Sequence[str], highlight: bool = False) -> None:
        self.names = tuple(names)
        for name, card in self.cards.items():
            self._grid.removeWidget(card)
            card.setVisible(name in names)
        # Several time plots read best one above the other, on one scale of evaluations.
        stacked = len(names) == 2 and all(n in PLOTS and n != "population" for n in names)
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
        session = self._session
        card = PageCard(session, name, self._bare) if name in PAGES else PLOTS[name].make(session)
        card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        if self._bare:
            card.hide_tools()
        self.cards[name] = card
        self.card_made.emit(card)
        return card

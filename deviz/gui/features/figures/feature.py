"""The menu entry for a figure, and the answer to each plot's arrow."""

from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path

from deviz.gui.features.feature import Feature
from deviz.gui.features.figures.dialog import FigureDialog, FigureSettings
from deviz.gui.features.figures.export import FigureExport
from deviz.gui.plots import pictures
from deviz.gui.plots.card import Card
from deviz.gui.widgets.actions import Action
from deviz.support.files import check_writable


class Figures(Feature):
    def install(self) -> None:
        self._card: Card | None = None
        self.model.requests.picture.connect(self.ask)
        self.context.actions.add(
            "export", Action("Export &plot", enabled=self.has_run, entries=self._visible)
        )

    @cached_property
    def dialog(self) -> FigureDialog:
        dialog = FigureDialog(self.window)
        dialog.accepted.connect(lambda: self._ask_where(dialog.answer()))
        return dialog

    def ask(self, card: Card) -> None:
        self._card = card
        self.dialog.open_for(card.size())

    def export(self, card: Card, settings: FigureSettings, path: Path) -> None:
        pictures.check_name(path)
        check_writable(path)
        FigureExport(self.model, card, settings, path)

    def _ask_where(self, settings: FigureSettings) -> None:
        card, self._card = self._card, None
        assert card
        kinds, name = [f"{settings.suffix.upper()} (*.{settings.suffix})"], card.accessibleName()
        self.context.files.ask(
            "Export the plot",
            kinds,
            partial(self.export, card, settings),
            name.lower().replace(" ", "-"),
        )

    def _visible(self) -> Iterator[Action]:
        for card in self.window.findChildren(Card):
            if not card.visibleRegion().isEmpty():
                yield Action(f"{card.accessibleName()} …", partial(self.ask, card))

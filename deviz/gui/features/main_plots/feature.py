"""Where the four plots sit, and the keys that zoom them."""

from functools import partial

from PySide6.QtCore import Qt

from deviz.gui.features.feature import Feature
from deviz.gui.model.requests import ActionId
from deviz.gui.model.view_settings import LAYERS
from deviz.gui.plots.catalogue import MAIN
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.controls import column, split


class MainPlots(Feature):
    def install(self) -> None:
        layout, view, playback = self.context.layout, self.model.view, self.model.playback
        cards = self.cards = {name: each.make(self.model) for name, each in MAIN.items()}
        left = split(Qt.Orientation.Vertical, cards["population"], cards["size"])
        right = split(Qt.Orientation.Vertical, cards["convergence"], cards["memories"])
        both = split(Qt.Orientation.Horizontal, left, right)
        column(both, on=layout.plots)
        for splitter, share in ((both, 50), (left, 67), (right, 44)):
            layout.add_splitter(splitter, share, 100 - share)
        self.context.preferences.add("follow", lambda: view.follow, view.set_follow)
        action = partial(Action, enabled=self.has_run, scope=Scope.BOTH)
        for name, title, key in LAYERS:
            is_on = partial(lambda name: name in view.layers, name)
            self.context.actions.add(
                "layers",
                action(
                    title, partial(view.toggle_layer, name), key, checked=is_on, id=ActionId.LAYER
                ),
            )
        self.context.actions.add(
            "zoom",
            action("&Follow the population", lambda: view.set_follow(not view.follow), "F"),
            action("Zoom &in on the cursor", partial(view.zoom, 2, playback), "+"),
            action("Zoom &out", partial(view.zoom, 0.5, playback), "-"),
            action(
                "Whole &budget",
                lambda: playback.show_whole_budget(not playback.whole_budget),
                "W",
                checked=lambda: playback.whole_budget,
            ),
            Action("&Reset the layout", layout.reset),
        )

"""The Help menu's entries."""

from functools import partial

from deviz.gui.features.feature import Feature
from deviz.gui.features.help.about import show_about
from deviz.gui.widgets.actions import Action


class Help(Feature):
    def install(self) -> None:
        self.context.actions.add("about", Action("&About deviz", partial(show_about, self.window)))

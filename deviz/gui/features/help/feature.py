"""The Help menu, and the answer to each plot's question mark."""

from functools import partial
from typing import TYPE_CHECKING

from deviz.gui.features.feature import Feature
from deviz.gui.features.help.about import show_about
from deviz.gui.widgets.actions import Action

if TYPE_CHECKING:
    from deviz.gui.features.help.manual_window import ManualWindow


class Help(Feature):
    def install(self) -> None:
        self.manual: ManualWindow | None = None
        self.model.requests.help.connect(partial(self.open, "plots.md"))
        self.context.actions.add(
            "manual",
            Action("&Manual", partial(self.open, "index.md"), "F1"),
            Action("&Tutorial", partial(self.open, "tutorial.md")),
            Action("&Keys", partial(self.open, "keys.md")),
            Action("&Glossary", partial(self.open, "glossary.md")),
        )
        self.context.actions.add("about", Action("&About deviz", partial(show_about, self.window)))

    def open(self, page: str, heading: str = "") -> None:
        # Imported at first use, which keeps the start quick.
        from deviz.gui.features.help.manual import anchor
        from deviz.gui.features.help.manual_window import ManualWindow

        self.manual = self.manual or ManualWindow(self.window, self.model)
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()
        self.manual.search.clear()
        self.manual.go(f"{page}#{anchor(heading)}" if heading else page)

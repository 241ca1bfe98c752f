"""The inspector's dock, with its pages as tabs."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from deviz.gui.features.feature import Feature
from deviz.gui.features.inspector.findings import FindingsPage
from deviz.gui.features.inspector.individual import IndividualPage
from deviz.gui.features.inspector.members import MembersPage
from deviz.gui.features.inspector.page import Page, PageCard
from deviz.gui.features.inspector.phases import PhasesPage
from deviz.gui.features.inspector.recipes import RecipesPage
from deviz.gui.features.inspector.write import WritePage
from deviz.gui.plots.catalogue import View
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.layout import RIGHT

# By the name that lessons use: the class, its tab, and its title if lessons can show it.
_PAGES: dict[str, tuple[type[Page], str, str]] = {
    "trial": (IndividualPage, "Trial", "One member's trial"),
    "members": (MembersPage, "Members", ""),
    "write": (WritePage, "Memory", "One write to the memories"),
    "phases": (PhasesPage, "Phases", "One generation"),
    "recipes": (RecipesPage, "Recipes", "What differs"),
    "findings": (FindingsPage, "Findings", ""),
}


class Inspector(Feature):
    def install(self) -> None:
        context = self.context
        self.pages = {name: kind(self.model) for name, (kind, _, _) in _PAGES.items()}
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Inspector")
        for name, (kind, tab, title) in _PAGES.items():
            self.tabs.addTab(self.pages[name], tab)
            if title:
                context.views[name] = View(title, partial(PageCard, title=title, kind=kind))
        self.tabs.setMinimumWidth(self.tabs.tabBar().sizeHint().width() + 6)
        self.dock, inside = context.layout.add_dock("Inspector", RIGHT)
        inside.addWidget(self.tabs)
        toggle = self.dock.toggleViewAction()
        context.actions.add(
            "pages", Action("Inspector", toggle.trigger, "Ctrl+I", checked=toggle.isChecked)
        )
        context.actions.add(
            "compare",
            Action("What went &wrong?", partial(self.show, "findings"), "Ctrl+D", self.has_run),
        )
        context.looks.add(
            "inspector",
            lambda: list(self.pages)[self.tabs.currentIndex()],
            lambda name: self.tabs.setCurrentWidget(self.pages[name]),
        )
        self.model.requests.view.connect(self.show)
        context.progress.changed.connect(self._on_step)

    def show(self, name: str) -> None:
        """Unless a lesson shows that page already, or only the projector is on."""
        if name not in self.pages or self.window.isHidden():
            return
        if all(
            page.visibleRegion().isEmpty() for page in self.window.findChildren(_PAGES[name][0])
        ):
            self.dock.show()
            self.dock.raise_()
            self.tabs.setCurrentWidget(self.pages[name])

    def _on_step(self) -> None:
        if self.context.progress.step:
            self.dock.hide()

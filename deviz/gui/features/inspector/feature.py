"""The inspector's pages, as tabs."""

from PySide6.QtWidgets import QTabWidget

from deviz.gui.features.inspector.individual import IndividualPage
from deviz.gui.features.inspector.members import MembersPage
from deviz.gui.features.inspector.phases import PhasesPage
from deviz.gui.features.inspector.recipes import RecipesPage
from deviz.gui.features.inspector.write import WritePage
from deviz.gui.model.session import Session


class Inspector(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.individual, self.members = IndividualPage(session), MembersPage(session)
        self.write, self.phases = WritePage(session), PhasesPage(session)
        self.recipes = RecipesPage(session)
        self.addTab(self.individual, "Trial")
        self.addTab(self.members, "Members")
        self.addTab(self.write, "Memory")
        self.addTab(self.phases, "Phases")
        self.addTab(self.recipes, "Recipes")
        self.setAccessibleName("Inspector")
        self.setMinimumWidth(self.tabBar().sizeHint().width() + 6)

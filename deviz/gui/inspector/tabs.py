"""The inspector's pages, as tabs."""

from PySide6.QtWidgets import QTabWidget

from deviz.gui.inspector.individual import IndividualPage
from deviz.gui.inspector.members import MembersPage
from deviz.gui.inspector.phases import PhasesPage
from deviz.gui.inspector.recipes import RecipesPage
from deviz.gui.inspector.write import WritePage
from deviz.gui.session import Session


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

"""Choosing the theme. At first it is the system's."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from deviz.gui.features.feature import Feature
from deviz.gui.model.themes import DARK, LIGHT, THEMES, Theme
from deviz.gui.widgets import theme
from deviz.gui.widgets.actions import Action, Scope


class Themes(Feature):
    def install(self) -> None:
        model, actions = self.model, self.context.actions
        self.use(
            LIGHT if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Light else DARK
        )
        actions.add("theme", Action("Switch &theme", self.switch, "Ctrl+T", scope=Scope.BOTH))
        self.context.preferences.add("theme", lambda: model.theme.name, self._restore)

    def use(self, chosen: Theme) -> None:
        self.model.view.use_theme(chosen)
        theme.apply(chosen)

    def switch(self) -> None:
        self.use(LIGHT if self.model.theme is DARK else DARK)

    def _restore(self, name: str) -> None:
        if THEMES[name] is not self.model.theme:  # restyling every widget takes a while
            self.switch()

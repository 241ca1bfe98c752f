"""The page's place in the window. It is made at first use, as SciPy's statistics load slowly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from deviz.gui.features.feature import Feature
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.controls import column, label

if TYPE_CHECKING:
    from deviz.gui.features.experiments.page import ExperimentsPage


class Experiments(Feature):
    def install(self) -> None:
        self.page: ExperimentsPage | None = None
        self._last_folder = ""
        self._proposed: list[str] = []
        self._loading, holder, pages = (
            label("Loading …", "note"),
            QWidget(),
            self.context.layout.pages,
        )
        self._loading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._inside = column(self._loading, on=holder)
        pages.addTab(holder, "Experiments")
        pages.currentChanged.connect(self._on_page)
        self.model.requests.experiment.connect(self._propose)
        self.context.actions.add(
            "pages",
            Action(
                "Switch &workspace",
                lambda: pages.setCurrentIndex(1 - pages.currentIndex()),
                "Ctrl+E",
            ),
        )
        self.context.preferences.add(
            "experiment",
            lambda: str(self.page.experiment.folder or "") if self.page else self._last_folder,
            lambda folder: setattr(self, "_last_folder", str(folder)),
        )

    def _propose(self, algorithms: list[str]) -> None:
        self._proposed = algorithms
        self.context.layout.pages.setCurrentIndex(1)
        if self.page:
            self.page.propose(algorithms)

    def _on_page(self, page: int) -> None:
        if page == 0:
            return
        self.model.playback.pause()
        if self.page is None:
            module = "deviz.gui.features.experiments.page"
            self.model.tasks.start("", lambda _: import_module(module), self._add_page)

    def _add_page(self, module: Any) -> None:
        if self.page is None:
            self.page = page = module.ExperimentsPage(
                self.model, self.context.files, self._last_folder
            )
            self._loading.hide()
            self._inside.addWidget(page)
            if self._proposed:
                page.propose(self._proposed)

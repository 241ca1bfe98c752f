"""The page's place in the window. It is made at first use, as SciPy's statistics load slowly."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from deviz.gui.features.experiments.task_strip import TaskStrip
from deviz.gui.features.feature import Feature
from deviz.gui.model.requests import ActionId
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.controls import column, label
from deviz.lessons.lesson import LessonStep

if TYPE_CHECKING:
    from deviz.gui.features.experiments.page import ExperimentsPage


class Experiments(Feature):
    def install(self) -> None:
        self.page: ExperimentsPage | None = None
        self._last_folder = ""
        self._fill: Callable[[ExperimentsPage], object] | None = None  # once it is loaded
        self._filled_for: LessonStep | None = None
        self.task = TaskStrip(self.context)
        self._loading, holder, pages = (
            label("Loading …", "note"),
            QWidget(),
            self.context.layout.pages,
        )
        self._loading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._inside = column(self.task, (self._loading, 1), on=holder)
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
        self.context.actions.add(
            "", Action("Open the task's experiment", self._open_task, id=ActionId.TASK_EXPERIMENT)
        )
        self.context.preferences.add(
            "experiment",
            lambda: str(self.page.experiment.folder or "") if self.page else self._last_folder,
            lambda folder: setattr(self, "_last_folder", str(folder)),
        )

    def _propose(self, algorithms: list[str]) -> None:
        self._open(lambda page: page.propose(algorithms))

    def _open_task(self) -> None:
        progress = self.context.progress

        def fill(page: "ExperimentsPage") -> None:
            if (step := progress.step) and step.experiment and step is not self._filled_for:
                if self._filled_for is None:
                    progress.on_leaving(page.keep_plan())
                    progress.on_leaving(lambda: setattr(self, "_filled_for", None))
                self._filled_for = step
                page.propose_task(step)

        self._open(fill)

    def _open(self, fill: Callable[["ExperimentsPage"], object]) -> None:
        self.context.layout.pages.setCurrentIndex(1)
        if self.page:
            fill(self.page)
        else:
            self._fill = fill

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
            self._inside.addWidget(page, 1)
            if self._fill:
                self._fill(page)

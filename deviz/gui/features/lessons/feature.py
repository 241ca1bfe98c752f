"""Lessons and the projector, as the main window hosts them."""

from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from deviz.gui.features.projector.window import Projector
from deviz.gui.model.lesson_progress import LessonProgress
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.widgets.lesson_panel import LessonPanel
from deviz.lessons.lesson import Lesson
from deviz.lessons.reading import built_in_lessons, load_lesson

if TYPE_CHECKING:
    from deviz.gui.app.main_window import MainWindow


class Classroom:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._session = window, window.session
        self.guide = LessonProgress(window.session)
        self.panel = LessonPanel(window.session, self.guide, self.turn)
        self.panel.hide()
        self.spotlight = ViewGrid(window.session)
        self.projector: Projector | None = None

    @cached_property
    def course(self) -> dict[Path, str]:
        return built_in_lessons()

    @property
    def is_inspecting(self) -> bool:
        """Whether scenes must carry the generation's detail for a lesson or the projector."""
        session, projector = self._session, self.projector
        marked = (session.member, session.slot, session.phase) != (None, None, None)
        pages = self.spotlight.has_page or bool(projector and projector.spotlight.has_page)
        return pages or (marked and bool(self.guide.lesson or projector))

    @property
    def is_settled(self) -> bool:
        spotlight = self.projector.spotlight if self.projector else self.spotlight
        return self.guide.is_settled and (not spotlight.isVisible() or spotlight.is_settled)

    def open(self, path: Path) -> None:
        self._session.start_task(
            "", lambda _: load_lesson(path), lambda lesson: self.begin(lesson, path)
        )

    def open_first(self) -> None:
        self.open(next(iter(self.course)))

    def ask_open(self) -> None:
        kinds = ["Lessons (*.yaml *.yml)", "All files (*)"]
        self._window.documents.ask("Open a lesson", kinds, self.open)

    def begin(self, lesson: Lesson, path: Path) -> None:
        self._window.notices.dismiss()
        self.guide.begin(lesson, dict(pairwise(self.course)).get(path))

    def turn(self, direction: int) -> None:
        """On or back by one: an answer, a step, or after the last step the next lesson."""
        guide = self.guide
        if direction > 0 and not guide.revealed:
            guide.reveal()
        elif direction > 0 and guide.is_last:
            if guide.sequel:
                self.open(guide.sequel)
            else:
                guide.end()
        elif guide.lesson:
            self._session.attempt(lambda: guide.go_to(max(guide.index + direction, 0)))

    def toggle_projector(self) -> None:
        """On another screen if there is one, so that the lecturer keeps the controls."""
        window = self._window
        if self.projector:
            self.projector.close()
            return
        window.pages.setCurrentIndex(0)
        if not self._session.runs:
            window.begin_from_setup()
        others = [screen for screen in QGuiApplication.screens() if screen is not window.screen()]
        screen = others[0] if others else window.screen()
        self.projector = Projector(
            self._session, self.guide, self.turn, window.menus.handle, screen.geometry()
        )
        self.projector.setScreen(screen)
        self.projector.setWindowIcon(window.windowIcon())
        self.projector.addActions(window.menus.for_projector)
        self.projector.closed.connect(self._on_projector_closed)
        self.projector.showFullScreen()
        self.projector.activateWindow()
        self.projector.setFocus()
        if not others:
            window.hide()  # or it would go on drawing, unseen

    def shut(self) -> None:
        if projector := self.projector:
            projector.closed.disconnect()
            self.projector = None
            projector.close()

    def _on_projector_closed(self) -> None:
        self.projector = None
        self._window.show()
        self._window.activateWindow()

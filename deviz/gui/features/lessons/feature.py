"""A lesson in the main window: its text beside only the views that a step needs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from deviz.gui.features.feature import Feature
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.lesson_panel import LessonPanel
from deviz.lessons.reading import SUFFIXES, course_number

_PANEL_LINES = 13, 22  # the lesson panel's least and greatest width, in lines of text


class Lessons(Feature):
    def install(self) -> None:
        context, progress = self.context, self.context.progress
        self.panel, self.grid = (
            LessonPanel(self.model, progress),
            ViewGrid(self.model, context.views),
        )
        least, most = (lines * self.window.fontMetrics().height() for lines in _PANEL_LINES)
        self.panel.setMinimumWidth(least)
        self.panel.setMaximumWidth(most)
        context.layout.margin.insertWidget(0, self.panel, 1)
        context.layout.stage.insertWidget(1, self.grid, 1)
        self.panel.hide()
        self.grid.hide()
        progress.changed.connect(self._on_step)
        self.model.requests.file.connect(self._on_file)
        kinds = ["Lessons (*.yaml *.yml)", "All files (*)"]
        context.actions.add("course", Action("", entries=self._course))
        context.actions.add(
            "lesson",
            Action(
                "&Open a lesson …", lambda: context.files.ask("Open a lesson", kinds, progress.open)
            ),
            Action("&Leave the lesson", progress.end, enabled=lambda: progress.lesson),
        )
        context.actions.add(
            "",
            Action("Take the first lesson", lambda: progress.open(next(iter(progress.course)))),
            Action("Next step", partial(progress.turn, 1), "PgDown", scope=Scope.LESSON),
            Action("Previous step", partial(progress.turn, -1), "PgUp", scope=Scope.LESSON),
        )

    def close(self) -> None:
        self.context.progress.end()

    def _course(self) -> Iterator[Action]:
        progress = self.context.progress
        for path, title in progress.course.items():
            yield Action(f"{course_number(path)}. {title}", partial(progress.open, path))

    def _on_file(self, path: Path) -> None:
        if path.suffix.lower() in SUFFIXES:
            self.context.progress.open(path)

    def _on_step(self) -> None:
        layout, progress, step = (
            self.context.layout,
            self.context.progress,
            self.context.progress.step,
        )
        tries = bool(step and step.task and progress.revealed and step.member is step.phase is None)
        layout.show_runs()
        layout.plots.setVisible(step is None)
        layout.side.setVisible(step is None or tries)
        self.grid.setVisible(step is not None)
        self.panel.setVisible(step is not None)
        if step:
            self.grid.show_views(step.look, highlight=True)
            self.model.next_run.propose_setup(step.runs[0], unfold=tries)

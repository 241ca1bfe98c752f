"""A lesson in the main window: its text beside only the views that a step needs."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from deviz.gui.features.feature import Feature
from deviz.gui.features.lessons.course_menu import course_entries, lesson_to_take
from deviz.gui.features.lessons.own_setup import OwnSetup
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.requests import ActionId
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.teaching.exercise_panel import ExercisePanel
from deviz.gui.teaching.lesson_panel import LessonPanel
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.controls import row, width_in_type
from deviz.gui.widgets.sliders import Sliders
from deviz.lessons.reading import SUFFIXES

_PANEL_EMS = 15, 26  # the lesson panel's least and greatest width


class Lessons(Feature):
    def install(self) -> None:
        context, model, progress = self.context, self.model, self.context.progress
        self.panel, self.grid = LessonPanel(model, progress), ViewGrid(model, context.views)
        self.exercise, self.sliders = ExercisePanel(model, progress), Sliders(model, columns=3)
        self.sliders.from_here.hide()
        self._changed = ChangeDetector()
        least, most = (width_in_type(self.window, ems) for ems in _PANEL_EMS)
        self.panel.setMinimumWidth(least)
        self.panel.setMaximumWidth(most)
        context.layout.margin.insertWidget(0, self.panel, 1)
        self._views = QWidget()
        row((self.exercise, 8), (self.grid, 5), on=self._views)
        context.layout.stage.insertWidget(1, self._views, 1)
        context.layout.stage.insertWidget(2, self.sliders)
        for widget in (self._views, self.grid, self.sliders, self.panel):
            widget.hide()
        progress.entering.connect(self._set_aside)
        progress.changed.connect(self._on_step)
        model.requests.file.connect(self._on_file)
        self._add_actions()

    def close(self) -> None:
        self.context.progress.end()
        self.context.progress.kept.flush()

    def ask_forget(self) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Start afresh", "", parent=self.window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setText("Forget your answers, your code and your progress in this lesson?")
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        forget = box.addButton("Forget them", QMessageBox.ButtonRole.DestructiveRole)
        forget.clicked.connect(lambda: self.model.messages.attempt(self.context.progress.forget))
        box.open()

    def _add_actions(self) -> None:
        context, progress = self.context, self.context.progress
        kinds = ["Lessons (*.yaml *.yml)", "All files (*)"]
        in_lesson = partial(Action, enabled=lambda: progress.lesson)
        context.actions.add("course", Action("", entries=partial(course_entries, progress)))
        context.actions.add(
            "lesson",
            Action(
                "&Open a lesson …", lambda: context.files.ask("Open a lesson", kinds, progress.open)
            ),
            Action(
                "&Check the task", progress.work.toggle_check, "F9",
                lambda: progress.can_check, Scope.BOTH,
            ),
            in_lesson("Start the lesson a&fresh …", self.ask_forget),
            in_lesson("&Leave the lesson", progress.end),
        )  # fmt: skip
        context.actions.add(
            "",
            Action(
                "Take the course",
                lambda: progress.open(lesson_to_take(progress)),
                id=ActionId.TAKE_COURSE,
            ),
            Action("Next step", partial(progress.turn, 1), "PgDown", scope=Scope.LESSON),
            Action("Previous step", partial(progress.turn, -1), "PgUp", scope=Scope.LESSON),
        )

    def _set_aside(self) -> None:
        self.context.layout.show_runs()  # another page hides the docks
        self.context.progress.on_leaving(OwnSetup(self.context).give_back)

    def _on_file(self, path: Path) -> None:
        if path.suffix.lower() in SUFFIXES:
            self.context.progress.open(path)

    def _on_step(self) -> None:
        layout, progress = self.context.layout, self.context.progress
        step = progress.step
        tries = bool(step and step.needs_setup_panel and progress.revealed)
        layout.show_runs()
        if self._changed("lesson", progress.path) and step:
            for dock in layout.docks:  # such as the rule editor, from the last lesson's task
                dock.hide()
        shown = {
            layout.plots: step is None,
            layout.side: step is None or tries,
            self._views: step is not None,
            self.grid: step is not None,
            self.sliders: progress.shows_sliders,
            self.panel: step is not None,
        }
        # Those that go must have given up their room first, or the window would grow.
        for widget in (widget for widget, is_shown in shown.items() if not is_shown):
            widget.hide()
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        for widget in (widget for widget, is_shown in shown.items() if is_shown):
            widget.show()
        if step:
            self.grid.show_views(step.look[: 1 if step.exercise else None], highlight=True)
            self.sliders.show_only(step.slider_names)
            self.model.next_run.propose_setup(step.runs[step.start_from], unfold=tries)

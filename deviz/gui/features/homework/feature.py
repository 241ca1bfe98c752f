"""The menu entries for homework, and the work that they start."""

import itertools
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from deviz.gui.features.feature import Feature
from deviz.gui.features.homework.hand_in_dialog import HandInDialog
from deviz.gui.features.homework.shown_step import shown_step
from deviz.gui.features.homework.step_dialog import StepDialog
from deviz.gui.model.tasks import Task
from deviz.gui.widgets.actions import Action
from deviz.lessons.checking import check_goal
from deviz.lessons.homework.hand_in import SUFFIX, HandIn, save_hand_in
from deviz.lessons.homework.marking import MarkedHandIn, Marker, find_hand_ins, items_of
from deviz.lessons.lesson import Lesson
from deviz.lessons.reading import load_lesson

if TYPE_CHECKING:
    from deviz.gui.features.homework.marks_window import MarksWindow


class Homework(Feature):
    def install(self) -> None:
        self.student = ""  # their name
        self._file: Path | None = None  # the lesson that was last added to
        self._taken: Lesson | None = None  # the last one opened, which may have been left
        self._is_set = False  # that one is open, and is no part of the course
        self.context.actions.add(
            "homework",
            Action("&Hand in …", self.ask_hand_in, enabled=lambda: self._taken),
            Action("&Add this as a step …", self.ask_step, "Ctrl+Shift+A", self.has_run),
            Action("&Mark hand-ins …", self.ask_mark),
        )
        self.context.preferences.add_attribute("student", self, str)
        self.context.progress.changed.connect(self._on_step)

    def ask_step(self) -> None:
        self.model.playback.pause()
        folder = Path(self.context.files.folder)
        paths = (folder / f"homework-{k}.yaml" for k in itertools.count(1))
        path = self._file or next(path for path in paths if not path.exists())
        dialog = StepDialog(self.context, shown_step(self.context), path)
        dialog.answered.connect(lambda added: self._on_added(*added))
        dialog.open()

    def ask_hand_in(self) -> None:
        lesson = self._taken
        assert lesson
        answers = self.context.progress.work.answers_to(lesson)
        if not items_of(lesson):
            raise ValueError("This lesson asks nothing that can be handed in.")
        dialog = HandInDialog(self.window, lesson, answers, self.student, self.model.theme)
        dialog.answered.connect(self._ask_where)
        dialog.open()

    def ask_mark(self) -> None:
        """For the open lesson, or else for one that the user chooses."""
        ask, path = self.context.files.ask, self.context.progress.path

        def ask_folder(lesson: Path) -> None:
            ask(
                f"Choose the folder with the hand-ins for {lesson.name}",
                [],
                partial(self.mark, lesson),
            )

        if path:
            ask_folder(path)
        else:
            ask("Choose the lesson that was set", ["Lessons (*.yaml *.yml)"], ask_folder)

    def mark(self, path: Path, folder: Path) -> None:
        def work(task: Task) -> tuple[type["MarksWindow"], Lesson, list[MarkedHandIn]]:
            from deviz.gui.features.homework.marks_window import MarksWindow  # slow to load

            lesson = load_lesson(path)
            marker = Marker(lesson)
            return MarksWindow, lesson, marker.rows(find_hand_ins([folder], path), task.progress)

        self.model.tasks.start(
            "Marking the hand-ins", work, lambda it: it[0](self.context, *it[1:]).show()
        )

    def _on_step(self) -> None:
        progress, was_set = self.context.progress, self._is_set
        self._taken = progress.lesson or self._taken
        self._is_set = progress.lesson is not None and progress.path not in progress.course
        if was_set and not progress.lesson and self._taken and items_of(self._taken):
            news = "Your answers are kept. If this was homework, hand them in."
            self.model.messages.offered.emit(news, "Hand in …", self.ask_hand_in)

    def _ask_where(self, hand_in: HandIn) -> None:
        def save(path: Path) -> None:
            save_hand_in(hand_in, path)
            self.model.messages.tell(f"Saved {path}. Give this file to your teacher.")

        self.student = hand_in.name
        kinds = [f"deviz hand-ins (*{SUFFIX})"]
        self.context.files.ask("Save the hand-in", kinds, save, hand_in.file_name)

    def _on_added(self, path: Path, lesson: Lesson) -> None:
        self._file, self.context.files.folder = path, str(path.parent)
        news, goal = f"Added step {len(lesson.steps)} to {path}.", lesson.steps[-1].goal

        def offer(more: str = "") -> None:
            take = partial(self.context.progress.open, path, len(lesson.steps) - 1)
            self.model.messages.offered.emit(f"{news} {more}".strip(), "Try it", take)

        def judge(task: Task) -> str:
            assert goal
            check = check_goal(len(lesson.steps), goal, task.progress)
            if check.fault:
                return f"But {check.fault}; change the goal in the file."
            solved = ", and your solution meets it" * bool(check.solution)
            return f"The starting point misses the goal{solved}."

        offer()
        if goal:
            self.model.tasks.start("Trying the goal", judge, offer)

"""What the student does in a lesson's steps: answers, hints, and checks of a task."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.kept_progress import KeptProgress
from deviz.lessons.answers import Answer
from deviz.lessons.feedback import Feedback, exercise_feedback, goal_feedback
from deviz.lessons.goals import Goal
from deviz.lessons.lesson import Lesson, LessonStep
from deviz.lessons.progress_file import Progress
from deviz.recording.recorder import Recorder


class StudentWork:
    def __init__(self, model: Model, kept: KeptProgress) -> None:
        self._model, self._kept = model, kept
        self._lesson: Lesson | None = None
        self._index, self._finished = 0, False
        self._check: Task | None = None
        self._recipe: Recipe | None = None  # the set-up's, when it was last looked at
        self.answers: list[Answer] = []  # one for each step
        self.visits = 0  # to steps; what follows holds for one visit
        self.code = ""
        self.hints_shown, self.shows_solution = 0, False
        self.feedback: Feedback | None = None
        model.frame.connect(self._on_frame)

    @property
    def answer(self) -> Answer:
        return self.answers[self._index]

    @property
    def is_checking(self) -> bool:
        return self._check is not None

    @property
    def news(self) -> tuple[object, ...]:
        """A value that changes whenever the student is to be shown something else."""
        return self.visits, self.hints_shown, self.shows_solution, self.is_checking, self.feedback

    @property
    def has_news(self) -> bool:
        return any(self.news[1:])

    def open(self, lesson: Lesson) -> int:
        """Load the student's work on a lesson, and return the step to go on from."""
        self._lesson, kept = lesson, self._take(lesson)
        if kept.finished:
            return next(iter(self._open_tasks()), 0)
        return min(max(kept.step, 1), len(lesson.steps)) - 1

    def answers_to(self, lesson: Lesson) -> list[Answer]:
        """The lesson's answers as they stand, with any that were given in another window."""
        return self._kept.peek(lesson.title).answers_to(lesson)

    def close(self) -> None:
        self.stop_check()
        self._lesson = None

    def forget(self) -> None:
        assert self._lesson
        self._take(self._lesson)  # so that what other windows have added is forgotten too
        self.answers, self._finished = Progress().answers_to(self._lesson), False
        self._note()

    def visit(self, index: int) -> None:
        assert self._lesson
        self.stop_check()
        self._take(self._lesson)
        self._index, self.visits = index, self.visits + 1
        self.hints_shown, self.shows_solution, self.feedback = 0, False, None
        exercise = self._step.exercise
        self.code = self.answer.code or (exercise.template if exercise else "")
        self._note()

    def reveal(self, choice: int | None) -> None:
        """Note that the answer is shown. Only a choice that came before that is a prediction."""
        assert self._lesson
        self._finished |= self._index == len(self._lesson.steps) - 1
        counts = choice is not None and not self.answer.revealed
        self._note(revealed=True, choice=(choice or 0) + 1 if counts else self.answer.choice)

    def write_text(self, text: str) -> None:
        if self._lesson:
            self._note(text=text)

    def write_code(self, code: str) -> None:
        exercise = self._step.exercise
        if exercise and code != self.code:
            self.stop_check()
            self.code = code
            if self.feedback and self.feedback.met:  # a fault stays in sight while it is mended
                self.feedback = None
            self._note(code="" if code == exercise.template else code, met=False)

    def uncover_hint(self) -> None:
        self.hints_shown = min(self.hints_shown + 1, len(self._step.hints))
        self._note(hints=max(self.answer.hints, self.hints_shown))

    def uncover_solution(self) -> None:
        if self._step.has_solution:
            self.shows_solution = True
            self._note(saw_solution=True)

    def uncover_next(self) -> None:
        has_hint = self.hints_shown < len(self._step.hints)
        (self.uncover_hint if has_hint else self.uncover_solution)()

    def toggle_check(self) -> None:
        step = self._step
        if self._check:
            self.stop_check()
        elif step.goal:
            self._check_goal(step.goal)
        elif exercise := step.exercise:
            code = self.code
            self._check = self._model.tasks.start(
                "", lambda _: exercise_feedback(exercise, code), partial(self._on_checked, None)
            )

    def stop_check(self) -> None:
        if self._check:
            self._check.cancel()
        self._check = None

    @property
    def check_share(self) -> float:
        return self._check.share_done if self._check else 0.0

    @property
    def _step(self) -> LessonStep:
        assert self._lesson
        return self._lesson.steps[self._index]

    def _take(self, lesson: Lesson) -> Progress:
        kept = self._kept.take(lesson.title)
        self.answers, self._finished = kept.answers_to(lesson), kept.finished
        return kept

    def _check_goal(self, goal: Goal) -> None:
        model = self._model
        recipe = model.next_run.setup().recipe
        self._check = model.tasks.start(
            "",
            lambda task: goal_feedback(goal, recipe, task.progress),
            partial(self._on_checked, recipe),
        )
        if not python_parts(recipe):
            self._show_run(goal, recipe)

    def _show_run(self, goal: Goal, recipe: Recipe) -> None:
        """Start the goal's run, so that the plots show what the verdict speaks of."""
        if all(run.recording.recipe.parts != recipe.parts for run in self._model.runs.shown):
            with suppress(ValueError):  # which the verdict names
                self._model.begin(Recorder(goal.setup_for(recipe)))

    def _on_checked(self, recipe: Recipe | None, feedback: Feedback) -> None:
        self._check, self.feedback = None, feedback
        if recipe and python_parts(recipe) and self._step.goal and not feedback.is_halted:
            self._show_run(self._step.goal, recipe)  # only now, since it runs in this process
        if recipe is None:
            self._note(met=feedback.met)
        elif feedback.met or not self.answer.met:  # a later miss does not undo a success
            self.answers[self._index] = self.answer.with_recipe(recipe)
            self._note(met=feedback.met)

    def _on_frame(self) -> None:
        if self._check and self._check.is_over:  # it failed, and the user has been told
            self._check = None
        recipe = self._model.next_run.recipe
        if self._lesson and (goal := self._step.goal) and recipe is not self._recipe:
            self._recipe = recipe  # it is handed in even if the student never presses Check
            is_own = recipe.parts != goal.start.recipe.parts and not self._model.next_run.is_opened
            if is_own and not self.answer.met:
                self.answers[self._index] = self.answer.with_recipe(recipe)
                self._note()

    def _open_tasks(self) -> list[int]:
        assert self._lesson
        pairs = enumerate(zip(self._lesson.steps, self.answers, strict=True))
        return [index for index, (step, answer) in pairs if step.is_checked and not answer.met]

    def _note(self, **changes: Any) -> None:
        assert self._lesson
        self.answers[self._index] = replace(self.answer, **changes)
        standing = self._index + 1, self._finished, len(self._open_tasks())
        self._kept.put(self._lesson.title, Progress(*standing, tuple(self.answers)))

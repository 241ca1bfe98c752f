"""Where a student is in a lesson, and the setting of the other models to match."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from deviz.gui.model.run_list import Run
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.teaching.kept_progress import KeptProgress
from deviz.gui.teaching.student_work import StudentWork
from deviz.lessons.lesson import Lesson, LessonStep
from deviz.lessons.reading import built_in_lessons, load_lesson
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

_PLAY_SECONDS = 7.0
_SECONDS_PER_GENERATION = 0.6  # at most, when a step plays only a few


class LessonProgress(QObject):
    changed = Signal()
    entering = Signal()  # from outside any lesson, before anything is changed

    def __init__(self, model: Model, remember: bool = True) -> None:
        super().__init__()
        self._model = model
        self.kept = KeptProgress(model, remember)
        self.work = StudentWork(model, self.kept)
        self.path: Path | None = None
        self.lesson: Lesson | None = None
        self.sequel: Path | None = None  # the next lesson of the course
        self.index = 0
        self.revealed = False
        self.chosen: int | None = None
        self.runs: list[Run] = []
        self._setups: tuple[Setup, ...] = ()
        self._repeats: list[Task] = []
        self._waiting = False  # for the runs to be computed
        self._on_leaving: list[Callable[[], object]] = []
        model.begun.connect(self._on_own_run)
        model.frame.connect(self._on_frame)

    @cached_property
    def course(self) -> dict[Path, str]:
        return built_in_lessons()

    @property
    def step(self) -> LessonStep | None:
        return self.lesson.steps[self.index] if self.lesson else None

    @property
    def is_last(self) -> bool:
        return self.lesson is not None and self.index == len(self.lesson.steps) - 1

    @property
    def is_settled(self) -> bool:
        return not self._waiting

    @property
    def can_check(self) -> bool:
        return bool(self.step and self.step.is_checked and self.revealed)

    @property
    def shows_sliders(self) -> bool:
        """Whether sliders are shown. They wait for the answer, which a drag would give away."""
        return bool(self.step and self.step.sliders is not None and self.revealed)

    def open(self, path: Path, index: int | None = None) -> None:
        begin = partial(self.begin, path=path, index=index)
        self._model.tasks.start("", lambda _: load_lesson(path), begin)

    def begin(self, lesson: Lesson, path: Path, index: int | None = None) -> None:
        """Open a lesson at step `index`, or else where the student left it."""
        messages = self._model.messages
        messages.outdated.emit()
        if self.lesson is None:
            self.entering.emit()
        self.lesson, self.path, self.sequel = lesson, path, dict(pairwise(self.course)).get(path)
        resumed = self.work.open(lesson)
        self.go_to(resumed if index is None else min(index, len(lesson.steps) - 1))
        if resumed and index is None:
            messages.tell(f"You are going on from step {resumed + 1}. Back leads to earlier ones.")
        if lesson.warnings:
            messages.warn(" ".join(lesson.warnings))

    def on_leaving(self, give_back: Callable[[], object]) -> None:
        self._on_leaving.append(give_back)

    def end(self) -> None:
        """The lesson's runs go, and the user gets back what they had before it."""
        self._stop_repeats()
        self._remove_runs()
        self._model.playback.bar_beyond()
        self.work.close()
        self.lesson = self.path = None
        self._setups, self._waiting = (), False
        self.changed.emit()
        while self._on_leaving:
            self._model.messages.attempt(self._on_leaving.pop())

    def forget(self) -> None:
        if self.lesson:
            self.work.forget()
            self.go_to(0)

    def turn(self, direction: int) -> None:
        """Go on or back by one: an answer, a step, or after the last step a lesson."""
        if direction > 0 and not self.revealed:
            self.reveal()
        elif direction > 0 and self.is_last:
            if self.sequel:
                self.open(self.sequel)
            else:
                self.end()
        elif self.lesson:
            self._model.messages.attempt(lambda: self.go_to(max(self.index + direction, 0)))

    def go_to(self, index: int) -> None:
        """Set a step up, which puts back whatever the student has changed."""
        assert self.lesson
        self.index, self.chosen = index, None
        step, model = self.lesson.steps[index], self._model
        self.revealed = step.question is None
        self.work.visit(index)
        if self.revealed:
            self.work.reveal(None)
        self._stop_repeats()
        self._show_runs(step.runs)
        if step.task:  # ticked runs stay in the plots when the student presses Run
            model.runs.compare(self.runs[0], True)
        model.tuning.set_from_here(False)
        model.playback.pause()
        model.playback.break_when(None)
        model.playback.bar_beyond()
        model.playback.show_whole_budget(True)  # a step's text speaks of shares of the budget
        model.view.show_span(None)
        model.view.show_axes(step.axes)
        model.view.show_layers(step.layers)
        model.view.show_payoff("payoff" in step.look)
        model.view.set_follow(step.follow)
        model.selection.mark()
        self._waiting = True
        self.changed.emit()

    def reveal(self, choice: int | None = None) -> None:
        if not self.revealed:
            self.revealed, self.chosen = True, choice
            self.work.reveal(choice)
            self._model.playback.bar_beyond()
            self._waiting = True
            self.changed.emit()

    def _show_runs(self, setups: tuple[Setup, ...]) -> None:
        runs = self._model.runs
        whole = all(run in runs and not (run.is_cut_short or run.version) for run in self.runs)
        if setups is not self._setups or not whole:
            recorders = [Recorder(setup) for setup in setups]
            self._remove_runs()
            self._setups = setups
            runs.untick_all()
            self.runs = [runs.add(each, each is not recorders[0], False) for each in recorders]
            self._model.playback.stop_at(0)
        runs.show_only(self.runs)

    def _remove_runs(self) -> None:
        for run in [run for run in self.runs if run in self._model.runs]:
            self._model.runs.remove(run)
        self.runs = []

    def _stop_repeats(self) -> None:
        for task in self._repeats:
            task.cancel()

    def _on_own_run(self) -> None:
        """The student's run is looked at as the step's are."""
        step, run = self.step, self._model.runs.current
        self._model.playback.bar_beyond()
        if step and step.task and run and self.runs[0].length:
            self._waiting = False
            self._zoom(step)
            if step.seeds and self.revealed and run.task:
                self._repeats.append(self._model.runs.repeat(run, step.seeds))

    def _zoom(self, step: LessonStep) -> None:
        end = step.zoom and max(step.zoom.nfev(self.runs[0].recording), 10)
        self._model.view.show_span((0, end) if end else None)

    def _on_frame(self) -> None:
        model, step = self._model, self.step
        if step and self._waiting and not any(run.task for run in self.runs):
            self._waiting = False
            if all(run in model.runs.shown for run in self.runs):  # or the student has moved on
                self._set_up(step)
        if step and not model.selection.is_empty:
            model.selection.keep()

    def _set_up(self, step: LessonStep) -> None:
        model, recording, playback = self._model, self.runs[0].recording, self._model.playback
        playback.seek(step.at.nfev(recording))
        if step.until and not self.revealed:
            playback.bar_beyond(playback.cursor)
        self._zoom(step)
        model.selection.mark(step.member, step.slot, step.phase)
        if self.revealed and step.until:
            end = step.until.nfev(recording)
            generations = recording.generation_at(end) - playback.generation(recording)
            playback.play_until(end, min(_PLAY_SECONDS, _SECONDS_PER_GENERATION * generations))
        if self.revealed and step.seeds:
            self._repeats = [model.runs.repeat(run, step.seeds) for run in self.runs]

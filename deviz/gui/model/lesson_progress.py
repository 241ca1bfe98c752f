"""Where a student is in a lesson, and the setting of the other models to match."""

from functools import cached_property
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from deviz.gui.model.run_list import Run
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.lessons.lesson import Lesson, Step
from deviz.lessons.reading import built_in_lessons, load_lesson
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

_PLAY_SECONDS = 7.0
_SECONDS_PER_GENERATION = 0.6  # at most, when a step plays only a few


class LessonProgress(QObject):
    changed = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self.lesson: Lesson | None = None
        self.sequel: Path | None = None  # the next lesson of the course
        self.index = 0
        self.revealed = False
        self.chosen: int | None = None
        self.runs: list[Run] = []
        self._setups: tuple[Setup, ...] = ()
        self._repeats: list[Task] = []
        self._waiting = False  # for the runs to be computed
        self._whole_budget = False  # the user's own choice, while a lesson shows it all
        model.frame.connect(self._on_frame)

    @cached_property
    def course(self) -> dict[Path, str]:
        return built_in_lessons()

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.index] if self.lesson else None

    @property
    def is_last(self) -> bool:
        return self.lesson is not None and self.index == len(self.lesson.steps) - 1

    @property
    def is_settled(self) -> bool:
        return not self._waiting

    def open(self, path: Path) -> None:
        self._model.tasks.start("", lambda _: load_lesson(path), lambda it: self.begin(it, path))

    def begin(self, lesson: Lesson, path: Path) -> None:
        self._model.messages.outdated.emit()
        if self.lesson is None:
            self._whole_budget = self._model.playback.whole_budget
        self.lesson, self.sequel = lesson, dict(pairwise(self.course)).get(path)
        self.go_to(0)

    def end(self) -> None:
        """The last step's runs stay, as the user's own."""
        if self.lesson:
            self._model.playback.show_whole_budget(self._whole_budget)
        self.lesson, self.runs, self._setups, self._waiting = None, [], (), False
        self.changed.emit()

    def turn(self, direction: int) -> None:
        """On or back by one: an answer, a step, or after the last step the next lesson."""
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
        """Also puts back whatever the student has changed."""
        assert self.lesson
        self.index, self.chosen = index, None
        step, model = self.lesson.steps[index], self._model
        self.revealed = step.question is None
        for task in self._repeats:
            task.cancel()
        self._show_runs(step.runs)
        model.playback.pause()
        model.playback.break_when(None)
        model.playback.show_whole_budget(True)  # a step's text speaks of shares of the budget
        model.view.show_span(None)
        model.view.show_axes((0, 1))
        model.view.set_follow(step.follow)
        model.selection.mark()
        self._waiting = True
        self.changed.emit()

    def reveal(self, choice: int | None = None) -> None:
        if not self.revealed:
            self.revealed, self.chosen = True, choice
            self._waiting = True
            self.changed.emit()

    def _show_runs(self, setups: tuple[Setup, ...]) -> None:
        runs = self._model.runs
        whole = all(run in runs and not (run.is_cut_short or run.version) for run in self.runs)
        if setups is not self._setups or not whole:
            recorders = [Recorder(setup) for setup in setups]
            for run in [run for run in self.runs if run in runs]:
                runs.remove(run)
            self._setups = setups
            runs.untick_all()
            self.runs = [runs.add(each, each is not recorders[0], False) for each in recorders]
            self._model.playback.stop_at(0)
        runs.show_only(self.runs)

    def _on_frame(self) -> None:
        model, step = self._model, self.step
        if step and self._waiting and not any(run.task for run in self.runs):
            self._waiting = False
            if all(run in model.runs.shown for run in self.runs):  # or the student has moved on
                self._set_up(step)
        if step and not model.selection.is_empty:
            model.selection.keep()

    def _set_up(self, step: Step) -> None:
        model, recording, playback = self._model, self.runs[0].recording, self._model.playback
        playback.seek(step.at.nfev(recording))
        model.view.show_span((0, max(step.zoom.nfev(recording), 10)) if step.zoom else None)
        model.selection.mark(step.member, step.slot, step.phase)
        if self.revealed and step.until:
            end = step.until.nfev(recording)
            generations = recording.generation_at(end) - playback.generation(recording)
            playback.play_until(end, min(_PLAY_SECONDS, _SECONDS_PER_GENERATION * generations))
        if self.revealed and step.seeds:
            self._repeats = [model.runs.repeat(run, step.seeds) for run in self.runs]

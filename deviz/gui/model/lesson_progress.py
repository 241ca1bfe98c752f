"""Where a student is in a lesson, and the setting of the session to match."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from deviz.gui.model.session import Run, Session
from deviz.gui.model.tasks import Task
from deviz.lessons.lesson import Lesson, Step
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

_PLAY_SECONDS = 7.0
_SECONDS_PER_GENERATION = 0.6  # at most, when a step plays only a few


class LessonProgress(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.lesson: Lesson | None = None
        self.sequel: Path | None = None  # the next lesson of the course
        self.index = 0
        self.revealed = False
        self.chosen: int | None = None
        self.runs: list[Run] = []
        self._setups: tuple[Setup, ...] = ()
        self._repeats: list[Task] = []
        self._waiting = False  # for the runs to be computed
        session.frame.connect(self._on_frame)

    @property
    def step(self) -> Step | None:
        return self.lesson.steps[self.index] if self.lesson else None

    @property
    def is_last(self) -> bool:
        return self.lesson is not None and self.index == len(self.lesson.steps) - 1

    @property
    def is_settled(self) -> bool:
        return not self._waiting

    def begin(self, lesson: Lesson, sequel: Path | None) -> None:
        self.lesson, self.sequel = lesson, sequel
        self.go_to(0)

    def end(self) -> None:
        """The last step's runs stay, as the user's own."""
        self.lesson, self.runs, self._setups, self._waiting = None, [], (), False
        self.changed.emit()

    def go_to(self, index: int) -> None:
        """Also puts back whatever the student has changed."""
        assert self.lesson
        self.index, self.chosen = index, None
        step, session = self.lesson.steps[index], self._session
        self.revealed = step.question is None
        for task in self._repeats:
            task.cancel()
        self._show_runs(step.runs)
        session.playback.playing, session.span, session.axes = False, None, (0, 1)
        session.playback.condition, session.follow = None, step.follow
        session.member = session.slot = session.phase = None
        self._waiting = True
        self.changed.emit()

    def reveal(self, choice: int | None = None) -> None:
        if not self.revealed:
            self.revealed, self.chosen = True, choice
            self._waiting = True
            self.changed.emit()

    def _show_runs(self, setups: tuple[Setup, ...]) -> None:
        session = self._session
        whole = all(run in session.runs and not run.is_cut_short for run in self.runs)
        if setups is not self._setups or not whole:
            recorders = [Recorder(setup) for setup in setups]
            for run in [run for run in self.runs if run in session.runs]:
                session.remove(run)
            self._setups = setups
            self.runs = [session.add(each, beside=each is not recorders[0]) for each in recorders]
        for run in session.runs:
            run.compared = run in self.runs and len(self.runs) > 1
        for run in self.runs:
            run.bands, run.numbered = None, False
        session.select(self.runs[0])

    def _on_frame(self) -> None:
        session, step = self._session, self.step
        if not self._waiting or step is None or any(run.task for run in self.runs):
            return
        self._waiting = False
        if any(run not in session.shown for run in self.runs):
            return  # the student has gone another way meanwhile
        recording, playback = self.runs[0].recording, session.playback
        playback.seek(step.at.nfev(recording))
        session.span = (0, max(step.zoom.nfev(recording), 10)) if step.zoom else None
        session.member, session.slot, session.phase = step.member, step.slot, step.phase
        if self.revealed and step.until:
            end = step.until.nfev(recording)
            generations = recording.generation_at(end) - playback.generation(recording)
            playback.play_until(end, min(_PLAY_SECONDS, _SECONDS_PER_GENERATION * generations))
        if self.revealed and step.seeds:
            self._repeats = [session.repeat(run, step.seeds) for run in self.runs]

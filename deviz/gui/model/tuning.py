"""Dragging a slider: the set-up's run is made again with the new value, in its place."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from deviz.algorithms.specs import adjusted
from deviz.engine.recipe import Recipe
from deviz.gui.model.messages import Messages
from deviz.gui.model.next_run import NextRun
from deviz.gui.model.playback import Playback
from deviz.gui.model.run_list import Run, RunList
from deviz.gui.model.tasks import Task, Tasks
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording

_QUICK_SECONDS = 0.35  # a run that takes longer is made again only on release
_SURELY_QUICK = 200_000  # coordinates evaluated; the first run's time may be the compiler's
_MAX_UNDO = 10


class _Before(NamedTuple):
    run: Run
    recording: Recording
    ghost: Recording | None


@dataclass
class _Drag:
    before: _Before
    fork: int | None  # the generation after which the change applies, or None for the whole run
    resumes: bool
    wanted: Recipe
    made: Recipe  # the last one that was started
    task: Task | None = None
    is_held: bool = True


class Tuning:
    def __init__(
        self, runs: RunList, playback: Playback, next_run: NextRun, tasks: Tasks, messages: Messages
    ) -> None:
        self._runs, self._playback, self._next_run = runs, playback, next_run
        self._tasks, self._messages = tasks, messages
        self.from_here = False
        self._drag: _Drag | None = None
        self._undo: list[_Before] = []

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    @property
    def is_held(self) -> bool:
        return self._drag is not None and self._drag.is_held

    @property
    def can_undo(self) -> bool:
        return bool(self._shown_drags()) and not self.is_held

    def set_from_here(self, from_here: bool) -> None:
        self.from_here = from_here

    def grab(self) -> None:
        """If the set-up describes no shown run, that run is started first."""
        if self._drag:  # the last value is still being computed, so it is one drag with this
            self._drag.is_held = True
            return
        setup = self._next_run.setup()
        run = next((each for each in reversed(self._runs.shown) if each.is_of(setup)), None)
        if run is None:
            run = self._runs.add(Recorder(setup))
            self._playback.restart()
        self._runs.select(run)
        self._runs.drop_ghosts(but=run)
        fork = self._playback.generation(run.recording) if self.from_here and run.length else None
        if fork is not None and run.recording.nfev(fork) >= setup.budget:
            raise ValueError("The cursor is at the end; move it to where the change should begin.")
        resumes = self._playback.playing or fork is not None
        self._playback.pause()
        before = _Before(run, run.recording, run.ghost)
        self._drag = _Drag(before, fork, resumes, setup.recipe, setup.recipe)

    def move(self, name: str, value: float) -> None:
        if self._drag:
            self._drag.wanted = adjusted(self._drag.wanted, {name: value})
            self.update()

    def release(self) -> None:
        if self._drag:
            self._drag.is_held = False
            self.update()

    def undo(self) -> None:
        self._drag = None
        run, recording, ghost = self._undo.pop(self._shown_drags()[-1])
        self._runs.replace(run, recording, ghost)
        self._next_run.propose_setup(replace(recording.setup, recipe=recording.recipe))

    def update(self) -> None:
        """Start the run for the latest value, once the one before is done."""
        self._undo = [each for each in self._undo[-_MAX_UNDO:] if each.run in self._runs]
        drag = self._drag
        if drag and drag.before.run not in self._runs:
            self._drag = None
        elif drag and (drag.task is None or drag.task.is_over):
            if drag.wanted.parts != drag.made.parts:
                self._messages.attempt(lambda: self._make(drag))
            elif not drag.is_held:
                self._finish(drag)

    def _shown_drags(self) -> list[int]:
        """Undo must not change a run that is out of sight."""
        shown = self._runs.shown
        return [place for place, each in enumerate(self._undo) if each.run in shown]

    def _make(self, drag: _Drag) -> None:
        run, old, _ = drag.before
        setup, is_quick = old.setup, _is_quick(run)
        if run.task if is_quick else drag.is_held:
            return
        drag.made = drag.wanted
        if drag.fork is None:
            recorder = Recorder(setup.with_recipe(drag.wanted))
        else:
            recorder = Recorder(setup, old, Branch(drag.fork, drag.wanted))
        if is_quick:  # shown only once it is whole, so that the plots never go blank
            drag.task = self._tasks.start(
                "",
                lambda task: recorder.run(lambda: task.cancelled),
                lambda it: self._show(drag, it),
            )
        else:
            self._show(drag, recorder)
            drag.resumes |= self._playback.cursor >= setup.budget

    def _show(self, drag: _Drag, source: Recorder | Recording) -> None:
        run, old, _ = drag.before
        if self._drag is drag and run in self._runs:
            if run.recording is old:
                self._undo.append(drag.before)
            run.seconds = drag.task.seconds if drag.task else run.seconds
            self._runs.replace(run, source, ghost=old)

    def _finish(self, drag: _Drag) -> None:
        self._drag = None
        self._next_run.propose_recipe(drag.before.run.recording.recipe)
        if drag.resumes:
            self._playback.resume()


def _is_quick(run: Run) -> bool:
    setup = run.recording.setup
    built_in = not (setup.problem.calls_python or setup.recipe.step)
    small = built_in and setup.budget * setup.problem.dim <= _SURELY_QUICK
    return small or 0 < run.seconds < _QUICK_SECONDS

"""The runs in the window, what is selected, and the frame timer that drives every view."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QDeadlineTimer, QObject, Qt, QTimer, Signal

from deviz.gui.model.playback import Playback
from deviz.gui.model.scenes import Axes, Scene, SceneBuilder, SceneRequest
from deviz.gui.model.tasks import JobQueue, Task
from deviz.gui.widgets.theme import DARK, Theme
from deviz.recording.phases import PHASES
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.recording.repeats import Bands, repeat
from deviz.support.errors import describe, is_expected

MAX_SHOWN = 6
MAX_RUNS = 30  # beyond either limit, the oldest runs that are not shown leave the list
MAX_BYTES = 2 * 2**30
_FRAME_MS = 22
_SCENE_SECONDS = 0.014  # the longest that a frame waits for its scenes
_FILM_FRAME_MS = 8
_GROWTH_SECONDS = 0.5  # between redraws of a recording that is still growing
_TURNS_AT_REST = 4
_SHUT_DOWN_MS = 700


@dataclass(eq=False)
class Run:
    number: int
    recording: Recording
    task: Task | None = None  # while it is being computed
    compared: bool = False
    numbered: bool = True  # a lesson's runs go by their names alone
    bands: Bands | None = None
    length: int = 0  # how much of the recording the plots hold
    scene: Scene | None = None
    director: SceneBuilder | None = None
    wish: SceneRequest | None = None  # the last scene asked for
    coming: Future[Scene] | None = None

    @property
    def label(self) -> str:
        return f"{self.number}. " * self.numbered + self.recording.label

    @property
    def is_cut_short(self) -> bool:
        recording = self.recording
        used = recording.nfev(recording.last) if recording.length else 0
        return (recording.ended and used < recording.setup.budget) or bool(
            self.task and self.task.cancelled
        )


class Session(QObject):
    frame = Signal()  # views draw whatever has changed since the last
    failed = Signal(str)
    crashed = Signal(object)  # after `failed`, with an error that is a fault of ours

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[Run] = []
        self.current: Run | None = None
        self.playback = Playback()
        self.theme: Theme = DARK
        self.span: tuple[float, float] | None = None  # the evaluations that time plots zoom in on
        self.axes: Axes = (0, 1)
        self.follow = False  # scatters zoom in with their populations
        self.filming = False  # each frame is waited for, and none is dropped
        self.member: int | None = None  # the selected individual's id
        self.slot: int | None = None
        self.phase: int | None = None  # an index into PHASES, while stepping through them
        self.inspecting = False
        self.tasks: dict[Task, Callable[[Any], object]] = {}
        self.surveys = JobQueue()
        self._scenes = JobQueue()
        self._stopping: list[Task] = []
        self._count = self._turns = 0
        self._turn_wanted = False
        self._ticked = self._grown = time.perf_counter()
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self._timer.start()

    @property
    def shown(self) -> list[Run]:
        return [run for run in self.runs if run.compared or run is self.current]

    @property
    def drawn(self) -> list[Run]:
        """The shown runs that have something to draw."""
        return [run for run in self.shown if run.length]

    @property
    def focus(self) -> Run | None:
        """The current run, once it has something to draw."""
        return self.current if self.current and self.current.length else None

    @property
    def is_computing(self) -> bool:
        return any(run.task for run in self.runs)

    def colour(self, run: Run) -> str:
        return self.theme.series[self.shown.index(run)]

    def generation(self, run: Run) -> int:
        return self.playback.generation(run.recording)

    def add(self, source: Recorder | Recording, beside: bool = False) -> Run:
        """Start or show a run: alone and from its start, or `beside` those shown, at the cursor."""
        if beside:
            self._check_room()
        for run in self.shown:
            run.compared = beside
        self._count += 1
        recording = source.recording if isinstance(source, Recorder) else source
        run = Run(self._count, recording, compared=beside)
        if isinstance(source, Recorder):
            run.task = Task(run.label, lambda task: source.run(lambda: task.cancelled))
            run.task.start()
        self.runs.append(run)
        self.select(run)
        if not beside:
            self.playback.cursor, self.playback.playing = 0, True
            self.member = self.slot = self.phase = self.span = None
        self._make_room()
        return run

    def select(self, run: Run | None) -> None:
        if run and not run.compared and sum(each.compared for each in self.runs) >= MAX_SHOWN:
            self._check_room()
        self.current = run
        self._arrange()

    def compare(self, run: Run, compared: bool) -> None:
        if compared and run not in self.shown:
            self._check_room()
        run.compared = compared
        self._arrange()

    def remove(self, run: Run) -> None:
        if run.task:
            run.task.cancel()
            self._stopping.append(run.task)
        self.runs.remove(run)
        if run is self.current:
            self.current = (self.shown or self.runs)[-1] if self.runs else None
        self._arrange()

    def repeat(self, run: Run, seeds: int) -> Task:
        """Give `run` the median and quartiles of so many seeds."""
        return self.start_task(
            f"Repeating {run.label}",
            lambda task: repeat(run.recording.setup, seeds, task.progress),
            partial(setattr, run, "bands"),
        )

    def twin(self) -> "Session":
        """For filming: the shown runs, which must have ended, under a cursor of their own."""
        twin = Session()
        twin.setParent(self)
        twin._timer.setInterval(_FILM_FRAME_MS)
        twin.theme, twin.axes, twin.span = self.theme, self.axes, self.span
        twin.follow, twin.filming = self.follow, True
        twin.runs = [
            Run(run.number, run.recording, compared=True, numbered=False, bands=run.bands)
            for run in self.shown
        ]
        twin.current = twin.runs[self.shown.index(self.current)] if self.current else None
        twin._arrange()
        return twin

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, or say why it cannot be done."""
        try:
            action()
        except (ValueError, OSError, MemoryError) as error:
            self.failed.emit(describe(error))

    def stop(self) -> None:
        """Stop playing and computing. What has been computed stays."""
        self.playback.playing = False
        for run in self.runs:
            if run.task:
                run.task.cancel()

    def step_phase(self, direction: int) -> None:
        """Move one phase on or back, into the neighbouring generation if need be."""
        if not self.focus:
            return
        self.playback.playing = False
        self.member = None  # its explanation would hide the phase's
        if self.phase is None and direction > 0:
            self.phase = 0
            return
        generations, phase = divmod((self.phase or 0) + direction, len(PHASES))
        if (
            0
            <= self.generation(self.focus) + generations
            < self.focus.recording.last + (not generations)
        ):
            self.playback.step(generations)
            self.phase = phase

    def start_task(
        self, title: str, work: Callable[[Task], Any], then: Callable[[Any], object]
    ) -> Task:
        """`then` gets the result on the GUI thread, unless the work fails or is cancelled.

        A task with a title is shown, with its progress and a button to cancel it.
        """
        task = Task(title, work)
        self.tasks[task] = then
        task.start()
        return task

    def tick(self) -> None:
        now = time.perf_counter()
        elapsed, self._ticked = now - self._ticked, now
        self._collect_tasks()
        regrow = now - self._grown > _GROWTH_SECONDS and not self._turn_wanted
        self._grown = now if regrow else self._grown
        for run in self.runs:
            if regrow or not run.task or not run.length:
                run.length = run.recording.length
        if self.playback.playing:
            self.phase = None
            self.playback.advance(min(elapsed, 0.25))
        self._update_scenes()
        self._turns = 1 if self.playback.playing and self.focus else _TURNS_AT_REST
        self._turn_wanted = False
        self.frame.emit()

    def take_turn(self) -> bool:
        """Whether a plot may redraw in full now. Taking turns keeps each frame short."""
        self._turn_wanted = True
        self._turns -= 1
        return self._turns >= 0

    def is_settled(self) -> bool:
        """Nothing is being computed or played, and every scene is the one at the cursor."""
        busy = self.is_computing or self.playback.playing or self.tasks or self._turn_wanted
        return not busy and all(
            run.length == run.recording.length and run.scene and run.scene.wish == self._wish(run)
            for run in self.shown
        )

    def shut_down(self, milliseconds: int = _SHUT_DOWN_MS) -> bool:
        """Whether every thread ended in time."""
        if milliseconds:
            self._timer.stop()
        threads: list[Task | JobQueue] = [self._scenes, self.surveys, *self.tasks, *self._stopping]
        threads += [run.task for run in self.runs if run.task]
        for thread in threads:
            thread.cancel()
        deadline = QDeadlineTimer(milliseconds)
        twins = [twin.shut_down(milliseconds) for twin in self.findChildren(Session)]
        return all(thread.wait(deadline) for thread in threads) and all(twins)

    def _report(self, error: BaseException, preface: str = "") -> None:
        self.failed.emit(preface + describe(error))
        if not is_expected(error):
            self.crashed.emit(error)

    def _check_room(self) -> None:
        if len(self.shown) >= MAX_SHOWN:
            raise ValueError(f"At most {MAX_SHOWN} runs can be shown together; untick one first.")

    def _arrange(self) -> None:
        shown = self.shown
        for run in self.runs:
            if run not in shown:
                run.scene = run.director = run.wish = run.coming = None
        ordered = sorted(shown, key=lambda run: run is not self.current)
        self.playback.recordings = [run.recording for run in ordered]
        self.playback.cursor = min(self.playback.cursor, self.playback.budget)
        self.playback.playing &= bool(shown)

    def _make_room(self) -> None:
        for run in [run for run in self.runs if run not in self.shown]:
            held = sum(each.recording.nbytes for each in self.runs)
            if len(self.runs) > MAX_RUNS or held > MAX_BYTES:
                self.remove(run)

    def _collect_tasks(self) -> None:
        self._stopping = [task for task in self._stopping if not task.wait(0)]
        for run in list(self.runs):
            if (task := run.task) and task.wait(0):
                run.task = None
                if task.error:
                    self._report(task.error, f"Run {run.label} stopped. ")
                if not run.recording.length:
                    self.remove(run)
        for task in [task for task in self.tasks if task.wait(0)]:
            then = self.tasks.pop(task)
            if task.error:
                self._report(task.error)
            elif not task.cancelled:
                self.attempt(partial(then, task.result))

    def _wish(self, run: Run) -> SceneRequest:
        generation = self.generation(run)
        if run is not self.current or not self.inspecting:
            return SceneRequest(generation, self.axes)
        return SceneRequest(
            generation, self.axes, True, True, self.slot, generation == run.recording.last
        )

    def _update_scenes(self) -> None:
        """Ask for the scenes at the cursor, and take what is ready. Cursors between are skipped."""
        asked = []
        for run in self.drawn:
            self._take_scene(run)
            if not run.coming and (wish := self._wish(run)) != run.wish:
                director = run.director = run.director or SceneBuilder(run.recording)
                run.wish, run.coming = wish, self._scenes.submit(partial(director.scene, wish))
                asked.append(run.coming)
        # Replay needs the GIL after every kernel, and would hardly get it while plots are painted.
        wait(asked, _SCENE_SECONDS)
        for run in self.drawn:
            self._take_scene(run)

    def _take_scene(self, run: Run) -> None:
        if run.coming and run.coming.done():
            coming, run.coming = run.coming, None
            if error := coming.exception():
                self._report(error)
            else:
                run.scene = coming.result()

"""The small models together, and the frame timer that moves them on."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from deviz.gui.model.analyses import Analyses
from deviz.gui.model.messages import Messages
from deviz.gui.model.next_run import NextRun
from deviz.gui.model.playback import Playback
from deviz.gui.model.requests import Requests
from deviz.gui.model.run_list import Run, RunList
from deviz.gui.model.scene_queue import SceneQueue
from deviz.gui.model.scenes import SceneRequest
from deviz.gui.model.selection import InspectorSelection
from deviz.gui.model.tasks import Tasks
from deviz.gui.model.themes import Theme
from deviz.gui.model.tuning import Tuning
from deviz.gui.model.view_settings import ViewSettings
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording

_FRAME_MS, _PLAYING_FRAME_MS = 22, 16
_OFFSCREEN_FRAME_MS = 8
_GROWTH_SECONDS = 0.5  # between redraws of a recording that is still growing
_TURNS_AT_REST = 4
_SHUT_DOWN_MS = 700


class Model(QObject):
    """Its own methods are the changes that span several of the small models."""

    frame = Signal()  # views draw whatever has changed since the last
    begun = Signal()  # the user has started or opened a run
    shutting_down = Signal()  # no more frames will come

    def __init__(self, original: "Model | None" = None) -> None:
        """With an `original`, it has that one's shown runs under a cursor of its own."""
        super().__init__(original)
        self.messages = Messages()
        self.requests = Requests(self.messages)
        self.tasks, self.playback = Tasks(self.messages), Playback()
        self.runs, self.selection = (
            RunList(self.playback, self.tasks),
            InspectorSelection(self.playback),
        )
        self.view: ViewSettings = replace(original.view) if original else ViewSettings()
        self.next_run = NextRun()
        self.analyses: Analyses = (
            original.analyses if original else Analyses(self.tasks, lambda: self.tuning.is_dragging)
        )
        self.tuning: Tuning = Tuning(
            self.runs, self.playback, self.next_run, self.tasks, self.messages
        )
        self.is_offscreen = original is not None  # each frame is waited for, and none is dropped
        self._scenes = SceneQueue(self.tasks.new_queue(), self.messages)
        self._turns, self._turn_wanted = 0, False
        self._ticked = self._grown = time.perf_counter()
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self._timer.start(_OFFSCREEN_FRAME_MS if original else _FRAME_MS)
        if original:
            self.runs.copy_shown(original.runs)
            self.playback.show_whole_budget(original.playback.whole_budget)

    @property
    def theme(self) -> Theme:
        return self.view.theme

    def colour(self, run: Run) -> str:
        return self.theme.series[run.colour or 0]

    def generation(self, run: Run) -> int:
        return self.playback.generation(run.recording)

    def begin(self, source: Recorder | Recording, *beside: Recorder) -> None:
        """Play a new run, with any others beside it, or show a saved one at its end."""
        self.runs.drop_ghosts()
        self.runs.make_room_for(1 + len(beside))
        run = self.runs.add(source)
        self.playback.restart()
        self.selection.mark()
        self.view.show_span(None)
        for other in beside:
            run = self.runs.add(other, beside=True)
        self.messages.outdated.emit()
        is_opened, next_run = isinstance(source, Recording), self.next_run
        (next_run.propose_opened if is_opened else next_run.propose_setup)(run.recording.setup)
        self.begun.emit()
        if is_opened:
            self.playback.seek(self.playback.reach)

    def explain_member(self, run: Run | None, member: int | None) -> None:
        self.runs.select(run)
        self.selection.choose_member(member)
        if member is not None:
            self.playback.pause()
            self.requests.view.emit("trial")

    def explain_slot(self, slot: int) -> None:
        self.selection.choose_slot(slot)
        self.playback.pause()
        self.requests.view.emit("write")

    def step_phase(self, direction: int) -> None:
        if run := self.runs.focus:
            self.selection.step_phase(direction, run.recording)

    def tick(self) -> None:
        now = time.perf_counter()
        elapsed, self._ticked = now - self._ticked, now
        self.tasks.collect()
        regrow = now - self._grown > _GROWTH_SECONDS and not self._turn_wanted
        self._grown = now if regrow else self._grown
        self.runs.update(with_growing=regrow)
        self.tuning.update()
        self._fit_extent()
        if not self.is_offscreen:
            self.analyses.keep_only([run.recording for run in self.runs])
        if self.playback.playing:
            self.selection.leave_phases()
            self.playback.advance(min(elapsed, 0.25))
        self._scenes.update({run: self._scene_request(run) for run in self.runs.drawn})
        self._turns = 1 if self.playback.playing and self.runs.focus else _TURNS_AT_REST
        self._turn_wanted = False
        self.frame.emit()
        self._pace_frames()
        self.selection.end_frame()

    def _pace_frames(self) -> None:
        wanted = _PLAYING_FRAME_MS if self.playback.playing else _FRAME_MS
        if not self.is_offscreen and self._timer.interval() != wanted:
            self._timer.setInterval(wanted)

    def take_turn(self) -> bool:
        """Whether a plot may redraw in full now. Taking turns keeps each frame short."""
        self._turn_wanted = True
        self._turns -= 1
        return self._turns >= 0

    @property
    def is_drawing(self) -> bool:
        """Whether a plot has redrawn in this frame, or waits to."""
        return self._turn_wanted

    def is_settled(self) -> bool:
        """Nothing is being computed or played, and every scene is the one at the cursor."""
        busy = self.runs.is_computing or self.playback.playing or self.tasks or self._turn_wanted
        return not (busy or (self.tuning.is_dragging and not self.tuning.is_held)) and all(
            run.length == run.recording.length
            and run.scene
            and run.scene.request == self._scene_request(run)
            for run in self.runs.shown
        )

    def shut_down(self, milliseconds: int = _SHUT_DOWN_MS) -> bool:
        """Whether every thread ended in time."""
        if milliseconds:
            self._timer.stop()
            self.shutting_down.emit()
        copies = [copy.shut_down(milliseconds) for copy in self.findChildren(Model)]
        return self.tasks.shut_down(milliseconds) and all(copies)

    def _fit_extent(self) -> None:
        ends = [run.active or run.recording.setup.budget for run in self.runs.shown]
        if self.tuning.is_held:  # the axes would be hard to read if they shrank under the drag
            ends.append(self.playback.active or 0)
        self.playback.active = max(ends, default=None)

    def _scene_request(self, run: Run) -> SceneRequest:
        generation, selection = self.generation(run), self.selection
        explains = run is self.runs.current and selection.is_explained
        layers = self.view.layers - {"surface"} | ({"glide"} if self.playback.glides else set())
        is_last = (explains or bool(layers)) and generation == run.recording.last
        slot = selection.slot if explains else None
        return SceneRequest(
            generation, self.view.axes, explains, explains, slot, is_last, run.version, layers
        )

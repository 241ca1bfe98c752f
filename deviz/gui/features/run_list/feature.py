"""What the menus can do to the current run."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe
from deviz.gui.features.run_list.dialogs import BranchDialog, BreakDialog
from deviz.gui.model.session import Run, Session
from deviz.recording import events
from deviz.recording.recorder import Recorder
from deviz.recording.repeats import MAX_REPEATS
from deviz.runs.setup import Setup

_LEAST_SPAN = 10  # evaluations


class Commands:
    def __init__(self, parent: QWidget, session: Session) -> None:
        self._parent, self._session = parent, session

    @property
    def run(self) -> Run:
        if self._session.focus is None:
            raise ValueError("Start or open a run first.")
        return self._session.focus

    def relatives(self) -> list[Recipe]:
        """The current algorithm's children and parent: the comparisons most often wanted."""
        current = self._session.current
        if current is None:
            return []
        recipe = current.recording.recipe
        own = ALGORITHMS[recipe.id]
        kin = [r for r in ALGORITHMS.values() if r.parent is own or r is own.parent]
        return [own] * (recipe.parts != own.parts) + kin

    def compare_with(self, recipe: Recipe) -> None:
        setup = self.run.recording.setup
        setup.problem.new_evaluator()  # refuses a saved run whose function is not here
        other = Setup.checked(setup.problem, recipe, setup.budget, setup.seed)
        self._session.add(Recorder(other), beside=True)

    def ask_branch(self) -> None:
        self._session.playback.playing = False
        dialog = BranchDialog(self._parent, self.run.recording, self._session.generation(self.run))
        dialog.answered.connect(
            lambda recorder: self._session.attempt(lambda: self._branch(recorder))
        )
        dialog.open()

    def _branch(self, recorder: Recorder) -> None:
        self._session.add(recorder, beside=True)
        self._session.playback.playing = True

    def ask_repeat(self) -> None:
        runs = self._session.drawn
        if self.run and any(run.recording.branches for run in runs):
            raise ValueError("A branch belongs to one seed, so it cannot be repeated over others.")
        dialog = QInputDialog(self._parent)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Repeat over seeds")
        dialog.setLabelText("Number of seeds for each run shown:")
        dialog.setIntRange(3, MAX_REPEATS)
        dialog.setIntValue(25)
        dialog.intValueSelected.connect(self.repeat)
        dialog.open()

    def repeat(self, count: int) -> None:
        for run in self._session.drawn:
            self._session.repeat(run, count)

    def ask_break(self) -> None:
        playback = self._session.playback
        dialog = BreakDialog(self._parent, self.run.recording, playback.condition)
        dialog.answered.connect(self.set_break)
        dialog.open()

    def set_break(self, condition: events.Condition | None) -> None:
        self._session.playback.condition, self._session.playback.broke_at = condition, None

    def zoom(self, factor: float) -> None:
        """Narrow the time axes around the cursor, or with a factor below 1 widen them."""
        session, budget = self._session, self._session.playback.budget
        low, high = session.span or (0, budget)
        width = max((high - low) / factor, _LEAST_SPAN)
        low = min(max(session.playback.cursor - width / 2, 0), budget - width)
        session.span = None if width >= budget else (low, low + width)

    def jump_to_event(self, direction: int) -> None:
        found = events.events(self.run.recording)
        self._session.playback.jump((event.generation for event in found), direction)

    def jump_to_improvement(self, direction: int) -> None:
        self._session.playback.jump(events.improvements(self.run.recording).tolist(), direction)

"""Play, pause, step and stop, the timeline, and where the cursor stands."""

import math
from itertools import zip_longest

from PySide6.QtWidgets import QFrame

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.playback import PACED, PACED_SECONDS, SPEEDS, UNLIMITED
from deviz.gui.model.run_list import MAX_SHOWN, Run
from deviz.gui.model.window_model import Model
from deviz.gui.widgets import numbers
from deviz.gui.widgets.controls import (
    Choice,
    ShortLabel,
    column,
    icon_button,
    label,
    row,
    tool_button,
    width_in_type,
)
from deviz.gui.widgets.icons import icon
from deviz.gui.widgets.timeline import Timeline
from deviz.numerics.jit import is_compiling
from deviz.problems.problem import ZERO_ERROR

_SPELT_DIMENSIONS = 4
_SPEED_NAMES = {
    PACED: f"Whole run in {PACED_SECONDS} s",
    UNLIMITED: "Unlimited",
    1: "1 generation/s",
}


class PlaybackBar(QFrame):
    def __init__(self, model: Model, bare: bool = False) -> None:
        """`bare` leaves only the timeline and the figures."""
        super().__init__()
        self._model, self._playback, self._bare = model, model.playback, bare
        self._changed = ChangeDetector()
        self.setProperty("kind", "card")
        self.buttons = {
            glyph: icon_button(name, glyph, action)
            for glyph, name, action in (
                ("start", "Go to the start (Home)", lambda: self._playback.seek(0)),
                ("back", "Back one generation (Left)", lambda: self._playback.step(-1)),
                ("play", "Play or pause (Space)", self._playback.toggle),
                ("forward", "On one generation (Right)", lambda: self._playback.step(1)),
                ("end", "Go to the end (End)", lambda: self._playback.seek(math.inf)),
                ("stop", "Stop playing and computing (Esc)", model.runs.stop),
            )
        }
        self.timeline = Timeline(model)
        self.speed = Choice(
            "Speed", [(_SPEED_NAMES.get(s, f"{s} generations/s"), s) for s in SPEEDS]
        )
        self.speed.choose(self._playback.speed)
        self.speed.currentIndexChanged.connect(
            lambda: self._playback.set_speed(self.speed.currentData())
        )
        self.position, self.status = ShortLabel(), label(kind="note")
        self.whole = tool_button(
            "Whole budget", lambda: self._playback.show_whole_budget(self.whole.isChecked()), True
        )
        self.whole.setToolTip("Also show the rest of the budget, in which nothing more happens (W)")
        self.whole.setMinimumWidth(width_in_type(self, 6))  # it may end in …
        self.errors = [ShortLabel() for _ in range(MAX_SHOWN)]
        self.speed.shrinkable().setMinimumContentsLength(11)
        controls = row(*self.buttons.values(), (self.timeline, 1), self.whole, self.speed, gap=3)
        column(
            controls, row((self.position, 1), self.status), row(*self.errors), on=self, gap=0
        ).setContentsMargins(8, 3, 8, 4)
        for widget in (*self.buttons.values(), self.speed, self.status) if bare else ():
            widget.hide()
        model.frame.connect(self._refresh)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        model, playing = self._model, self._playback.playing
        if self._changed(
            "buttons", model.theme, playing, bool(model.runs.current), model.runs.is_computing
        ):
            for name, widget in self.buttons.items():
                widget.setIcon(
                    icon("pause" if name == "play" and playing else name, model.theme.text)
                )
                widget.setEnabled(bool(model.runs.current))
            self.buttons["stop"].setEnabled(playing or model.runs.is_computing)
        self.speed.choose(self._playback.speed)
        self.timeline.refresh()
        playback, run, drawn = self._playback, model.runs.focus, model.runs.drawn
        self.whole.setVisible(not self._bare and (playback.active or math.inf) < playback.budget)
        self.whole.setChecked(playback.whole_budget)
        texts = position_texts(run, model.generation(run), len(drawn) == 1) if run else [""]
        self.position.show_longest(*texts)
        self.status.setText(self._status())
        self._show_errors(drawn if len(drawn) > 1 else [])

    def _show_errors(self, runs: list[Run]) -> None:
        colours = [self._model.colour(run) for run in runs]
        if self._changed("errors", colours):
            for widget, colour in zip_longest(self.errors, colours):
                widget.setVisible(colour is not None)
                widget.setStyleSheet(f"color: {colour}" if colour else "")
        for widget, run in zip(self.errors, runs, strict=False):
            found = _found(run, self._model.generation(run))
            widget.show_longest(f"{run.label}: {found}", found, found.split(",")[0].split()[-1])

    def _status(self) -> str:
        model, playback, run = self._model, self._playback, self._model.runs.current
        if run is None:
            return "Press Run to begin"
        if is_compiling():
            return "Compiling, the first time only …"
        if model.runs.is_computing:
            return f"Computing … {playback.reach / playback.budget:.0%}"
        if playback.cursor >= playback.barrier:
            return "Plays once you have answered"
        if condition := playback.condition:
            text = f"{condition.series} {condition.relation} {numbers.number(condition.value)}"
            return f"Breaks when {text}" if playback.broke_at is None else f"Paused: {text}"
        if run.is_cut_short:
            return "Stopped early"
        if playback.playing or playback.at_end:
            return "" if playback.playing else "Finished"
        generation = model.generation(run)
        return "; ".join([e.text for e in self.timeline.events if e.generation == generation][:2])


def position_texts(run: Run, generation: int, with_error: bool = True) -> list[str]:
    """From the fullest to the shortest."""
    nfev, first = run.recording.nfev(generation), f"Generation {generation:,}"
    found = [_found(run, generation)] * with_error
    used = f"{nfev:,} of {run.recording.setup.budget:,} evaluations", f"{nfev:,} evaluations"
    texts = ["   ·   ".join(filter(None, [first, each, *found])) for each in (*used, "")]
    problem, scene = run.recording.setup.problem, run.scene
    if with_error and scene and problem.optimum is None and problem.dim <= _SPELT_DIMENSIONS:
        point = ", ".join(numbers.number(x, 6) for x in scene.state.best_x)
        return [f"{text}, at ({point})" for text in texts] + texts
    return texts


def _found(run: Run, generation: int) -> str:
    recording = run.recording
    problem, best = recording.setup.problem, recording.columns["best"][generation]
    value = float(problem.value_of(best))
    if not math.isfinite(best):
        found = "no finite value"
    elif not math.isfinite(value):
        found = numbers.cost(problem, best, 4)
    elif problem.optimum is None:
        found = f"best value {numbers.number(value, 7)}"
    else:
        error = float(problem.error_of(best))
        found = f"error {numbers.number(error) if error >= ZERO_ERROR else 0}"
    return found + ", feasible" * bool(problem.constraints and math.isfinite(value))

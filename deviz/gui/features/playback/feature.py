"""The playback bar's place in the window, and the Play menu."""

import math
from collections.abc import Callable
from functools import partial

from deviz.gui.features.feature import Feature
from deviz.gui.features.playback.break_dialog import BreakDialog
from deviz.gui.widgets.actions import Action, Scope
from deviz.gui.widgets.playback_bar import PlaybackBar
from deviz.recording import events


class PlaybackControls(Feature):
    def install(self) -> None:
        context, playback = self.context, self.model.playback
        self.bar = PlaybackBar(self.model)
        context.layout.stage.addWidget(self.bar)
        self.model.begun.connect(self.bar.timeline.setFocus)
        self.bar.timeline.setFocus()
        context.preferences.add("speed", lambda: playback.speed, playback.set_speed)
        action = partial(Action, enabled=self.has_run, scope=Scope.BOTH)
        context.actions.add(
            "play",
            action("&Play or pause", playback.toggle, "Space"),
            action("Go to the &start", partial(playback.seek, 0), "Home"),
            action("Go to the &end", partial(playback.seek, math.inf), "End"),
            Action("&Faster", partial(playback.change_speed, 1), "]", scope=Scope.BOTH),
            Action("S&lower", partial(playback.change_speed, -1), "[", scope=Scope.BOTH),
        )
        steps: tuple[tuple[str, Callable[[int], object], str, str], ...] = (
            ("generation", playback.step, "Right", "Left"),
            ("phase", self._step_phase, "Shift+Right", "Shift+Left"),
            ("event", self._jump_to_event, "PgDown", "PgUp"),
            ("improvement", self._jump_to_improvement, "I", "Shift+I"),
        )
        for what, move, on, back in steps:
            context.actions.add(
                "steps",
                action(f"Next {what}", partial(move, 1), on),
                action(f"Previous {what}", partial(move, -1), back),
            )
        context.actions.add(
            "break",
            Action("&Break when …", self.ask_break, "Ctrl+K", self.has_run),
            Action("&Clear the break", partial(playback.break_when, None), "Ctrl+Shift+K"),
        )

    def ask_break(self) -> None:
        playback = self.model.playback
        dialog = BreakDialog(self.window, self.model.runs.required().recording, playback.condition)
        dialog.answered.connect(playback.break_when)
        dialog.open()

    def _step_phase(self, direction: int) -> None:
        self.model.step_phase(direction)
        self.model.requests.view.emit("phases")

    def _jump_to_event(self, direction: int) -> None:
        found = events.events(self.model.runs.required().recording)
        self.model.playback.jump((event.generation for event in found), direction)

    def _jump_to_improvement(self, direction: int) -> None:
        found = events.improvements(self.model.runs.required().recording)
        self.model.playback.jump(found.tolist(), direction)

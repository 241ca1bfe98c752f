"""One run's population on its landscape."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QTimer, Signal
from PySide6.QtWidgets import QApplication

from deviz.engine.state import State
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.run_list import Run
from deviz.gui.model.scenes import Scene
from deviz.gui.model.window_model import Model
from deviz.gui.plots.axes import Axis
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import Dots
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population import overlay
from deviz.gui.plots.population.landscape import Rect
from deviz.gui.plots.population.landscape_layer import LandscapeLayer
from deviz.gui.plots.population.viewport import (
    LEAST_SHARE,
    FollowingViewport,
    stretch_of,
    whole_view,
)
from deviz.gui.plots.readout import Reading
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.recording.explain import TrialExplanation, explain_trial
from deviz.recording.phases import PHASES

_MAX_DOTS = 3000  # of each kind; beyond that they only cover each other
_RIM = 0.025  # around the box, so that a point on its edge is whole
_CLICK_PIXELS = 12
_MOVES_PER_FILM_FRAME = 3


class PopulationPlot(Plot):
    member_clicked = Signal(object, object)  # the run, and the member's id or None
    moved_by_hand = Signal()
    hint = "Click a member to explain it · Scroll to zoom · Double-click to see all"

    def __init__(self, model: Model, run: Run) -> None:
        super().__init__(f"Population of run {run.number}", "x1", "x2")
        self.model, self.run = model, run
        self.keys: list[Key] = []
        self._problem = run.recording.setup.problem
        self._flat = self._problem.dim == 1  # then the second axis is the value
        self._changed = ChangeDetector()
        self.landscape = LandscapeLayer(model, self, self._problem)
        self._viewport: FollowingViewport | None = None
        self._state: State | None = None
        self._xy = self._watched = np.zeros((0, 2))
        self.layers = {
            name: Dots(self.box, -1) for name in ("ghosts", "archive", "members", "optimum", "best")
        }
        self.box.setMouseEnabled(True, not self._flat)
        self.box.sigRangeChangedManually.connect(self.moved_by_hand)
        self._names, self._is_moved, self._clicked_at = ["x1", "x2"], False, QPointF()
        self._single_click = QTimer(
            self, singleShot=True, interval=QApplication.doubleClickInterval()
        )
        self._single_click.timeout.connect(lambda: self._choose(self._clicked_at))
        self.moved_by_hand.connect(lambda: setattr(self, "_is_moved", True))
        self.clicked.connect(self._on_click)
        self.double_clicked.connect(self.see_all)

    @property
    def is_settled(self) -> bool:
        resting = self._viewport is None or self._viewport.is_settled or self.model.is_offscreen
        return resting and self.landscape.is_settled and self._state is not None

    def refresh(self, follow: bool) -> None:
        model, scene = self.model, self.run.scene
        self.apply_theme(model.theme, grid=False)
        if scene is None:
            return
        selection = (model.selection.member, model.selection.phase, self.run is model.runs.current)
        heights = self.landscape.heights
        if self._changed("points", scene, model.theme, model.colour(self.run), selection, heights):
            self._draw(scene)
        whole = whole_view(scene.plane, self._problem.bounds)
        if self._changed("view", whole):
            self.box.setAspectLocked(not self._flat, 1 / stretch_of(whole))
            self._show(whole)
            self._viewport = None
        if follow:
            self._follow(scene, whole)
        elif self._viewport:
            self._viewport = None
            self._changed("followed", None)
        if self._flat and heights and self._changed("heights", heights):
            self.show_range(y=self.landscape.value_range)
        if self.x_axis.isVisible():
            self._label(scene)
        self._refresh_landscape(scene, whole)

    def see_all(self) -> None:
        self._single_click.stop()
        self._is_moved = False
        self._changed("view", None)

    def _follow(self, scene: Scene, whole: Rect) -> None:
        self._viewport = self._viewport or FollowingViewport(whole)
        moves = 1
        if self.model.is_offscreen:  # then the camera keeps pace with the film, not with the clock
            moves = _MOVES_PER_FILM_FRAME * self._changed("film", self.model.playback.cursor)
        for _ in range(moves):
            rect = self._viewport.follow(self._watched * (1, not self._flat))
            if self._changed("followed", rect, self.size()):
                self._show(rect)

    def _show(self, rect: Rect) -> None:
        self.box.setRange(xRange=rect[:2], yRange=None if self._flat else rect[2:], padding=_RIM)

    def _place(self, points: Array) -> Array:
        assert self.run.scene
        return self._lay(self.run.scene.plane.project(points))

    def _lay(self, xy: Array) -> Array:
        if self._flat:  # points without a value lie along the bottom
            xy = xy.copy()
            xy[..., 1] = (self.landscape.heights or (0, 0))[0]
        return xy

    def _draw(self, scene: Scene) -> None:
        model, theme, colour = self.model, self.model.theme, self.model.colour(self.run)
        step, explanation, phase = scene.step, None, None
        if step and self.run is model.runs.current:
            explanation = (
                None
                if model.selection.member is None
                else explain_trial(step, model.selection.member)
            )
            phase = None if model.selection.phase is None else PHASES[model.selection.phase]
        state, members, archive = scene.state, scene.members, scene.archive
        if step and (explanation or phase):
            state = step.after if phase == "shrink" and not explanation else step.before
            members, archive = map(scene.plane.project, (state.population, state.archive))
        solutions = self._problem.solutions
        places = {
            "members": self._lay(members),
            "archive": self._lay(archive),
            "ghosts": self._lay(scene.ghosts),
            "best": self._place(state.best_x[None]),
            "optimum": self._place(np.zeros((0, state.dim)) if solutions is None else solutions),
        }
        if self._flat:
            for name, costs in (("members", state.f[: state.size]), ("best", state.best_f)):
                values = self._problem.value_of(costs)
                places[name][:, 1] = np.where(np.isfinite(values), values, places[name][:, 1])
            places["optimum"][:, 1] = self._problem.optimum or 0
        self._state, self._xy = state, places["members"]
        self._watched = self._xy

        size = 7 if state.size < 400 else 5
        faded = 0.45 if explanation else 1.0
        outline = tint(theme.card, faded)
        looks = {
            "ghosts": ("ring", size, None, tint(theme.muted, 0.8 * faded)),
            "archive": ("s", size - 3, None, tint(theme.text, 0.45 * faded)),
            "members": ("o", size, outline, tint(colour, faded)),
            "optimum": ("+", 17, outline, tint(theme.series[2], 1)),
            "best": ("star", 15, outline, tint(theme.text, faded)),
        }
        for name, (symbol, diameter, edge, fill) in looks.items():
            xy = places[name][:: 1 + len(places[name]) // _MAX_DOTS]
            self.layers[name].show_points(xy, symbol, diameter, fill, edge)

        self.clear_marks()
        self.keys = [Key("members", colour, "o"), Key("best", theme.text, "star")]
        self.keys += [Key("optimum", theme.series[2], "+")] * (solutions is not None)
        self.keys += [Key("archive", theme.muted, "s")] * bool(self.run.recording.recipe.archive)
        self.keys += [Key("before the drag", theme.muted, "ring")] * bool(len(scene.ghosts))
        self.keys += [Key("infeasible", theme.alert, "band")] * bool(self._problem.constraints)
        if not self._problem.contains(state.best_x):
            self.keys.append(Key("best point outside the box", theme.alert, "x"))
        if explanation:
            self._draw_explanation(explanation)
        elif step and phase:
            self.keys += overlay.draw_phase(self, self._place, step, phase, theme)

    def _draw_explanation(self, explanation: TrialExplanation) -> None:
        self.keys += overlay.draw_trial(self, self._place, explanation, self.model.theme)
        involved = np.stack(
            [explanation.mutant, explanation.trial, *(donor.x for donor in explanation.donors)]
        )
        self._watched = np.vstack([self._watched, self._place(involved)])

    def _label(self, scene: Scene) -> None:
        plane = scene.plane
        if plane.axes is None:
            names = [f"PC{k} ({share:.0%})" for k, share in enumerate(plane.explained, start=1)]
        else:
            names = [f"x{plane.axes[0] + 1}", "value" if self._flat else f"x{plane.axes[1] + 1}"]
        self._names = names
        self.label_axes(*_label_zoomed(names, (self.x_axis, self.y_axis), self.box.viewRange()))

    def _refresh_landscape(self, scene: Scene, whole: Rect) -> None:
        (left, right), (bottom, top) = self.box.viewRange()
        scale = self.devicePixelRatioF() * self.box.width() / (right - left)
        if self._changed("limits", whole):
            self.box.setLimits(minXRange=LEAST_SHARE * (whole.right - whole.left))
        if scene.plane.axes:
            left, right = max(left, whole.left), min(right, whole.right)
            bottom, top = (0, 1) if self._flat else (max(bottom, whole.bottom), min(top, whole.top))
        if left < right and bottom < top:
            height = 1 if self._flat else max(2, round((top - bottom) * scale * stretch_of(whole)))
            pixels = max(2, round((right - left) * scale)), height
            self.landscape.refresh(
                scene.plane, scene.state.best_x, Rect(left, right, bottom, top), pixels
            )

    def readings(self, x: float, y: float) -> list[Reading]:
        row = self._row_near(x, y)
        if row is None or self._state is None:
            return [
                Reading(n, numbers.number(v, 8)) for n, v in zip(self._names, (x, y), strict=True)
            ]
        places = list(zip(self._names, self._xy[row].tolist(), strict=True))[: 2 - self._flat]
        return [
            Reading("member", str(self._state.ids[row] + 1), self.model.colour(self.run)),
            *(Reading(name, numbers.number(value, 8)) for name, value in places),
            Reading("value", numbers.cost(self._problem, self._state.f[row], 8)),
        ]

    def _row_near(self, x: float, y: float) -> int | None:
        if not len(self._xy):
            return None
        gaps = np.hypot(*((self._xy - (x, y)) / self.box.viewPixelSize()).T)
        return int(np.argmin(gaps)) if gaps.min() <= _CLICK_PIXELS else None

    def _on_click(self, point: QPointF) -> None:
        if self._is_moved:  # then it may be the first half of a double-click to see all
            self._clicked_at = point
            self._single_click.start()
        else:
            self._choose(point)

    def _choose(self, point: QPointF) -> None:
        if self._state is not None:
            row = self._row_near(point.x(), point.y())
            self.member_clicked.emit(self.run, None if row is None else int(self._state.ids[row]))


def _label_zoomed(names: list[str], axes: tuple[Axis, Axis], spans: list[list[float]]) -> list[str]:
    """Deep in a zoom, ticks stay short: their offset and unit move into the labels.

    The axes share a unit, unless their spans differ a hundredfold.
    """
    widths = [high - low for low, high in spans]
    alike = max(widths) < 100 * min(widths)
    labels = []
    for name, axis, span, width in zip(names, axes, spans, widths, strict=True):
        centre, least = 0.5 * (span[0] + span[1]), min(widths) if alike else width
        far = abs(centre) > 100 * width > 0
        offset = round(centre, -1 - math.floor(math.log10(width))) if far else 0.0
        power = math.floor(math.log10(least)) if 0 < least < 0.01 else 0
        axis.format = partial(_tick_text, offset, 10.0**-power)
        if offset:
            name = f"{name} {'−' if offset > 0 else '+'} {numbers.number(abs(offset), 12)}"
        labels.append(f"{name}, in units of {numbers.power_of_ten(power)}" if power else name)
    return labels


def _tick_text(offset: float, factor: float, value: float) -> str:
    return numbers.number(round((value - offset) * factor, 6))

"""One run's population on its landscape."""

import numpy as np
from PySide6.QtCore import QPointF, QTimer, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from deviz.engine.state import State
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.run_list import Run
from deviz.gui.model.scenes import Scene
from deviz.gui.model.themes import LIGHT
from deviz.gui.model.window_model import Model
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import Dots
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population import motion, overlay
from deviz.gui.plots.population.landscape import Levels, Rect
from deviz.gui.plots.population.landscape_layer import LandscapeLayer
from deviz.gui.plots.population.viewport import (
    LEAST_SHARE,
    FollowingViewport,
    stretch_of,
    whole_view,
)
from deviz.gui.plots.population.zoom_labels import label_zoomed
from deviz.gui.plots.readout import ReadoutValue
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.recording.explain import TrialExplanation, explain_trial
from deviz.recording.phases import PHASES

_MAX_DOTS = 3000  # of each kind; beyond that they only cover each other
_LAYERS = ("ghosts", "archive", "rejected", "accepted", "members", "optimum", "best")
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
        self._glides = False
        self._xy = self._watched = np.zeros((0, 2))
        self.layers = {name: Dots(self.box, -1) for name in _LAYERS}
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

    @property
    def levels(self) -> Levels | None:
        return self.landscape.levels

    @property
    def absence(self) -> str:
        return self.landscape.absence

    def refresh(self, follow: bool) -> None:
        model, scene = self.model, self.run.scene
        self.apply_theme(model.theme, grid=False)
        if scene is None:
            return
        selection = (model.selection.member, model.selection.phase, self.run is model.runs.current)
        heights = self.landscape.heights
        if self._changed("points", scene, model.theme, model.colour(self.run), selection, heights):
            self._draw(scene)
            self._changed("glide", None)
        self._glide(scene)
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

    def dots(
        self, xy: Array, colour: str | QColor, size: float | Array, shape: str = "o", z: float = 3,
        edge: str = "",
    ) -> None:  # fmt: skip
        """With an outline, so that they show on any ground."""
        outlined = shape != "ring" and np.min(size, initial=99) >= 7
        super().dots(xy, colour, size, shape, z, self._outline * bool(outlined))

    @property
    def _outline(self) -> str:
        theme = self.model.theme
        return theme.card if theme is LIGHT else theme.terrain[0]

    def see_all(self) -> None:
        self._single_click.stop()
        self._is_moved = False
        self._changed("view", None)

    def _follow(self, scene: Scene, whole: Rect) -> None:
        self._viewport = self._viewport or FollowingViewport(whole)
        moves = 1
        if self.model.is_offscreen:  # then the view keeps pace with the frames, not the clock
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

        size = 9 if state.size <= 60 else 7 if state.size < 400 else 5
        faded = 0.45 if explanation else 1.0
        outline = tint(self._outline, faded)
        looks = {
            "ghosts": ("ring", size, None, tint(theme.text, 0.7 * faded)),
            "archive": ("s", size - 2, outline, tint(theme.text, 0.75 * faded)),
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
        self.keys += [Key("archive", theme.text, "s")] * bool(self.run.recording.recipe.archive)
        self.keys += [Key("before the drag", theme.text, "ring")] * bool(len(scene.ghosts))
        self.keys += [Key("infeasible", theme.alert, "band")] * bool(self._problem.constraints)
        if not self._problem.contains(state.best_x):
            self.keys.append(Key("best point outside the box", theme.alert, "x"))
        if explanation:
            self._draw_explanation(explanation)
        elif step and phase:
            self.keys += overlay.draw_phase(self, self._place, step, phase, theme)
        elif not self._flat:
            self.keys += motion.draw_layers(self, scene, colour, theme)
        self._glides = not (explanation or phase or self._flat)
        if self._glides and model.playback.glides:
            self.keys += [key for key in motion.trial_keys(theme) if key not in self.keys]

    def _glide(self, scene: Scene) -> None:
        model, moves, share = self.model, scene.moves, 0.0
        if moves and self._glides and model.playback.glides:
            behind = model.generation(self.run) > scene.request.generation  # its next is on its way
            share = 1.0 if behind else model.playback.share_done(self.run.recording)
        if not self._changed("glide", share):
            return
        for name, opacity in zip(
            ("accepted", "rejected"), motion.trial_opacities(share), strict=True
        ):
            wins = name == "accepted"
            xy = (
                moves.ends[moves.accepted == wins][:_MAX_DOTS]
                if moves and opacity
                else np.zeros((0, 2))
            )
            self.layers[name].show_points(
                xy,
                "t1",
                9,
                tint(model.theme.series[3 - wins], opacity),
                tint(self._outline, opacity),
            )
        if moves and self._glides:
            members = motion.glided(scene.members, moves, share)
            self.layers["members"].xy = members[:: 1 + len(members) // _MAX_DOTS]
            self.layers["members"].update()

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
        self.label_axes(*label_zoomed(names, (self.x_axis, self.y_axis), self.box.viewRange()))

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

    def readings(self, x: float, y: float) -> list[ReadoutValue]:
        row = self._row_near(x, y)
        if row is None or self._state is None:
            places = list(zip(self._names, (x, y), strict=True))[: 2 - self._flat]
            found = [ReadoutValue(name, numbers.number(value, 8)) for name, value in places]
            cost = self.landscape.cost_at(x, y)
            return found + [ReadoutValue("value nearby", numbers.cost(self._problem, cost, 4))] * (
                cost == cost
            )
        places = list(zip(self._names, self._xy[row].tolist(), strict=True))[: 2 - self._flat]
        return [
            ReadoutValue("member", str(self._state.ids[row] + 1), self.model.colour(self.run)),
            *(ReadoutValue(name, numbers.number(value, 8)) for name, value in places),
            ReadoutValue("value", numbers.cost(self._problem, self._state.f[row], 8)),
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

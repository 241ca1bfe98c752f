"""One run's population on a surface that the mouse turns."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.latest_job import Check, LatestJob
from deviz.gui.model.run_list import Run
from deviz.gui.model.scenes import Plane, Scene
from deviz.gui.model.window_model import Model
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import Picture
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population import motion
from deviz.gui.plots.population.landscape import LandscapeSampler, Levels, Rect, infeasible
from deviz.gui.plots.population.landscape_layer import terrain_colours
from deviz.gui.plots.population.relief import Relief, Rendering, render, turned
from deviz.gui.plots.population.viewport import whole_view
from deviz.gui.plots.readout import ReadoutValue
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.problems.guarded_function import TooSlow

_SIDE, _SECONDS = 170, 0.25  # of the surface's grid, and the most that evaluating it may take
_HALF_WIDTH, _HALF_HEIGHT = 1.5, 1.4
_DEGREES_PER_PIXEL = 0.45
_MAX_DOTS, _MAX_PIXELS, _NEAR_PIXELS = 3000, 1600, 12
_BASE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0.0)])


class SurfacePlot(Plot):
    member_clicked = Signal(object, object)  # the run, and the member's id or None
    hint = "Drag to turn the surface · Click a member to explain it"

    def __init__(self, model: Model, run: Run) -> None:
        super().__init__(f"Population of run {run.number} in three dimensions")
        self.model, self.run = model, run
        self.keys: list[Key] = []
        self._problem = run.recording.setup.problem
        self._sampler = LandscapeSampler(self._problem) if self._problem.evaluator else None
        self._changed, self._picture = ChangeDetector(), Picture(self.box, smooth=True)
        self._relief: LatestJob[Relief | None] = LatestJob(model.tasks.pictures)
        self._rendering: LatestJob[Rendering] = LatestJob(model.tasks.pictures)
        self.places = np.zeros((0, 3))  # the members', as the viewer has them
        self._held: QPointF | None = None
        for axis in (self.x_axis, self.y_axis):
            axis.hide()
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.clicked.connect(
            lambda at: self.member_clicked.emit(run, self._member_near(*at.toTuple()))
        )

    @property
    def is_settled(self) -> bool:
        jobs_done = self._relief.is_settled and self._rendering.is_settled
        return self._sampler is None or (jobs_done and self._relief.key is not None)

    @property
    def levels(self) -> Levels | None:
        return self._relief.result.levels if self._relief.result else None

    @property
    def absence(self) -> str:
        if self._sampler is None:
            return "is not available here"
        return "has no values to draw" if self._relief.key and not self._relief.result else ""

    def refresh(self, _follow: bool) -> None:
        model, scene = self.model, self.run.scene
        self.apply_theme(model.theme, grid=False)
        if scene is None or self._sampler is None:
            return
        through = scene.state.best_x if self._problem.dim > 2 else scene.state.low
        key = scene.plane.basis.tobytes(), through.tobytes()
        self._relief.want(key, partial(self._sample, scene.plane, through), patient=True)
        if relief := self._relief.result:
            self._render(relief)
        if rendering := self._rendering.result:
            share = model.playback.share_done(self.run.recording) if scene.moves else 0.0
            share = share if model.generation(self.run) == scene.request.generation else 1.0
            if self._changed("marks", self._rendering.key, scene, share, model.selection.member):
                self._draw(rendering, scene, share)

    def see_all(self) -> None:
        """All of it is always in view."""

    def readings(self, x: float, y: float) -> list[ReadoutValue]:
        scene, member = self.run.scene, self._member_near(x, y)
        if scene is None or member is None:
            return []
        cost = scene.state.f[np.argmax(scene.state.ids == member)]
        return [
            ReadoutValue("member", str(member + 1)),
            ReadoutValue("value", numbers.cost(self._problem, cost, 8)),
        ]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and event.buttons():
            step, self._held = (
                (event.position() - self._held) * _DEGREES_PER_PIXEL,
                event.position(),
            )
            self.model.view.turn_by(-step.x(), step.y())
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        super().mouseReleaseEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.model.view.turn_by(event.angleDelta().y() / 12, 0)

    def _sample(self, plane: Plane, through: Array, check: Check) -> Relief | None:
        assert self._sampler
        rect = whole_view(plane, self._problem.bounds)
        try:
            costs = self._sampler.sample(plane, through, rect, (_SIDE, _SIDE), _SECONDS)
        except TooSlow:
            return None
        costs[infeasible(self._problem, costs)] = np.nan
        return Relief.of(rect, costs, self._problem.value_of(costs))

    def _render(self, relief: Relief) -> None:
        width, height = max(self.box.width(), 2), max(self.box.height(), 2)
        unit = max(_HALF_WIDTH / width, _HALF_HEIGHT / height)
        view = Rect(-unit * width, unit * width, -unit * height, unit * height)
        # At rest it is drawn twice as fine and scaled down, which smooths its edges.
        moving = self._held is not None or (self.model.playback.playing and self._problem.dim > 2)
        scale = min(1 if moving else 2 * self.devicePixelRatioF(), _MAX_PIXELS / max(width, height))
        shape, theme, turn = (
            (round(scale * height), round(scale * width)),
            self.model.theme,
            self.model.view.turn,
        )
        self._rendering.want(
            (self._relief.key, theme, turn, shape),
            lambda _: render(relief, terrain_colours(theme), turn, view, shape),
            patient=True,
        )

    def _draw(self, rendering: Rendering, scene: Scene, share: float) -> None:
        theme, colour, relief, state = (
            self.model.theme,
            self.model.colour(self.run),
            rendering.relief,
            scene.state,
        )
        left, right, bottom, top = rendering.view
        if self._changed("picture", self._rendering.key):
            self.show_range((left, right), (bottom, top))
            self._picture.show_picture(
                rendering.image, QRectF(left, bottom, right - left, top - bottom)
            )
        self.clear_marks()
        base = turned(_BASE, *rendering.turn)
        self.curve(base[:, 0], base[:, 1], theme.muted, 1, z=-11)
        names = (
            [f"x{axis + 1}" for axis in scene.plane.axes] if scene.plane.axes else ["PC1", "PC2"]
        )
        for name, ends in zip(
            names, ([(0, -1.25, 0), (0, 1.25, 0)], [(-1.25, 0, 0), (1.25, 0, 0)]), strict=True
        ):
            self.caption(
                name,
                min(turned(np.array(ends), *rendering.turn), key=lambda p: p[2])[:2],
                theme.muted,
            )

        def show(xy: Array, values: Array, colour: str, size: int, shape: str) -> Array:
            seen = turned(relief.place(xy, values), *rendering.turn)
            hidden = rendering.hides(seen)
            self.dots(seen[hidden][:_MAX_DOTS, :2], tint(colour, 0.65), size - 2, shape)
            self.dots(seen[~hidden][:_MAX_DOTS, :2], colour, size, shape, edge=theme.card)
            return seen

        members, values = scene.members, self._problem.value_of(state.f[: state.size])
        if scene.moves and share:
            moved = motion.glided(members, scene.moves, share)
            if self._problem.dim == 2:  # then the surface is the function, so they climb over it
                values = np.where((moved != members).any(axis=1), relief.value_at(moved), values)
            members = moved
        self.places = show(members, values, colour, 9 if state.size <= 60 else 7, "o")
        self.keys = [Key("members", colour, "o"), Key("best", theme.text, "star")]
        if (solutions := self._problem.solutions) is not None:
            optimum = np.full(len(solutions), self._problem.optimum or 0.0)
            show(scene.plane.project(solutions), optimum, theme.series[2], 17, "+")
            self.keys.append(Key("optimum", theme.series[2], "+"))
        best = self._problem.value_of([state.best_f])
        show(scene.plane.project(state.best_x[None]), best, theme.text, 15, "star")
        chosen = state.ids[: state.size] == self.model.selection.member
        self.dots(self.places[chosen, :2], theme.text, 17, "ring", z=6)
        self.keys += [Key("faint: behind the surface", theme.muted, "o")]
        self.keys += [Key("heights on a log scale", theme.muted, "band")] * bool(relief.squeeze)

    def _member_near(self, x: float, y: float) -> int | None:
        if self.run.scene is None or len(self.places) != self.run.scene.state.size:
            return None
        gaps = np.nan_to_num(
            np.hypot(*((self.places[:, :2] - (x, y)) / self.box.viewPixelSize()).T), nan=np.inf
        )
        return int(self.run.scene.state.ids[gaps.argmin()]) if gaps.min() <= _NEAR_PIXELS else None

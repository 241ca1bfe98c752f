"""The landscape behind a scatter: quick while the view moves, and sharp once it rests."""

import time
from functools import cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from deviz.gui.model.latest_job import Check, LatestJob
from deviz.gui.model.scenes import Plane
from deviz.gui.model.themes import Theme
from deviz.gui.model.window_model import Model
from deviz.gui.plots.marks import Line, Picture, pen
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.population.landscape import (
    LandscapeSampler,
    Levels,
    Rect,
    hatch,
    infeasible,
    ramp,
    shade,
)
from deviz.gui.widgets.theme import rgba
from deviz.numerics import Array
from deviz.problems.guarded_function import TooSlow
from deviz.problems.problem import Problem
from deviz.support.errors import describe

_QUICK_SECONDS, _SHARP_SECONDS = 0.02, 1.5  # of evaluation for one picture
_PAUSE_SECONDS = 0.15  # between quick pictures, and before a sharp one
_FILM_SECONDS = 0.06
_MAX_SIDE = 1400


class _Picture(NamedTuple):
    rect: Rect
    image: Array  # RGBA
    curve: Array | None  # the values, at D = 1
    costs: Array
    levels: Levels | None = None


@cache
def terrain_colours(theme: Theme) -> Array:
    return ramp([rgba(colour) for colour in theme.terrain])


class LandscapeLayer:
    def __init__(self, model: Model, plot: Plot, problem: Problem | None) -> None:
        self._model = model
        self._image = Picture(plot.box, smooth=True)
        self._curve = Line(plot.box, -10, np.zeros((0, 2)), pen("#808a99"))  # grey in either theme
        self._job = LatestJob(model.tasks.pictures, self._show, self._fail)
        self.use(problem)

    def use(self, problem: Problem | None) -> None:
        """The last picture stays until the next is ready, unless there is no problem."""
        self._problem = problem
        self._sampler = LandscapeSampler(problem) if problem and problem.evaluator else None
        self.absence = "" if self._sampler else "is not available here"  # why there is no picture
        if not self._sampler:
            self._image.hide()
            self._curve.hide()
        self._job.forget()
        self._shown: _Picture | None = None
        self._wanted: object = None
        self._asked_at = self._moved_at = 0.0
        self.heights: tuple[float, float] | None = None  # at D = 1, of the curve

    @property
    def is_settled(self) -> bool:
        return self._sampler is None or (
            self._job.key == (self._wanted, True) and self._job.is_settled
        )

    @property
    def levels(self) -> Levels | None:
        return self._shown.levels if self._shown else None

    def cost_at(self, x: float, y: float) -> float:
        """Of the nearest point that was drawn, or NaN."""
        if self._shown is None:
            return np.nan
        (left, right, bottom, top), costs = self._shown.rect, self._shown.costs
        row = 0 if len(costs) == 1 else np.floor((y - bottom) / (top - bottom) * len(costs))
        column = np.floor((x - left) / (right - left) * costs.shape[1])
        inside = 0 <= row < len(costs) and 0 <= column < costs.shape[1]
        return float(costs[int(row), int(column)]) if inside else np.nan

    def refresh(self, plane: Plane, through: Array, rect: Rect, pixels: tuple[int, int]) -> None:
        """Above two dimensions the plane is moved to pass `through` that point."""
        self._job.collect()
        sampler, problem, theme = self._sampler, self._problem, self._model.theme
        if sampler is None or problem is None:
            return
        through = through if problem.dim > 2 else problem.bounds[:, 0]
        pixels = min(pixels[0], _MAX_SIDE), min(pixels[1], _MAX_SIDE)
        wanted, now = (
            (rect, pixels, theme, plane.basis.tobytes(), through.tobytes()),
            time.monotonic(),
        )
        if wanted != self._wanted:
            self._wanted, self._moved_at = wanted, now
        is_asked = self._job.asked in ((wanted, False), (wanted, True))
        sharp = now - self._moved_at > _PAUSE_SECONDS and is_asked
        pause = _PAUSE_SECONDS * len(self._model.runs.shown)
        sharp &= problem.dim <= 2 or not self._model.playback.playing  # a slice soon moves on
        sharp |= self._job.asked == (wanted, True)
        due = sharp or (not is_asked and now - self._asked_at > pause)
        seconds = _SHARP_SECONDS if sharp else _QUICK_SECONDS
        if self._model.is_offscreen:
            sharp, due, seconds = True, True, _FILM_SECONDS
        colours = terrain_colours(theme)

        def picture(check: Check) -> _Picture:
            costs = sampler.sample(plane, through, rect, pixels, seconds, check)
            barred, flat = infeasible(problem, costs), pixels[1] == 1
            if flat:  # the picture only marks the infeasible stretches
                image = np.where(barred[..., None], (*rgba(theme.alert)[:3], 60), 0).astype(
                    np.uint8
                )
                return _Picture(rect, image, problem.value_of(costs[0]), costs)
            allowed = np.where(barred, np.nan, costs)
            image = shade(allowed, levels := Levels.of(allowed), colours)
            return _Picture(rect, hatch(image, barred, rgba(theme.alert)), None, costs, levels)

        if self._job.want((wanted, sharp), picture, patient=not sharp, due=due):
            self._asked_at = now

    def _fail(self, error: BaseException) -> None:
        self.use(None)
        self.absence = "is too slow" if isinstance(error, TooSlow) else "failed"
        if not isinstance(error, TooSlow):
            self._model.messages.fail(f"The landscape cannot be drawn. {describe(error)}")

    def _show(self, picture: _Picture) -> None:
        self._shown = picture
        left, right, bottom, top = picture.rect
        self._curve.setVisible(picture.curve is not None)
        if picture.curve is not None:
            x = np.linspace(left, right, 2 * len(picture.curve) + 1)[1::2]
            self._curve.xy = np.column_stack([x, picture.curve])
            self._curve.update()
            finite = picture.curve[np.isfinite(picture.curve)]
            self.heights = (float(finite.min()), float(finite.max())) if len(finite) else None
            bottom, top = self.value_range
        self._image.show()
        self._image.show_picture(picture.image, QRectF(left, bottom, right - left, top - bottom))

    @property
    def value_range(self) -> tuple[float, float]:
        """What a vertical axis should show at D = 1."""
        low, high = np.clip(self.heights or (0.0, 0.0), -1e300, 1e300).tolist()
        margin = 0.08 * (high - low) or max(1.0, 0.01 * abs(low))
        return low - margin, high + margin

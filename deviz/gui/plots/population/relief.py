"""The landscape as a surface in three dimensions. No Qt here."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deviz.gui.plots.population.landscape import Levels, Rect
from deviz.numerics import Array
from deviz.numerics.raster import draw_grid

HEIGHT = 0.9  # of the surface, whose base goes from -1 to 1
_LEAST_MEDIAN = 0.12  # if the median height is less, the peaks are pressed down
_LIGHT = np.array([-0.45, -0.35, 0.82])  # from the viewer's upper left
_SUNKEN = 0.06  # how far behind the surface a point may lie, and still count as seen


@dataclass(frozen=True, eq=False)
class Relief:
    rect: Rect
    values: Array  # the function's, from the bottom row up; NaN where there is none
    levels: Levels  # of the costs
    shares: Array  # each point's place in the colours
    low: float
    span: float
    squeeze: float  # 0 if heights are in proportion to the values

    @classmethod
    def of(cls, rect: Rect, costs: Array, values: Array) -> "Relief | None":
        if (levels := Levels.of(costs)) is None:
            return None
        values = np.where(np.isfinite(costs), values.clip(-1e300, 1e300), np.nan)
        low, median, high = np.nanquantile(values, [0, 0.5, 1]).tolist()
        span = high - low or 1.0
        share = max((median - low) / span, 1e-12)
        squeeze = 0.0 if share >= _LEAST_MEDIAN or median == low else 2 / share
        return cls(rect, values, levels, levels.at(costs), low, span, squeeze)

    def place(self, xy: Array, values: Array) -> Array:
        """Points of the plane with their values, in the surface's own three coordinates."""
        left, right, bottom, top = self.rect
        base = 2 * (xy - (left, bottom)) / (right - left, top - bottom) - 1
        shares = (values.clip(-1e300, 1e300) - self.low).clip(0, 1.1 * self.span) / self.span
        if self.squeeze:
            shares = np.log1p(self.squeeze * shares) / math.log1p(self.squeeze)
        return np.concatenate([base, HEIGHT * shares[..., None]], axis=-1)

    def value_at(self, xy: Array) -> Array:
        left, right, bottom, top = self.rect
        shares = (xy - (left, bottom)) / (right - left, top - bottom)
        cells = (shares[:, ::-1] * self.values.shape).clip(0, np.subtract(self.values.shape, 1))
        return self.values[tuple(cells.astype(int).T)]


def turned(points: Array, azimuth: float, elevation: float) -> Array:
    """As the viewer has them: to the right, upwards, and away."""
    a, e = math.radians(azimuth), math.radians(elevation)
    right, away = np.array([math.cos(a), math.sin(a), 0]), np.array([-math.sin(a), math.cos(a), 0])
    up = np.array([0, 0, 1.0])
    axes = right, math.sin(e) * away + math.cos(e) * up, math.cos(e) * away - math.sin(e) * up
    return (points - (0, 0, 0.4 * HEIGHT)) @ np.transpose(axes)


class Rendering(NamedTuple):
    image: Array  # RGBA, from the bottom row up
    depth: Array
    view: Rect  # what it covers, in the coordinates of `turned`
    relief: Relief
    turn: tuple[float, float]

    def hides(self, seen: Array) -> Array:
        """Which of some turned points lie behind the surface."""
        x, y = np.nan_to_num(_pixels(seen, self.view, self.depth.shape))[:, :2].T
        height, width = self.depth.shape
        nearest = self.depth[y.clip(0, height - 1).astype(int), x.clip(0, width - 1).astype(int)]
        return seen[:, 2] > nearest + _SUNKEN


def render(
    relief: Relief, colours: Array, turn: tuple[float, float], view: Rect, shape: tuple[int, int]
) -> Rendering:
    left, right, bottom, top = relief.rect
    rows, columns = ((np.arange(n) + 0.5) / n for n in relief.values.shape)
    xy = np.stack(np.meshgrid(left + columns * (right - left), bottom + rows * (top - bottom)), -1)
    points = relief.place(xy, relief.values)
    dy, dx = np.gradient(points[..., 2], 2 / len(rows), 2 / len(columns))
    a = math.radians(turn[0])
    light_x = _LIGHT[0] * math.cos(a) - _LIGHT[1] * math.sin(a)
    light_y = _LIGHT[0] * math.sin(a) + _LIGHT[1] * math.cos(a)
    facing = np.nan_to_num((_LIGHT[2] - dx * light_x - dy * light_y) / np.sqrt(1 + dx**2 + dy**2))
    shaded = colours[(64 + 191 * relief.shares).astype(int), :3] * (0.72 + 0.36 * facing)[..., None]
    image, depth = np.zeros((*shape, 4), np.uint8), np.full(shape, np.inf)
    draw_grid(_pixels(turned(points, *turn), view, shape), shaded, image, depth)
    return Rendering(image, depth, view, relief, turn)


def _pixels(seen: Array, view: Rect, shape: tuple[int, ...]) -> Array:
    scale = shape[1] / (view.right - view.left), shape[0] / (view.top - view.bottom), 1
    return (seen - (view.left, view.bottom, 0)) * scale - (0.5, 0.5, 0)

"""Vertical axes: where a value is drawn, and how the ticks are labelled. No Qt here."""

import math
from collections.abc import Sequence

import numpy as np

from deviz.gui.widgets.numbers import number, power_of_ten
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR

Ticks = list[tuple[float, str]]
DIGITS = 6  # of a value under the mouse
_NARROWEST = 1e-290  # with much less in view, the pixels per unit overflow, and Qt crashes


class Scale:
    """Linear, with the plotting library's own ticks."""

    def place(self, values: Array) -> Array:
        return np.asarray(values, dtype=float)

    def text_at(self, place: float) -> str:
        """The value that is drawn there."""
        return number(place, DIGITS)

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        return None


class Logarithmic(Scale):
    def place(self, values: Array) -> Array:
        return np.log10(np.where(values > 0, values, np.nan))

    def text_at(self, place: float) -> str:
        return number(10.0 ** min(place, 308), DIGITS)

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        if high - low < 0.7:
            return [(math.log10(v), number(v)) for v in round_values(10**low, 10**high, count)]
        if high - low < min(2.5, count / 2):
            values = [
                m * 10.0**k for k in range(math.floor(low), math.ceil(high)) for m in (1, 2, 5)
            ]
            return [(math.log10(v), number(v)) for v in values if low <= math.log10(v) <= high]
        return [(k, power_of_ten(k)) for k in _round_steps(low, high, count)]


class Errors(Logarithmic):
    """Errors that count as zero lie on a floor of their own, below the smallest that does not."""

    _LEAST = round(math.log10(ZERO_ERROR))
    FLOOR = _LEAST - 1.0

    def place(self, values: Array) -> Array:
        return np.where(values < ZERO_ERROR, self.FLOOR, np.log10(np.maximum(values, ZERO_ERROR)))

    def text_at(self, place: float) -> str:
        return "0" if place < self._LEAST else super().text_at(place)

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        if low > self.FLOOR:
            return super().ticks(low, high, count)
        clear_of_floor = max(self._LEAST, self.FLOOR + 0.6 * (high - low) / count)
        above = [
            (k, power_of_ten(k)) for k in _round_steps(low, high, count) if k >= clear_of_floor
        ]
        return [(self.FLOOR, "0"), *above]


class Falling(Logarithmic):
    """From large values to small ones."""

    def place(self, values: Array) -> Array:
        return -super().place(values)

    def text_at(self, place: float) -> str:
        return super().text_at(-place)

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        return [(-place, text) for place, text in super().ticks(-high, -low, count) or ()]


class Symmetric(Scale):
    """Linear near zero and logarithmic further out, for values of both signs."""

    def place(self, values: Array) -> Array:
        return np.sign(values) * np.log10(1 + np.abs(values))

    def text_at(self, place: float) -> str:
        return number(math.copysign(10.0 ** min(abs(place), 308) - 1, place), DIGITS)

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        return [
            (math.copysign(math.log10(1 + 10.0 ** abs(k)), k), "−" * (k < 0) + power_of_ten(abs(k)))
            if k
            else (0.0, "0")
            for k in _round_steps(max(low, -308), min(high, 308), count)
        ]


class LabelledScale(Scale):
    """A label at each of 0, 1, 2 and so on."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels

    def text_at(self, place: float) -> str:
        return (
            self._labels[min(max(round(place), 0), len(self._labels) - 1)] if self._labels else ""
        )

    def ticks(self, low: float, high: float, count: int) -> Ticks | None:
        return list(enumerate(self._labels))


def for_values(series: Sequence[Array]) -> Scale:
    """A scale for values whose optimum is unknown."""
    values = np.concatenate([each[np.isfinite(each)] for each in series])
    if not len(values):
        return Scale()
    least, most = float(values.min()), float(values.max())
    if least > 0:
        return Logarithmic() if most > 100 * least else Scale()
    return Symmetric() if max(-least, most) > 1000 else Scale()


def drawable(span: Sequence[float]) -> tuple[float, float]:
    """The range for an axis, widened if it is too narrow to draw."""
    low, high = span
    return (low - _NARROWEST, high + _NARROWEST) if 0 < high - low < _NARROWEST else (low, high)


def _round_steps(low: float, high: float, most: int) -> range:
    step = next(s for s in (1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 700) if (high - low) / s <= most)
    return range(math.ceil(low / step) * step, math.floor(high) + 1, step)


def round_values(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, at most `most` steps apart in all."""
    if not 0 < high - low < math.inf:
        return []
    least = max((high - low) / most, float(whole))
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade >= least * 0.8)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]

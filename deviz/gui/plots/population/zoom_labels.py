"""Axis labels for a deep zoom."""

import math
from functools import partial

from deviz.gui.plots.axes import Axis
from deviz.gui.widgets import numbers


def label_zoomed(names: list[str], axes: tuple[Axis, Axis], spans: list[list[float]]) -> list[str]:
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

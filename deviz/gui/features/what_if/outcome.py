"""A what-if's two plots: the bands from the fork, and how each run ends."""

import numpy as np

from deviz.analysis.changes.replicates import Sample
from deviz.analysis.changes.what_if import WhatIfResult
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.widgets import numbers
from deviz.numerics import Array

_SWARM_ROWS = 40  # dots within one such part of the range stand side by side


class _OutcomeCard(Card):
    def __init__(
        self, model: Model, title: str, outcome: WhatIfResult, x_label: str, y_label: str
    ) -> None:
        super().__init__(model, title)
        self.outcome = outcome
        self.plot = Plot(title, x_label, y_label)
        self.body.addWidget(self.plot, 1)

    def caption(self) -> str:
        return ""  # it is not about the shown runs

    def refresh(self) -> None:
        theme, outcome = self.model.theme, self.outcome
        if self.changed("plot", theme):
            self.plot.apply_theme(theme)
            self.plot.clear_marks()
            sides = [("unchanged", outcome.kept), ("changed", outcome.changed)]
            keys = self.draw([(*side, c) for side, c in zip(sides, theme.series, strict=False)])
            self.legend.show_keys(keys, theme.muted)

    def draw(self, sides: list[tuple[str, Sample, str]]) -> list[Key]:
        """Each side has a name, its runs and a colour."""
        raise NotImplementedError

    def error_scale(self, values: list[Array]) -> scales.Scale:
        known = self.outcome.kept.problem.optimum is not None
        return scales.Errors() if known else scales.for_values(values)


class BandsCard(_OutcomeCard):
    def __init__(self, model: Model, outcome: WhatIfResult) -> None:
        height = "value" if outcome.kept.problem.optimum is None else "error"
        super().__init__(model, "With and without the change", outcome, "evaluations", height)
        self.plot.x_axis.format, self.plot.x_axis.whole = numbers.count, True

    def draw(self, sides: list[tuple[str, Sample, str]]) -> list[Key]:
        outcome, plot, muted = self.outcome, self.plot, self.model.theme.muted
        quartiles = [outcome.quartiles(sample) for _, sample, _ in sides]
        scale, x = self.error_scale(quartiles), outcome.nfev
        shown = plot.use_scale(scale, quartiles)
        plot.show_range(x=(x[0], x[-1]))
        keys: list[Key] = []
        for (name, _, colour), rows in zip(sides, quartiles, strict=True):
            low, median, high = scale.place(rows)
            plot.band(x, low, high, colour, 0.28)
            plot.curve(
                x, median, colour, 2.2, "dash" if keys and outcome.effect.identical else "line"
            )
            keys.append(Key(name, colour))
        keys.append(Key("median and quartiles", muted, "band"))
        if outcome.question.fresh:
            plot.curve(np.full(2, outcome.question.fork), np.array(shown), muted, 1.2, "dash")
            keys.append(Key("the change", muted, "dash"))
        return keys


class EndsCard(_OutcomeCard):
    def __init__(self, model: Model, outcome: WhatIfResult) -> None:
        super().__init__(model, "How the runs end", outcome, " ", outcome.effect.shift.quantity)

    def draw(self, sides: list[tuple[str, Sample, str]]) -> list[Key]:
        plot, theme = self.plot, self.model.theme
        counts = self.outcome.effect.shift.measure == "evaluations"
        ends = [sample.reached if counts else sample.errors for _, sample, _ in sides]
        scale = scales.Scale() if counts else self.error_scale(ends)
        if counts:
            plot.y_axis.format = numbers.count
        low, high = plot.use_scale(scale, ends)
        plot.x_axis.use(scales.LabelledScale([name for name, _, _ in sides]))
        plot.show_range(x=(-0.6, 1.6))
        keys = [Key("one run", theme.muted, "o"), Key("median", theme.text)]
        for place, ((name, _, colour), values) in enumerate(zip(sides, ends, strict=True)):
            y = scale.place(values[np.isfinite(values)])
            x = place + _swarm((y - low) / (high - low))
            plot.dots(np.column_stack([x, y]), colour, 7 if len(y) <= 100 else 4, edge=theme.card)
            # The sentence gives the speed of the runs that reach the target.
            counted = values[np.isfinite(values)] if counts and len(y) else values
            median = scale.place(np.full(2, np.quantile(counted, 0.5, method="nearest")))
            plot.curve(place + np.array([-0.42, 0.42]), median, theme.text, 1.5, z=4)
            if absent := len(values) - len(y):
                why = "miss the target" if counts else "have no result"
                keys.append(Key(f"not drawn: {absent} {name} runs {why}", colour, "x"))
        return keys


def _swarm(heights: Array) -> Array:
    """Sideways shifts, so that runs which end alike can be counted. `heights` lie in [0, 1]."""
    rows, shifts = np.floor(heights * _SWARM_ROWS), np.zeros(len(heights))
    for each in np.unique(rows):
        count = np.count_nonzero(rows == each)
        shifts[rows == each] = (np.arange(count) - (count - 1) / 2) * min(0.06, 0.76 / count)
    return shifts

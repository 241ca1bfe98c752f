"""One series of another program, drawn over our algorithm's band."""

import numpy as np

from deviz.analysis.agreement.check import Check
from deviz.analysis.agreement.curves import SERIES, quartiles
from deviz.analysis.agreement.statistics import CELL_Z
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot


class AgreementCard(Card):
    def __init__(self, model: Model, check: Check, series: str) -> None:
        name, partings = SERIES[series], check.comparison.partings
        self.parting = next((each for each in partings if each.series == series), None)
        is_first = self.parting is not None and self.parting is partings[0]
        title = name[0].upper() + name[1:]
        title += ": leaves its band first" * (is_first and len(check.comparison.z[0]) > 1)
        super().__init__(model, title, "A program over its reference")
        self.check, self.series, self.case = check, series, 0
        self.plot = Plot(title, "evaluations", name)
        self.body.addWidget(self.plot, 1)

    def caption(self) -> str:
        return self.check.comparison.cases[self.case].curves.place

    def refresh(self) -> None:
        theme = self.model.theme
        if self.changed("plot", (theme, self.case)):
            self.plot.apply_theme(theme)
            self.plot.clear_marks()
            is_logged = self.series in self.check.comparison.cases[self.case].ours
            self.legend.show_keys(self._draw() if is_logged else [], theme.muted)

    def _draw(self) -> list[Key]:
        plot, theme, comparison = self.plot, self.model.theme, self.check.comparison
        case, (ours, theirs, *_) = comparison.cases[self.case], theme.series
        bands = [quartiles(side[self.series]) for side in (case.ours, case.theirs)]
        scale = scales.Errors() if self.series == "error" else scales.Scale()
        shown = plot.use_scale(scale, bands)
        # On a linear axis, the first generations would not show, where a slip still stands alone.
        plot.x_axis.use(time := scales.Logarithmic())
        x = time.place(case.curves.marks)
        plot.show_range(x=(x[0] - 0.03, x[-1] + 0.03))
        for rows, colour, opacity in zip(bands, (ours, theirs), (0.3, 0.15), strict=True):
            low, median, high = scale.place(rows)
            plot.band(x, low, high, colour, opacity)
            plot.curve(x, median, colour, 2, "line" if colour == ours else "dash")
        keys = [
            Key(f"our {self.check.reference.label}", ours, "band"),
            Key(self.check.program.name, theirs, "dash"),
        ]
        if (misses := abs(comparison.z[self.case][self.series]) > CELL_Z).any():
            plot.dots(np.column_stack([x, median])[misses], theirs, 7, edge=theme.card)
            keys.append(Key("differs", theirs, "o"))
        if self.parting:
            at = time.place(np.full(2, self.parting.share * case.curves.budget))
            plot.curve(at, np.array(shown), theme.muted, 1.2, "dotted")
            keys.append(Key("where they part", theme.muted, "dotted"))
        return keys

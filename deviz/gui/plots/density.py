"""Which F and CR are tried, and which succeed, as densities over time."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout

from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.time_plot import TimePlot
from deviz.gui.widgets.theme import rgba
from deviz.recording.measures import HISTOGRAMS

_PIXELS_PER_COLUMN = 4
_GAMMA = 0.4  # so that a thin spread of values still shows beside one crowded bin


class DensityCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Sampled and successful F and CR")
        grid = QGridLayout()
        grid.setSpacing(0)
        self.plots = {}
        for place, name in enumerate(HISTOGRAMS):
            parameter, _, which = name.partition("_")
            plot = TimePlot(model, f"{which} {parameter}", parameter, "evaluations" * (place > 1))
            grid.addWidget(plot, *divmod(place, 2))
            self.plots[name] = plot
        self.body.addLayout(grid, 1)

    def refresh(self) -> None:
        for name, plot in self.plots.items():
            plot.refresh(partial(self._draw, name))
        theme, run = self.model.theme, self.model.runs.focus
        keys = [Key("sampled", theme.series[1], "s"), Key("successful", theme.series[0], "s")]
        of_run = [Key(f"run {run.label}", theme.muted, "ring")] if run else []
        self.legend.show_keys(keys + of_run, theme.muted)

    def _draw(self, name: str) -> None:
        plot, run = self.plots[name], self.model.runs.focus
        assert run
        generations, rect = plot.columns(run, plot.span, max(1, plot.width() // _PIXELS_PER_COLUMN))
        counts = run.recording.series(name, int(generations[-1]) + 1)
        totals = np.add.reduceat(counts, generations[:-1], axis=0).T
        image = np.empty((*totals.shape, 4), np.uint8)
        image[:] = rgba(self.model.theme.series[name.endswith("sampled")])
        image[..., 3] = 255 * (totals / np.maximum(totals.max(axis=0), 1)) ** _GAMMA
        plot.image(image, rect, "share of the trials", totals / np.maximum(totals.sum(axis=0), 1))

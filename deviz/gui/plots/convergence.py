"""Best, median and worst error against evaluations."""

from functools import partial

import numpy as np

from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.time_plot import TimePlot
from deviz.numerics import Array
from deviz.recording.recording import Recording


class ConvergenceCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Convergence")
        self.plot = TimePlot(model, "Convergence plot", "error")
        self.body.addWidget(self.plot, 1)

    def refresh(self) -> None:
        self.plot.refresh(self._draw)
        theme = self.model.theme
        flags = [
            Key(f"{run.label}: best point outside the box", theme.alert, "x")
            for run in self.model.runs.drawn
            if run.scene and not run.recording.setup.problem.contains(run.scene.state.best_x)
        ]
        self.legend.show_keys([*self.plot.keys, *flags], theme.muted)

    def _draw(self) -> None:
        plot, theme, runs = self.plot, self.model.theme, self.model.runs.drawn
        known = all(run.recording.setup.problem.optimum is not None for run in runs)

        def heights(run: Run, values: Array) -> Array:
            recording = run.recording
            return (
                recording.setup.problem.error_or_value(values)
                if known
                else recording.setup.problem.value_of(values)
            )

        def series(run: Run, name: str) -> Array:
            return heights(run, run.recording.series(name, run.length))

        def former_best(run: Run, former: Recording) -> Array:
            return heights(run, former.series("best"))

        extremes = [series(run, name) for run in runs for name in ("best", "worst")]
        scale = scales.Errors() if known else scales.for_values(extremes)
        plot.y_axis.use(scale)
        plot.label_axes("evaluations", "error" if known else "value")
        for run in runs:
            colour = self.model.colour(run)
            if run.bands:
                low, median, high = scale.place(heights(run, run.bands.quartiles["best"]))
                plot.quartiles(run, low, median, high)
            if len(runs) == 1 and not run.bands:
                plot.trace(run, series(run, "worst"), Key("worst", theme.muted), 1.0)
                plot.trace(run, series(run, "median"), Key("median", theme.text), 1.2)
            plot.ghost(run, partial(former_best, run))
            key = Key("best" if len(runs) == 1 else run.label, colour)
            plot.trace(run, series(run, "best"), key, 1.2 if run.bands else 2.2)
        if len(runs) == 1:
            plot.keys.reverse()
        in_view = (plot.visible(run, series(run, "best"))[1] for run in runs)
        if known and any(np.any(best < scales.ZERO_ERROR) for best in in_view):
            plot.plot_placed(
                np.array(plot.span), np.full(2, scales.Errors.FLOOR),
                Key("0: below 10⁻⁸", theme.muted, "dash"), 1.0,
            )  # fmt: skip
        if any(run.recording.setup.problem.constraints for run in runs):
            plot.keys.append(Key("drawn where feasible", theme.muted, "ring"))
        if any(run.recording.setup.problem.stand_in for run in runs):
            plot.keys.append(Key("stand-in data", theme.alert, "s"))
        plot.fit()

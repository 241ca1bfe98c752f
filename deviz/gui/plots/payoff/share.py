"""How much of the best cell's gain the algorithm's own sampling gets, over time."""

import numpy as np

from deviz.analysis.diagnosis.payoff_history import EVALUATIONS, PayoffHistory
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.payoff.cost import cost_text
from deviz.gui.plots.time_plot import TimePlot
from deviz.gui.widgets.controls import Paragraph, button


class ShareCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Share of the best gain")
        self.plot = TimePlot(model, "Share of the best gain", "share")
        self.plot.y_axis.format = lambda share: f"{share:.0%}"
        self.cost = Paragraph(1)
        self.start = button(
            "Map the whole run",
            lambda: model.analyses.start_history(model.runs.required().recording),
        )
        for widget in (self.plot, self.cost, self.start):
            self.body.addWidget(widget, int(widget is self.plot))

    def refresh(self) -> None:
        run, analyses = self.model.runs.focus, self.model.analyses
        history = analyses.history(run.recording) if run else None
        asks = bool(run and analyses.awaits_user(run.recording)) and not self.is_bare
        costs = bool(asks and run and run.recording.setup.problem.calls_python)
        self.start.setVisible(asks)
        self.cost.setVisible(costs)
        if run and costs:
            self.cost.setText(f"The whole run takes up to {cost_text(run, EVALUATIONS)}.")
        self.plot.refresh(lambda: self._draw(history), history)
        self.legend.show_keys(self.plot.keys, self.model.theme.muted)

    def _draw(self, history: PayoffHistory | None) -> None:
        plot, colour = self.plot, self.model.theme.series[2]
        if history:
            plot.plot_placed(history.nfev, history.share, Key("the algorithm's own pairs", colour))
            plot.readable(Key("share", colour), history.nfev, history.share)
            plot.dots(np.column_stack([history.nfev, history.share]), colour, 4)
        plot.fit(0, 1)

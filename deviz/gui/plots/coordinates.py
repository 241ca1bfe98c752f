"""All the coordinates at once: against time, and member by member at the cursor."""

import numpy as np
from PySide6.QtCore import QRectF

from deviz.analysis.population.coordinates import (
    CoordinateHistory,
    coordinate_history,
    nearest_optimum,
)
from deviz.engine.state import State
from deviz.gui.model.latest_job import Check, LatestJob
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.colour_scale import ColourBar, colours
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.time_plot import TimePlot
from deviz.gui.widgets.controls import Choice
from deviz.gui.widgets.numbers import power_of_ten
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.recording.replay import Replayer

_MOMENTS = 240
_MOST_DECADES = 6  # of the colours; more would hide a factor of two between coordinates
_MAX_SEGMENTS = 1500  # more lines cost frames, and only cover each other


class CoordinateMapCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "Coordinates over time")
        self.measure = Choice(
            "What the colours show", [("Spread", False), ("Distance to optimum", True)]
        ).shrinkable()
        self.measure.setMinimumContentsLength(8)
        self.add_tool(self.measure)
        self.bar, self.plot = ColourBar(), TimePlot(model, "Coordinates over time", "coordinate")
        self.plot.y_axis.whole = True
        self.legend.hide()
        self.body.addWidget(self.bar)
        self.body.addWidget(self.plot, 1)
        self._job: LatestJob[tuple[Run, CoordinateHistory, QRectF]] = LatestJob(model.tasks.maps)

    @property
    def is_settled(self) -> bool:
        return self._job.is_settled

    def refresh(self) -> None:
        run = self.model.runs.focus
        if run is None or run.task:
            self._job.forget()
        else:
            span = self.plot.span

            def work(check: Check) -> tuple[Run, CoordinateHistory, QRectF]:
                generations, rect = TimePlot.columns(run, span, _MOMENTS)
                return run, coordinate_history(run.recording, generations[1:], check), rect

            self._job.want((run.key, run.length, span), work)
        if run is None:
            self.bar.show_scale("", "", "")
        self.plot.refresh(self._draw, self._job.key, self.measure.currentData())

    def _draw(self) -> None:
        muted, made = self.model.theme.muted, self._job.result
        if made is None or made[0] is not self.model.runs.focus:
            self.bar.show_scale("", self._job.failure or "Replaying …", muted)
            return
        _, history, rect = made
        shares = history.distance if self.measure.currentData() else history.spread
        if shares is None:
            self.bar.show_scale("", "The optimum's place is not known.", muted)
            return
        decades = np.log10(np.maximum(shares, 10.0**-_MOST_DECADES))
        least = min(int(np.floor(np.nanmin(decades, initial=0))), -1)
        image = colours(1 - decades / least)
        image[np.isnan(shares)] = 0
        self.plot.image(
            image, QRectF(rect.left(), 0.5, rect.width(), len(shares)), "share of the box", shares
        )
        self.plot.show_range(y=(0.5, len(shares) + 0.5))
        self.bar.show_scale(power_of_ten(least), "1 width of the box", muted)


class ParallelCard(Card):
    """A line for each member, through its value in every coordinate."""

    def __init__(self, model: Model) -> None:
        super().__init__(model, "Parallel coordinates")
        self.plot = Plot("Parallel coordinates", "coordinate", "value")
        self.plot.x_axis.whole = True
        self.body.addWidget(self.plot, 1)
        self._job: LatestJob[tuple[Run, Array, Array]] = LatestJob(model.tasks.pictures)
        self._replayers: dict[tuple[int, int], Replayer] = {}

    @property
    def is_settled(self) -> bool:
        return self._job.is_settled and not self.changed.would("lines", *self._inputs)

    @property
    def _inputs(self) -> tuple[object, ...]:
        return self._job.key, self.model.theme, self.model.view.follow

    def refresh(self) -> None:
        if (run := self.model.runs.focus) is None:
            self._job.forget()
            self._replayers = {}
        else:
            replayer = self._replayers.get(run.key) or Replayer(run.recording)
            self._replayers, generation = {run.key: replayer}, self.model.generation(run)
            self._job.want(
                (run.key, generation), lambda _: (run, *_lines(replayer.state_at(generation))), True
            )
        if self.changed.would("lines", *self._inputs) and self.model.take_turn():
            self.changed("lines", *self._inputs)
            self.plot.apply_theme(self.model.theme)
            self.plot.clear_marks()
            made = self._job.result
            self.plot.show_ticks(made is not None)
            keys = self._draw(*made) if made and made[0] in self.model.runs.shown else []
            self.legend.show_keys(keys, self.model.theme.muted)

    def _draw(self, run: Run, members: Array, best: Array) -> list[Key]:
        plot, theme, colour = self.plot, self.model.theme, self.model.colour(run)
        low, high = run.recording.setup.problem.bounds.T
        origin, unit, label = np.zeros(1), np.ones(1), "value"
        if np.ptp(low) or np.ptp(high):
            origin, unit, label = low, np.where(high > low, high - low, 1), "share of the box"
        if self.model.view.follow:
            origin, label = best, f"{label} less the best's"
        j, lines = np.arange(1, len(best) + 1), (members - origin) / unit
        broken = np.column_stack([lines, np.full(len(lines), np.nan)])  # the gaps part the lines
        plot.curve(np.tile(np.r_[j, np.nan], len(lines)), broken.ravel(), tint(colour, 0.35), 1)
        if len(j) == 1:
            plot.dots(np.column_stack([np.ones(len(lines)), lines]), colour, 5)
        plot.curve(j, (best - origin) / unit, theme.text, 1.8, z=3)
        keys = [Key("members", colour), Key("best", theme.text)]
        if (optimum := nearest_optimum(run.recording)) is not None:
            places = np.column_stack([j, (optimum - origin) / unit])
            plot.dots(places, theme.series[2], 11 if len(j) <= 50 else 6, "+", z=4)
            keys.append(Key("optimum", theme.series[2], "+"))
        shown = lines if self.model.view.follow else (np.array([low, high]) - origin) / unit
        margin = 0.04 * float(np.ptp(shown)) or 1.0
        plot.label_axes("coordinate", label)
        plot.show_range((0.7, len(j) + 0.3), (shown.min() - margin, shown.max() + margin))
        return keys


def _lines(state: State) -> tuple[Array, Array]:
    """Members spread evenly from best to worst, and the best point."""
    step = -(-state.size // max(10, _MAX_SEGMENTS // state.dim))
    return state.x[state.order[: state.size : step]], state.best_x.copy()

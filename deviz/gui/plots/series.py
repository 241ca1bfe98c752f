"""Plots of series by name: the population's size, a recipe's own signals, and diagnostics."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QTabBar

from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import LINE_STYLES
from deviz.gui.plots.time_plot import TimePlot, thin
from deviz.gui.widgets import numbers
from deviz.gui.widgets.controls import tool_button
from deviz.numerics import Array
from deviz.recording.events import line, series_labels
from deviz.recording.recording import Recording

SCHEDULES = "Schedules"
_SHOWN_ELSEWHERE = ("", "F", "CR", SCHEDULES)


@dataclass(frozen=True)
class Topic:
    """What one plot shows. With no `series`, it is the signals whose plot has this title."""

    title: str
    y_label: str = "value"
    series: Sequence[str] = ()
    log: bool = False
    marks_cluster: bool = False
    offers_log: bool = False

    def names(self, recording: Recording) -> Sequence[str]:
        return self.series or [s.name for s in recording.signals.values() if s.plot == self.title]


SIZE = Topic("Population size", "points", ("size", "archive_size"))
SUCCESS = Topic("Success rate", "share of trials", ("success_rate",))
DIVERSITY = Topic(
    "Diversity", "distance to centre", ("diversity",), marks_cluster=True, offers_log=True
)
STAGNATION = Topic("Stagnation", "generations", ("stagnation",))


def own_topics(runs: Sequence[Run]) -> list[Topic]:
    """A topic for each plot that the runs' parts ask for."""
    signals = [signal for run in runs for signal in run.recording.signals.values()]
    logs = {signal.plot: signal.log for signal in signals if signal.plot not in _SHOWN_ELSEWHERE}
    return [Topic(title, log=log) for title, log in logs.items()]


class SeriesCard(Card):
    """Shows one of the topics that `topics` gives for the shown runs; several become tabs."""

    def __init__(
        self, model: Model, title: str, topics: Callable[[Sequence[Run]], list[Topic]]
    ) -> None:
        super().__init__(model, title)
        self._offer, self._topics = topics, list[Topic]()
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName(f"{title} tabs")
        self.header.insertWidget(0, self.tabs, 1)
        self.tabs.hide()
        self.plot = TimePlot(model, f"{title} plot", "value")
        self.body.addWidget(self.plot, 1)
        self.log = tool_button("Log", lambda: None, checkable=True)
        self.log.setToolTip("Use a logarithmic scale")
        self.add_tool(self.log)
        self.log.hide()

    def refresh(self) -> None:
        if (topics := self._offer(self.model.runs.drawn)) != self._topics:
            self._topics = topics
            while self.tabs.count():
                self.tabs.removeTab(0)
            for topic in topics:
                self.tabs.addTab(topic.title)
            self.tabs.setVisible(len(topics) > 1)
            self.title.setVisible(len(topics) <= 1)
            self.title.setText(topics[0].title if topics else self.accessibleName())
        topic = topics[self.tabs.currentIndex()] if topics else Topic(self.accessibleName())
        self.log.setVisible(topic.offers_log)
        if topic.offers_log and self.log.isChecked():
            topic = replace(topic, log=True, y_label=f"{topic.y_label} (log)")
        self.plot.label_axes("evaluations", topic.y_label)
        self.plot.refresh(lambda: self._draw(topic), topic)
        self.legend.show_keys(self.plot.keys, self.model.theme.muted)

    def _draw(self, topic: Topic) -> None:
        plot, model = self.plot, self.model
        plot.y_axis.use(scales.Logarithmic() if topic.log else scales.Scale())
        plot.y_axis.format = numbers.count
        alone, ticks, styles = len(model.runs.drawn) == 1, [], []
        for run in model.runs.drawn:
            recording, labels = run.recording, series_labels(run.recording)
            names = [
                n for n in topic.names(recording) if n != "archive_size" or recording.recipe.archive
            ]
            for place, name in enumerate(names):
                signal = recording.signals.get(name)
                if alone:
                    shift = (run.colour or 0) + place * (name != "archive_size")
                    colour = model.theme.series[shift % len(model.theme.series)]
                    key = Key(labels[name], colour)
                else:
                    shape = list(LINE_STYLES)[place % len(LINE_STYLES)]
                    key = Key(run.label * (place == 0), model.colour(run), shape)
                    styles += [Key(labels[name], model.theme.muted, shape)] * (len(names) > 1)
                if signal and signal.kind in ("event", "tick"):
                    x, happened = plot.visible(run, recording.series(name))
                    shape = "t1" if signal.kind == "event" else "d"
                    ticks.append((x[happened > 0], Key(labels[name], key.colour, shape)))
                    continue
                if name == "archive_size" and alone:  # filled, as it often equals the size
                    x, y = thin(*plot.visible(run, recording.series(name)), plot.width())
                    plot.band(x, 0 * y, y, key.colour, 0.3)
                    plot.include(y)
                    plot.readable(key, *plot.visible(run, recording.series(name)))
                    plot.keys.append(key._replace(shape="band"))
                    continue
                if signal and signal.kind == "memory" and alone:
                    self._draw_slots(run, name)
                if run.bands and name in run.bands.quartiles:
                    plot.quartiles(run, *run.bands.quartiles[name])
                if place == 0 and run.ghost and name in series_labels(run.ghost):
                    plot.ghost(run, partial(line, name=name))
                values = line(recording, name, run.length)
                plot.trace(run, values, key, 1.0 if _is_jagged(values) else 1.8)
            if topic.marks_cluster:
                self._mark_cluster(run)
        plot.keys += styles
        plot.fit(*(() if topic.log else (0,)))
        low, high = plot.box.viewRange()[1]
        high += 0.09 * len(ticks) * (high - low)  # a row for each kind of event
        plot.show_range(y=(low, high))
        for place, (x, key) in enumerate(ticks):
            x = x[
                np.unique(np.round(x / np.ptp(plot.span) * plot.width() / 2), return_index=True)[1]
            ]
            y = np.full(len(x), high - (0.05 + 0.07 * place) * (high - low))
            plot.dots(np.column_stack([x, y]), key.colour, 6, key.shape)
            plot.keys.append(key)
        if not plot.keys:
            plot.keys.append(Key("this algorithm has none", model.theme.muted, "ring"))

    def _draw_slots(self, run: Run, name: str) -> None:
        plot, colour = self.plot, self.model.colour(run)
        x, slots = plot.visible(run, run.recording.series(name))
        step = 1 + len(x) // plot.width()
        low, high = slots[::step].min(axis=1), slots[::step].max(axis=1)
        plot.band(x[::step], low, high, colour, 0.3)
        plot.include(np.array([0, 1]))
        plot.keys.append(Key("least to greatest slot", colour, "band"))

    def _mark_cluster(self, run: Run) -> None:
        recording, g = run.recording, run.recording.first_cluster
        if g is not None and g < run.length:
            y = self.plot.y_axis.scale_.place(recording.series("diversity")[g : g + 1])
            self.plot.dots(np.r_[recording.nfev(g), y], self.model.theme.text, 10, "ring")
            self.plot.keys.append(Key("first cluster", self.model.theme.text, "ring"))


def _is_jagged(values: Array) -> bool:
    """Such a series would be a solid smear in a thick line."""
    finite = values[np.isfinite(values)]
    return len(finite) > 200 and np.abs(np.diff(finite)).sum() > 20 * np.ptp(finite)

"""An experiment's plots: convergence, box plots, mean ranks, a sweep, and targets reached."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from PySide6.QtWidgets import QTabBar

from deviz.engine.recipe import spell
from deviz.experiments.reports import comparisons
from deviz.experiments.reports.report import Report
from deviz.experiments.reports.targets import NO_OPTIMUM
from deviz.experiments.running.job import TARGETS
from deviz.experiments.running.plan import Cell, suite_name, suite_title
from deviz.experiments.running.request import swept_setting
from deviz.experiments.running.store import ExperimentStore
from deviz.gui.features.experiments.open_experiment import OpenExperiment
from deviz.gui.features.experiments.target_figures import TargetFigures, target_figures
from deviz.gui.model.latest_job import Check, LatestJob
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import LINE_STYLES
from deviz.gui.plots.plot import Plot
from deviz.gui.widgets import numbers
from deviz.numerics import Array
from deviz.reporting import statistics
from deviz.reporting.tables import short_names

_CURVE_POINTS = 120
_FIVE = (0, 0.25, 0.5, 0.75, 1)
_TARGET_TABS = {"ecdf": "Targets", "ert": "Running time"}  # by the table that each goes with


@dataclass
class ChartData:
    """What the plots need of one function in one dimension. Made off the GUI thread."""

    where: str
    suite: str
    names: list[str]  # every algorithm of the experiment, which fixes their colours
    nfev: Array
    labels: dict[str, str]  # what people call the algorithms
    has_optimum: bool
    curves: dict[str, Array] = field(default_factory=dict)  # quartiles over `nfev`
    errors: dict[str, Array] = field(default_factory=dict)
    outside: set[str] = field(default_factory=set)
    ranks: dict[str, float] = field(default_factory=dict)
    rank_outside: set[str] = field(default_factory=set)
    critical_difference: float = 0.0
    sweep: tuple[str, dict[str, Any]] | None = None
    targets: TargetFigures | None = None


def figures_for(report: Report, chosen: Cell, with_targets: bool = False) -> ChartData:
    """The targets take every trace of the suite, so they are read only for their own plots."""
    data = " (stand-in data)" * chosen.stand_in
    figures = ChartData(
        f"{report.names.get(chosen.function, chosen.function)}{data} at D = {chosen.dim}",
        f"{suite_title(suite_name(chosen.function))}{data} at D = {chosen.dim}",
        list(dict.fromkeys(cell.algorithm for cell in report.cells)),
        np.linspace(0, chosen.budget, _CURVE_POINTS + 1)[1:],
        report.names | short_names(cell.algorithm for cell in report.cells),
        chosen.function not in report.plan.by_name,
    )
    cells = [cell for cell in report.samples if cell.key[1:] == chosen.key[1:]]
    with ExperimentStore.open(report.folder) as store:
        for cell in cells:
            curves = [run.errors_at(figures.nfev) for run in store.runs(cell).values()]
            figures.curves[cell.algorithm] = np.quantile(curves, _FIVE[1:4], axis=0)
            figures.errors[cell.algorithm] = report.samples[cell].errors
            figures.outside |= {cell.algorithm} if report.samples[cell].outside else set()
    group = {
        cell: sample
        for cell, sample in report.samples.items()
        if (suite_name(cell.function), cell.dim) == (suite_name(chosen.function), chosen.dim)
    }
    for contest in comparisons.contests(group):
        ranks = statistics.friedman(contest.means).mean_ranks.tolist()
        figures.ranks = dict(
            sorted(zip(contest.algorithms, ranks, strict=True), key=lambda item: item[1])
        )
        figures.rank_outside = {
            a for a, n in zip(contest.algorithms, contest.outside, strict=True) if n
        }
        figures.critical_difference = statistics.critical_difference(len(ranks), len(contest.cells))
    figures.sweep = swept_setting(
        [c.algorithm for c in cells if not c.imported and c.algorithm not in report.plan.by_name]
    )
    if with_targets:
        figures.targets = target_figures(report, list(group), chosen)
    return figures


class ChartsCard(Card):
    def __init__(self, experiment: OpenExperiment) -> None:
        super().__init__(experiment.model, "Experiment plot")
        self._experiment = experiment
        self.figures: ChartData | None = None
        self._job: LatestJob[ChartData | None] = LatestJob(
            self.model.tasks.pictures, self._take, self.model.messages.report
        )
        self._draws = {
            "Convergence": self._convergence,
            "Box plots": self._boxes,
            "Mean ranks": self._ranks,
            "Sweep": self._sweep,
            _TARGET_TABS["ecdf"]: self._shares,
            _TARGET_TABS["ert"]: self._running_times,
        }
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("Kind of plot")
        for name in self._draws:
            self.tabs.addTab(name)
        self.add_tool(self.tabs)
        self.plot = Plot("Experiment plot", "evaluations", "error")
        self.body.addWidget(self.plot, 1)
        self._keys: list[Key] = []

    @property
    def is_settled(self) -> bool:
        return self._job.is_settled

    def caption(self) -> str:
        return ""  # it is not about the shown runs

    def refresh(self) -> None:
        table = self._experiment.table_name
        if self.changed("table", table) and table in _TARGET_TABS:
            self.tabs.setCurrentIndex(list(self._draws).index(_TARGET_TABS[table]))
        self._fetch()
        theme, plot, figures = self.model.theme, self.plot, self.figures
        if self.changed("drawn", id(figures), self.tabs.currentIndex(), theme):
            plot.apply_theme(theme)
            plot.clear_marks()
            plot.show_ticks(figures is not None)
            plot.x_axis.use(scales.Scale())
            plot.y_axis.use(scales.Errors())
            if figures and not figures.has_optimum and figures.curves:
                plot.y_axis.use(scales.for_values([c.ravel() for c in figures.curves.values()]))
            self._keys = []
            self.title.setText(figures.where if figures else "Select a cell to plot its function")
            if figures:
                list(self._draws.values())[self.tabs.currentIndex()](figures)
            self.legend.show_keys(self._keys, theme.muted)

    def _fetch(self) -> None:
        report, selected = self._experiment.report, self._experiment.selected
        with_targets = list(self._draws)[self.tabs.currentIndex()] in _TARGET_TABS.values()

        def gather(_check: Check) -> ChartData | None:
            if not (report and report.samples):
                return None
            return figures_for(report, selected or next(iter(report.samples)), with_targets)

        self._job.want(report and (report, selected, with_targets), gather, patient=True)

    def _take(self, figures: ChartData | None) -> None:
        self.figures = figures
        self.changed("drawn", None)

    def _key(self, figures: ChartData, name: str, outside: set[str], prefix: str = "") -> Key:
        colours, place = self.model.theme.series, figures.names.index(name)
        shape = list(LINE_STYLES)[place // len(colours) % len(LINE_STYLES)]
        key = Key(
            prefix + figures.labels.get(name, name) + " (outside the box)" * (name in outside),
            colours[place % len(colours)],
            shape,
        )
        self._keys.append(key)
        return key

    def _fit(self, x: tuple[float, float], heights: list[Array]) -> None:
        finite = np.concatenate([each[np.isfinite(each)] for each in heights] or [np.zeros(0)])
        low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 1.0)
        margin = 0.06 * (high - low) or 0.5
        self.plot.show_range(x, (low - margin, high + margin))

    def _convergence(self, figures: ChartData) -> None:
        plot, heights = self.plot, []
        plot.label_axes("evaluations", "median error")
        plot.x_axis.format = numbers.count
        for name, quartiles in figures.curves.items():
            key = self._key(figures, name, figures.outside)
            heights.append(plot.y_axis.scale_.place(quartiles))
            low, median, high = heights[-1]
            plot.band(figures.nfev, low, high, key.colour)
            plot.curve(figures.nfev, median, key.colour, shape=key.shape)
            plot.dots(np.array([figures.nfev[-1], median[-1]]), key.colour, 6)
        self._keys.append(Key("quartiles", self.model.theme.muted, "band"))
        self._fit((0, 1.01 * figures.nfev[-1]), heights)

    def _boxes(self, figures: ChartData) -> None:
        plot, heights = self.plot, []
        plot.label_axes("algorithm", "final error")
        plot.x_axis.use(scales.LabelledScale([str(k + 1) for k in range(len(figures.errors))]))
        for x, (name, errors) in enumerate(figures.errors.items()):
            colour = self._key(figures, name, figures.outside, f"{x + 1}. ").colour
            heights.append(plot.y_axis.scale_.place(np.quantile(errors, _FIVE)))
            least, low, median, high, most = heights[-1]
            sides = np.array([x - 0.25, x + 0.25])
            plot.band(sides, np.full(2, low), np.full(2, high), colour, 0.3)
            plot.curve(np.full(2, x), np.array([least, most]), colour, 1)
            plot.curve(sides, np.full(2, median), colour, 2.5)
            spread = x + np.linspace(-0.18, 0.18, len(errors))
            plot.dots(np.column_stack([spread, plot.y_axis.scale_.place(errors)]), colour, 4)
        self._fit((-0.6, len(heights) - 0.4), heights)

    def _ranks(self, figures: ChartData) -> None:
        plot, count, theme = self.plot, len(figures.ranks), self.model.theme
        self.title.setText(figures.suite if count else "Ranks need two algorithms")
        plot.label_axes("mean rank; lower is better", "place")
        plot.x_axis.format = numbers.number
        plot.y_axis.use(scales.LabelledScale([str(count - k) for k in range(count)]))
        for place, (name, rank) in enumerate(figures.ranks.items()):
            colour = self._key(figures, name, figures.rank_outside, f"{place + 1}. ").colour
            plot.dots(np.array([rank, count - 1 - place]), colour, 11)
        best = min(figures.ranks.values(), default=1.0)
        edges = np.array([best, best + figures.critical_difference])
        plot.band(edges, np.full(2, -1.0), np.full(2, count + 1.0), theme.muted)
        text = f"within the critical difference of the best: {figures.critical_difference:.2f}"
        self._keys += [Key(text, theme.muted, "band")] * bool(count)
        plot.show_range((0.9, max(count, edges[1]) + 0.1), (-0.6, count - 0.4))

    def _sweep(self, figures: ChartData) -> None:
        plot, colour = self.plot, self.model.theme.series[0]
        if figures.sweep is None:
            self.title.setText("No setting is swept in this experiment")
            plot.show_ticks(False)
            return
        setting, values = figures.sweep
        numeric = all(isinstance(value, int | float) for value in values.values())
        names = sorted(values, key=lambda name: values[name] if numeric else 0)
        plot.label_axes(setting, "final error")
        plot.x_axis.use(scales.LabelledScale([spell(values[name]) for name in names]))
        quartiles = np.array([np.quantile(figures.errors[name], _FIVE[1:4]) for name in names]).T
        low, median, high = heights = plot.y_axis.scale_.place(quartiles)
        x = np.arange(len(names), dtype=float)
        plot.band(x, low, high, colour)
        plot.curve(x, median, colour)
        plot.dots(np.column_stack([x, median]), colour, 8)
        self._keys += [Key("median", colour), Key("quartiles", colour, "band")]
        self._keys += [Key("outside the box", self.model.theme.alert, "x")] * bool(
            figures.outside & set(names)
        )
        self._fit((-0.3, len(names) - 0.7), [heights])

    def _targets_of(self, figures: ChartData) -> TargetFigures | None:
        """None, and the title says why, where there is nothing to draw."""
        if figures.targets and figures.has_optimum:
            return figures.targets
        self.title.setText("Reading …" if figures.has_optimum else NO_OPTIMUM)
        self.plot.show_ticks(False)
        return None

    def _shares(self, figures: ChartData) -> None:
        plot = self.plot
        plot.label_axes("evaluations", "share of targets reached")
        if not (targets := self._targets_of(figures)):
            return
        count, ends = targets.functions, [1.0]
        self.title.setText(f"{figures.suite}, {count} function{'s' * (count != 1)} in common")
        plot.x_axis.use(scales.Logarithmic())
        plot.y_axis.use(scales.Scale())
        for name, (evaluations, shares) in targets.shares.items():
            key, x = self._key(figures, name, targets.shares_outside), np.log10(evaluations)
            plot.curve(x, shares, key.colour, shape=key.shape)
            plot.dots(np.array([x[-1], shares[-1]]), key.colour, 6)
            ends.append(x[-1])
        plot.show_range((0, 1.01 * max(ends)), (-0.03, 1.03))

    def _running_times(self, figures: ChartData) -> None:
        plot, heights = self.plot, []
        plot.label_axes("target error; harder to the right", "expected evaluations")
        if not (targets := self._targets_of(figures)):
            return
        self.title.setText(targets.pooled or figures.where)
        plot.x_axis.use(falling := scales.Falling())
        x = falling.place(TARGETS)
        plot.y_axis.use(scales.Logarithmic())
        for name, times in targets.times.items():
            key, reached = self._key(figures, name, targets.times_outside), np.isfinite(times)
            heights.append(y := np.log10(times[reached]))
            if len(y):
                plot.curve(x[reached], y, key.colour, shape=key.shape)
                plot.dots(np.array([x[reached][-1], y[-1]]), key.colour, 6)
        self._keys.append(Key("the last target that any run reached", self.model.theme.muted, "o"))
        self._fit((x[0] - 0.2, x[-1] + 0.2), heights)

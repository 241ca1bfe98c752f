"""Every view, by the name that lessons use for it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from deviz.gui.model.window_model import Model
from deviz.gui.plots import series
from deviz.gui.plots.card import Card
from deviz.gui.plots.convergence import ConvergenceCard
from deviz.gui.plots.coordinates import CoordinateMapCard, ParallelCard
from deviz.gui.plots.density import DensityCard
from deviz.gui.plots.memory import MemoryCard
from deviz.gui.plots.payoff.map import PayoffCard
from deviz.gui.plots.payoff.share import ShareCard
from deviz.gui.plots.population.card import PopulationCard
from deviz.gui.plots.series import SeriesCard, Topic


class View(NamedTuple):
    title: str
    make: Callable[[Model], Card]


def _of(topic: Topic) -> View:
    return View(topic.title, partial(SeriesCard, title=topic.title, topics=lambda _: [topic]))


def _size(model: Model) -> Card:
    return SeriesCard(
        model, series.SIZE.title, lambda runs: [series.SIZE, *series.own_topics(runs)]
    )


MAIN = {
    "population": View("Population", PopulationCard),
    "convergence": View("Convergence", ConvergenceCard),
    "memories": View("F and CR memories", MemoryCard),
    "size": View(series.SIZE.title, _size),
}
DIAGNOSTICS = {
    "density": View("F and CR density", DensityCard),
    "success": _of(series.SUCCESS),
    "diversity": _of(series.DIVERSITY),
    "stagnation": _of(series.STAGNATION),
    "schedules": _of(Topic(series.SCHEDULES)),
    "signals": View(
        "Strategies and signals", partial(SeriesCard, title="Signals", topics=series.own_topics)
    ),
    "coordinates": View("Coordinates over time", CoordinateMapCard),
    "parallel": View("Parallel coordinates", ParallelCard),
}
PAYOFF = {
    "payoff": View("Payoff map", PayoffCard),
    "share": View("Share of the best gain", ShareCard),
}
PLOTS = MAIN | DIAGNOSTICS | PAYOFF

"""What the scatter draws to explain one individual, or one phase of a generation."""

import math
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from deviz.gui.model.themes import Theme
from deviz.gui.plots.legend import Key
from deviz.gui.plots.plot import Plot
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.recording.explain import Donor, TrialExplanation
from deviz.recording.replay import ReplayedGeneration

Place = Callable[[Array], Array]  # from points to where they are drawn
MAX_LINKS = 300  # more lines than this would hide the points


def draw_trial(plot: Plot, place: Place, explanation: TrialExplanation, theme: Theme) -> list[Key]:
    mutant_colour, trial_colour = theme.series[3], theme.series[2]
    donor_keys = _draw_donors(plot, place, explanation, theme) if explanation.donors else []
    if not explanation.has_parent:
        plot.dots(place(explanation.trial), trial_colour, 11, "t1", z=7)
        return [Key("sample", trial_colour, "t1")]
    plot.dots(place(explanation.parent), theme.text, 15, "ring", z=6)
    plot.dots(place(explanation.mutant), mutant_colour, 13, "d", z=6)
    plot.dots(place(explanation.trial), trial_colour, 11, "t1", z=7)
    return [
        Key("target", theme.text, "ring"),
        *donor_keys,
        Key("mutant", mutant_colour, "d"),
        Key("trial", trial_colour, "t1"),
    ]


def _draw_donors(
    plot: Plot, place: Place, explanation: TrialExplanation, theme: Theme
) -> list[Key]:
    donor_colour = theme.series[1]
    reached = explanation.donors[0].x
    for k, difference in enumerate(explanation.differences):
        if k or explanation.formula.factor:
            plus, minus = explanation.donors[2 * k + 1 : 2 * k + 3]
            link(plot, place(minus.x), place(plus.x), donor_colour, "dash")
            _arrow(plot, place(reached), place(reached := reached + difference), theme.text)

    by_point: dict[bytes, dict[str, Donor]] = {}  # one point may play two roles
    for donor in (donor for donor in explanation.donors if donor.role != "i"):
        by_point.setdefault(donor.x.tobytes(), {})[donor.role] = donor
    for roles in by_point.values():
        donor = next(iter(roles.values()))
        archived = donor.member is None
        plot.dots(place(donor.x), donor_colour, 10, "s" if archived else "o", z=6)
        plot.caption(", ".join(roles) + " (archive)" * archived, place(donor.x), theme.text)
    return [Key("donors", donor_colour, "o"), Key("scaled differences", theme.text)]


def draw_phase(
    plot: Plot, place: Place, step: ReplayedGeneration, phase: str, theme: Theme
) -> list[Key]:
    trials, before = step.trials, step.before
    n = trials.n
    parents = place(trials.parents(before)[:n])
    won = np.flatnonzero(trials.accepted[:n])
    if phase == "sample":
        if np.isnan(trials.F[:n]).all():
            return []
        plot.dots(parents, theme.series[1], np.round(6 + 12 * trials.F[:n].clip(0, 1)), "ring")
        return [Key("size: the F drawn", theme.series[1], "ring")]
    if phase == "learn":
        count = trials.success_count
        weights = trials.weights[:count] / (trials.weights[:count].max(initial=0) or 1)
        successes = place(trials.u[trials.successes[:count]])
        plot.dots(successes, theme.series[2], np.round(6 + 14 * np.sqrt(weights)), z=6)
        return [Key("successes, sized by weight", theme.series[2], "o")]
    if phase == "shrink":
        selected = place(before.population).copy()
        selected[trials.place[won]] = place(trials.u[won])
        gone = ~np.isin(before.ids[: before.size], step.after.ids[: step.after.size])
        plot.dots(selected[gone], theme.alert, 14, "x", z=6)
        return [Key("removed", theme.alert, "x")]
    rows, points, key = {
        "mutate": (np.arange(n), trials.v, Key("mutants", theme.series[3], "d")),
        "cross over": (np.arange(n), trials.u, Key("trials", theme.series[2], "t1")),
        "select": (won, trials.u, Key("trials that win", theme.series[2], "t1")),
    }[phase]
    ends = place(points[rows])
    if not np.isnan(trials.parent_f[:n]).all():
        link(plot, parents[rows][:MAX_LINKS], ends[:MAX_LINKS], tint(key.colour, 0.45))
    plot.dots(ends, key.colour, 8, key.shape, z=6)
    return [key]


def link(
    plot: Plot,
    starts: Array,
    ends: Array,
    colour: str | QColor,
    shape: str = "line",
    width: float = 1,
    z: float = 5,
) -> None:
    x, y = np.stack([starts, ends, np.full_like(ends, np.nan)], axis=-2).reshape(-1, 2).T
    plot.curve(x, y, colour, width, shape, z=z)


def _arrow(plot: Plot, start: Array, end: Array, colour: str) -> None:
    link(plot, start, end, colour, width=2)
    dx, dy = (end - start) / plot.box.viewPixelSize()
    if math.hypot(dx, dy) > 8:
        angle = 180 - math.degrees(math.atan2(dy, dx))
        head = pg.ArrowItem(angle=angle, headLen=10, tipAngle=40, pen=None, brush=colour)
        plot.pin(head, end)

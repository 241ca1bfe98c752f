"""Moments worth stopping at, read from a recording's series."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR
from deviz.recording.measures import MEASURES
from deviz.recording.recording import Recording

RELATIONS: dict[str, Callable[[Array, float], Array]] = {
    "<": operator.lt,
    "≤": operator.le,
    "=": operator.eq,
    "≥": operator.ge,
    ">": operator.gt,
}
_DERIVED = {"error": "best error", "stagnation": "generations since an improvement"}
_MAX_PER_KIND = 2000  # more could not be told apart on a timeline


class Event(NamedTuple):
    generation: int
    kind: str  # stage, event, terminal, cluster, target or branch
    text: str


@dataclass(frozen=True)
class Condition:
    series: str
    relation: str
    value: float

    def onsets(self, recording: Recording) -> Array:
        """The generations in which the condition starts to hold."""
        if self.series not in series_labels(recording):
            return np.zeros(0, int)
        return _onsets(RELATIONS[self.relation](line(recording, self.series), self.value))


def series_labels(recording: Recording) -> dict[str, str]:
    """Every series that `line` can give, with its name on screen."""
    signals = {
        name: f"mean of {signal.label}" if signal.kind == "memory" else signal.label
        for name, signal in recording.signals.items()
    }
    return MEASURES | _DERIVED | signals


def line(recording: Recording, name: str, length: int | None = None) -> Array:
    """One value per generation. A memory gives the mean of its adapting slots, terminal as 0."""
    length = recording.length if length is None else length
    if name == "error":
        return recording.setup.problem.error_or_value(recording.series("best", length))
    if name == "stagnation":
        latest = np.zeros(length)
        better = improvements(recording, length)
        latest[better] = better
        return np.arange(length) - np.maximum.accumulate(latest)
    values = recording.series(name, length)
    if name in ("best", "median", "worst"):
        return recording.setup.problem.value_of(values)
    if values.ndim == 1:
        return values
    adapting = recording.signals[name].pinned_slot or values.shape[1]  # a pinned slot is the last
    return np.maximum(values[:, :adapting], 0).mean(axis=1)


def improvements(recording: Recording, length: int | None = None) -> Array:
    best = recording.series("best", length)
    return np.flatnonzero(best[1:] < best[:-1]) + 1


def events(recording: Recording) -> list[Event]:
    length = recording.length
    found = [
        Event(b.generation, "branch", f"branch to {b.recipe.label}") for b in recording.branches
    ]
    for name, signal in recording.signals.items():
        values = recording.series(name, length)
        if signal.kind == "stage":
            changes = np.flatnonzero(np.abs(np.diff(values)) > 0)[:_MAX_PER_KIND] + 1
            found += [
                Event(int(g), "stage", f"{signal.label} becomes {values[g]:g}") for g in changes
            ]
        elif signal.kind == "event":
            found += [
                Event(int(g), "event", signal.label)
                for g in np.flatnonzero(values > 0)[:_MAX_PER_KIND]
            ]
        elif signal.kind == "memory":
            onsets = _onsets(values.min(axis=1) < 0)[:_MAX_PER_KIND]
            found += [
                Event(int(g), "terminal", f"a terminal slot in {signal.label}") for g in onsets
            ]
    if recording.first_cluster is not None and recording.first_cluster < length:
        found.append(Event(recording.first_cluster, "cluster", "first cluster"))
    if recording.setup.problem.optimum is not None:
        reached = _onsets(line(recording, "error", length) < ZERO_ERROR)
        found += [Event(int(g), "target", "target reached") for g in reached]
    return sorted(found)


def _onsets(holds: Array) -> Array:
    return np.flatnonzero(np.diff(holds.astype(np.int8), prepend=0) > 0)

"""FD-DE's restart of a population that is both small in extent and stuck."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deviz.engine import random
from deviz.engine.part import Signal, setting
from deviz.engine.parts.survival.population import Restart
from deviz.engine.state import State, Trials
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import direct, kernel

DIVERSITY_LIMIT = 0.01


@dataclass(frozen=True)
class DiversityRestart(Restart):
    title = "Diversity restart"
    source = "Meng et al. 2023, Eqs. 32-34"

    restart: str = setting(
        "on",
        "Restart",
        "on: members swap coordinates, as the paper says. as_released: the released program's "
        "fault, in which members keep their places but take the swapped points' values.",
        choices=("on", "as_released", "off"),
    )
    k: float = setting(
        0.6, "Patience k", "A restart needs over k N0 D failures since members' last successes.",
        high=100,
    )  # fmt: skip

    def explain(self) -> str:
        action = {
            "on": "members copy random coordinates from each other",
            "as_released": "members take the values, but not the places, of mixed points",
            "off": "nothing is done",
        }[self.restart]
        return f"When diversity < {DIVERSITY_LIMIT} and failures > {self.k:g} N0 D, {action}."

    @property
    def needs(self) -> Sequence[str]:
        return ("pairs",)

    def traits(self) -> Mapping[str, float]:
        return {"failures": 0}

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("failures", "failures since last successes", "Restart"),
            Signal("failure_limit", "restart above", "Restart"),
            Signal("restart", "restart", "Restart", "event", (0,)),
            Signal("volume", "diversity indicator", "Diversity indicator", log=True),
            Signal("volume_limit", "restart below", "Diversity indicator", "line",
                   (DIVERSITY_LIMIT,), log=True),
        ]  # fmt: skip

    def consider(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        signals, failures = state.signals, state.traits["failures"]
        total = signals["failures"][0] = _count_failures(
            trials.n, state.size, trials.gain, failures
        )
        limit = signals["failure_limit"][0] = self.k * state.initial_size * state.dim
        volume = signals["volume"][0] = _volume(
            state.size, state.x, state.low, state.high, trials.extent
        )
        n = min(state.size, state.budget - state.nfev)
        due = self.restart != "off" and n > 0 and volume < DIVERSITY_LIMIT and total > limit
        signals["restart"][0] = due
        if not due:
            return
        points = state.x
        if self.restart == "as_released":  # it mixes a copy taken before selection
            accepted = trials.accepted[: state.size, None]
            points = np.where(accepted, trials.displaced[: state.size], state.population)
        _mix(state.rng, n, state.size, points)
        evaluate(points, n, state.f)
        failures[:n] = 0


@direct
@kernel
def _count_failures(n: int, size: int, gain: Array, failures: Array) -> float:
    total = 0.0
    for i in range(size):
        failures[i] = 0.0 if i < n and gain[i] > 0.0 else failures[i] + 1.0
        total += failures[i]
    return total


@direct
@kernel
def _volume(size: int, x: Array, low: Array, high: Array, extent: Array) -> float:
    """The fourth root of the product of half-ranges over box widths, fixed variables left out."""
    for j in range(len(low)):
        extent[0, j] = extent[1, j] = x[0, j]
    for i in range(1, size):
        for j in range(len(low)):
            value, least, most = x[i, j], extent[0, j], extent[1, j]
            extent[0, j] = value if value < least else least
            extent[1, j] = value if value > most else most
    log_volume = 0.0
    for j in range(len(low)):
        if low[j] < high[j]:
            log_volume += math.log((extent[1, j] - extent[0, j]) / (2.0 * (high[j] - low[j])))
    return math.exp(0.25 * log_volume)


@kernel
def _mix(rng: Array, n: int, size: int, x: Array) -> None:
    dim = x.shape[1]
    for i in range(n):
        wanted = 1 + random.index(rng, dim)
        for j in range(dim):
            if random.index(rng, dim - j) < wanted:  # Knuth's selection sampling
                x[i, j] = x[random.index(rng, size), j]
                wanted -= 1

"""LSHADE-cnEpSin's success history, whose F follows sinusoids in the first half of the run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store
from deviz.engine.parts.parameters.control import SPREAD, SuccessHistory
from deviz.engine.parts.parameters.memory import weighted_means
from deviz.engine.parts.survival.population import round_half_up
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import direct, kernel

_FIRST_HALF = 0.5
_WINDOW = 20  # generations


def expected_generations(budget: int, initial_size: int) -> int:
    """The generations that a population makes if it shrinks linearly to four."""
    per_evaluation = math.log(initial_size / 4) / (initial_size - 4) if initial_size > 4 else 0.25
    return max(1, round_half_up(budget * per_evaluation))


@dataclass(frozen=True)
class SinusoidalHistory(SuccessHistory):
    title = "Success history with a sinusoidal first half"
    source = "Awad et al. 2017"

    def explain(self) -> str:
        return (
            f"{super().explain()} Until t = {_FIRST_HALF}, F is instead 0.5 or a growing sinusoid "
            f"with a remembered frequency, whichever did better over {_WINDOW} generations."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        memories = super().signals(slots)
        return [
            *memories,
            Signal("M_freq", "M_freq", "Frequency", "memory", [0.5] * len(memories[0].initial)),
            Signal("steady_success", "F = 0.5", "Success by scheme"),
            Signal("sinusoid_success", "sinusoid", "Success by scheme"),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "scheme": Store(np.zeros(1), 0, 1),  # 1 while the sinusoid is in use
            "scheme_record": Store(np.ones((_WINDOW, 2, 2)), 0),  # by scheme: successes, failures
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("frequency", trials.buffer("frequency")[i])]

    def sample(self, state: State, trials: Trials) -> None:
        super().sample(state, trials)
        signals, frequency = state.signals, trials.buffer("frequency")
        _draw_frequencies(state.rng, trials.n, signals["M_freq"], trials.slot, frequency)
        ratios = math.nan, math.nan
        if state.progress <= _FIRST_HALF:
            ratios = _oscillate(
                state.rng, trials.n, state.generation,
                expected_generations(state.budget, state.initial_size),
                state.stores["scheme_record"], state.stores["scheme"], frequency, trials.F_drawn,
            )  # fmt: skip
        signals["steady_success"][0], signals["sinusoid_success"][0] = ratios

    def learn(self, state: State, trials: Trials) -> None:
        count = trials.success_count
        if state.progress <= _FIRST_HALF:
            record = state.stores["scheme_record"][state.generation % _WINDOW]
            record.fill(1)  # the idle scheme counts one of each
            record[int(state.stores["scheme"].item())] = count, trials.n - count
        if trials.written >= 0:
            mean, _ = weighted_means(
                count, trials.successes, trials.weights, trials.buffer("frequency"), trials.CR, True
            )
            if mean > 0:  # it is NaN if all weights are 0
                state.signals["M_freq"][trials.written] = mean


@direct
@kernel
def _draw_frequencies(rng: Array, n: int, M_freq: Array, slot: Array, frequency: Array) -> None:
    start = random.reserve(rng, n)
    for i in range(n):
        frequency[i] = random.cauchy_from(random.uniform_at(start, i))
    for i in range(n):
        centre = max(M_freq[slot[i]], 0.0)  # so that the loop ends whatever a file holds
        value = centre + SPREAD * frequency[i]
        while value <= 0.0:
            value = centre + SPREAD * random.cauchy_from(random.uniform(rng))
        frequency[i] = min(value, 1.0)


@direct
@kernel
def _oscillate(
    rng: Array, n: int, generation: int, last: int, record: Array, scheme: Array,
    frequency: Array, F: Array,
) -> tuple[float, float]:  # fmt: skip
    """Set F by one of the two sinusoids, and return both schemes' success ratios."""
    steady_wins = steady_all = wave_wins = wave_all = 0.0
    for g in range(_WINDOW):
        steady_wins, wave_wins = steady_wins + record[g, 0, 0], wave_wins + record[g, 1, 0]
        steady_all += record[g, 0, 0] + record[g, 0, 1]
        wave_all += record[g, 1, 0] + record[g, 1, 1]
    steady, wave = steady_wins / steady_all, wave_wins / wave_all
    scheme[0] = random.uniform(rng) < 0.5 if generation <= _WINDOW else wave >= steady
    # The paper's other scheme has the factor sin(pi G + pi), which is 0 for every whole G.
    height = scheme[0] * min(generation / last, 1.0)
    for i in range(n):
        F[i] = 0.5 + 0.5 * height * el.sin_pi(2.0 * frequency[i] * generation)
    return steady, wave

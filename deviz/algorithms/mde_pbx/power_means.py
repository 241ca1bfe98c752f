"""MDE-pBX's F and CR, which drift towards the power means of the successes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from deviz.engine import random
from deviz.engine.part import Fact, Signal
from deviz.engine.parts.parameters.control import SPREAD, Control, unit_centre
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct

_POWER = 1.5
_MOST_F, _MOST_CR = 0.2, 0.1  # the learning rates are uniform up to these


@dataclass(frozen=True)
class PowerMeans(Control):
    title = "F and CR by power means"
    source = "Islam et al. 2012"

    remembers: bool = True  # False leaves M_F and M_CR to another

    def explain(self) -> str:
        return (
            "F is Cauchy around M_F and CR normal around M_CR, each redrawn until it is between 0 "
            f"and 1. The two move by a random share of up to {_MOST_F:g} and {_MOST_CR:g} to the "
            f"successes' power mean, with the power {_POWER:g}."
        )

    @property
    def lesson(self) -> str:
        return "move M_F and M_CR towards the successes' power means"

    def fitted(self, memory: Mapping[str, Sequence[float]], learns: bool, owner: str) -> Self:
        return replace(self, remembers=not learns)

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("M_F", "M_F", "F", "memory", [0.5]),
            Signal("M_CR", "M_CR", "CR", "memory", [0.6]),
        ]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [(name, before.signals[name][0]) for name in ("M_F", "M_CR")]

    def sample(self, state: State, trials: Trials) -> None:
        F, CR = state.signals["M_F"].item(0), state.signals["M_CR"].item(0)
        _draw(state.rng, trials.n, F, CR, trials.F_drawn, trials.CR_drawn)

    def learn(self, state: State, trials: Trials) -> None:
        if (count := trials.success_count) and self.remembers:
            _drift(state.rng, count, trials.successes, trials.F, _MOST_F, state.signals["M_F"])
            _drift(state.rng, count, trials.successes, trials.CR, _MOST_CR, state.signals["M_CR"])


@direct
@brief_kernel
def _draw(rng: Array, n: int, M_F: float, M_CR: float, F: Array, CR: Array) -> None:
    for i in range(n):
        F[i] = 2.0
        while F[i] > 1.0:
            F[i] = random.cauchy_above(rng, unit_centre(M_F), SPREAD, 0.0)
        CR[i] = random.normal_in_unit_range(rng, unit_centre(M_CR), SPREAD)


@direct
@brief_kernel
def _drift(
    rng: Array, count: int, successes: Array, used: Array, most: float, memory: Array
) -> None:
    total = 0.0
    for s in range(count):
        total += used[successes[s]] ** _POWER
    memory[0] += most * random.uniform(rng) * ((total / count) ** (1.0 / _POWER) - memory[0])

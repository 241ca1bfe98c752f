"""COLSHADE's mutation: current-to-pbest, or a Lévy flight towards the p-best member."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, exact_kernel

_PBEST = PBestMutation()
_SCALE = 0.01
_LEAST_SQUARE = 1e-100  # keeps a flight finite in any box
_ALMOST_ONE = 1 - 1e-9  # 0.11 * 100 is just over 11 in floats


@dataclass(frozen=True)
class RoundedUpGreed(ScheduledGreed):
    title = "p-best pool, rounded up"
    source = "Gurrola-Ramos et al. 2020"

    def explain(self) -> str:
        return f"{super().explain()} Their number is rounded up."

    def size_pool(self, state: State, trials: Trials) -> None:
        super().size_pool(state, trials)
        trials.pool_rounding, pool = _ALMOST_ONE, self.shares(state)[0] * state.size + _ALMOST_ONE
        trials.pool = pool, pool


@dataclass(frozen=True)
class LevyMutation(Mutation):
    title = "current-to-pbest or a Lévy flight"
    source = "Gurrola-Ramos et al. 2020"

    def explain(self) -> str:
        pbest, flight = self.formulas
        return (
            f"{pbest.text}, or the flight {flight.text}, where each coordinate has its own "
            f"Fw = {_SCALE:g} F / N(0, 1)²."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        flight = Formula("Lévy flight", ("i", "pbest", "i"), "Fw", per_coordinate=True)
        return [*_PBEST.formulas, flight]

    @property
    def needs(self) -> Sequence[str]:
        return "greed", "flights"

    def pick_donors(self, state: State, trials: Trials) -> None:
        _PBEST.pick_donors(state, trials)
        trials.strategy[:] = flights(trials)

    def mutate(self, state: State, trials: Trials) -> None:
        super().mutate(state, trials)
        _fly(
            state.rng, trials.n, trials.strategy, state.x, trials.donors, trials.F,
            trials.buffer("factors", state.dim), trials.v,
        )  # fmt: skip


def flights(trials: Trials) -> Array:
    """1 for each trial that is a Lévy flight, and 0 for the others."""
    return trials.buffer("flights", dtype=int)


@direct
@exact_kernel
def _fly(
    rng: Array, n: int, is_flight: Array, x: Array, donors: Array, F: Array, factors: Array,
    v: Array,
) -> None:  # fmt: skip
    for i in range(n):
        if is_flight[i]:
            pbest = donors[i, 1]
            donors[i, 3] = donors[i, 4] = i  # so that no donor counts as the archive's
            for j in range(x.shape[1]):
                normal = random.normal_from(random.uniform(rng), random.uniform(rng))
                factors[i, j] = F[i] * _SCALE / max(normal * normal, _LEAST_SQUARE)
                v[i, j] = x[i, j] + factors[i, j] * (x[pbest, j] - x[i, j])

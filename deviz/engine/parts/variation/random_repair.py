"""Repairs with a random element, which COLSHADE and EnMODE use."""

from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.state import CROSSED, REPAIRED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_REACH = 0.1
_MIDPOINT, _LOWER_BOUND, _SHARED_DRAW, _NEAR_THE_BOUND = range(4)


@dataclass(frozen=True)
class NearBoundRepair(Repair):
    title = "Repair to near the bound"
    source = "Gurrola-Ramos et al. 2020"

    repair: str = "near the bound"

    def explain(self) -> str:
        return (
            f"A coordinate outside the box goes from the bound up to {_REACH:g} of the way to the "
            "parent."
        )

    def apply(self, state: State, trials: Trials, origin: int = CROSSED) -> None:
        _apply(_NEAR_THE_BOUND, state, trials, origin)


@dataclass(frozen=True)
class RepairByLot(Repair):
    title = "One of three repairs"
    source = "Sallam et al. 2020"
    tosses_coin = True

    repair: str = "by lot"

    def explain(self) -> str:
        return (
            "Each generation draws one rule for coordinates outside the box: halfway from the "
            "parent to the bound; onto the lower bound, whichever was crossed; or to one random "
            "place for all that crossed the same side."
        )

    def apply(self, state: State, trials: Trials, origin: int = CROSSED) -> None:
        _apply(int(3 * random.toss(state.rng)), state, trials, origin)


def _apply(rule: int, state: State, trials: Trials, origin: int) -> None:
    _repair(
        state.rng, trials.n, rule, origin, state.low, state.high, trials.parents(state), trials.u,
        trials.origin,
    )  # fmt: skip


@direct
@kernel
def _repair(
    rng: Array, n: int, rule: int, wanted: int, low: Array, high: Array, x: Array, u: Array,
    origin: Array,
) -> None:  # fmt: skip
    below, above = random.uniform(rng), random.uniform(rng)
    for i in range(n):
        for j in range(len(low)):
            if low[j] <= u[i, j] <= high[j] or not origin[i, j] & wanted:
                continue
            bound, share = (high[j], above) if u[i, j] > high[j] else (low[j], below)
            if rule == _MIDPOINT:
                value = 0.5 * (bound + x[i, j])
            elif rule == _LOWER_BOUND:
                value = low[j]
            elif rule == _SHARED_DRAW:
                value = low[j] + share * (high[j] - low[j])
            else:
                value = bound + _REACH * random.uniform(rng) * (x[i, j] - bound)
            u[i, j] = min(max(value, low[j]), high[j])
            origin[i, j] |= REPAIRED

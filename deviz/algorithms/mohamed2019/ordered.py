"""The ord_best and ord_pbest mutations of Mohamed et al. 2019, alone or sharing with pbest."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Signal
from deviz.engine.parts.variation.greed import pool_size
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation, set_donors
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_PBEST = PBestMutation()
_LEARNING_RATE = 0.2
_LEAST_SHARE = 0.2


@dataclass(frozen=True)
class OrderedMutation(Mutation):
    title = "Ordered mutation"
    source = "Mohamed et al. 2019, Eqs. 10-11"

    with_pbest: bool = False

    def explain(self) -> str:
        three = "two random members and a p-best one" if self.with_pbest else "three random members"
        return f"{self.formulas[-1].text}, after sorting {three}."

    @property
    def formulas(self) -> Sequence[Formula]:
        name = "ord_pbest" if self.with_pbest else "ord_best"
        return [Formula(name, ("i", "best", "i", "mid", "worst"), "F")]

    @property
    def needs(self) -> Sequence[str]:
        return ("greed",) if self.with_pbest else ()

    def pick_donors(self, state: State, trials: Trials) -> None:
        self._pick_ordered(state, trials, 0)

    def _pick_ordered(self, state: State, trials: Trials, strategy: int) -> None:
        low, high = trials.pool
        _pick(
            state.rng, trials.n, state.size, state.f, state.order, self.with_pbest, low, high,
            trials.strategy, strategy, trials.F, trials.donors, trials.Fw,
        )  # fmt: skip


@dataclass(frozen=True)
class HybridMutation(OrderedMutation):
    title = "pbest or ordered mutation"
    source = "Mohamed et al. 2019, Eqs. 19-21"

    def explain(self) -> str:
        return (
            "current-to-pbest/1 with the chance in a third memory, M_P, which follows each class's "
            f"gains; otherwise {super().explain()}"
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        return [*_PBEST.formulas, *super().formulas]

    @property
    def needs(self) -> Sequence[str]:
        return "greed", "history"

    def signals(self, slots: int) -> Sequence[Signal]:
        return [class_memory(slots)]

    def pick_donors(self, state: State, trials: Trials) -> None:
        assign_classes(state, trials)
        _PBEST.pick_donors(state, trials)
        self._pick_ordered(state, trials, 1)

    def learn(self, state: State, trials: Trials) -> None:
        follow_gains(state, trials)


def class_memory(slots: int) -> Signal:
    """Each slot's chance of the first of two formulas."""
    return Signal("M_P", "M_P", "Chance of pbest", "memory", [0.5] * slots)


def assign_classes(state: State, trials: Trials) -> None:
    _assign(state.rng, trials.n, state.signals["M_P"], trials.slot, trials.strategy)


def follow_gains(state: State, trials: Trials) -> None:
    if trials.written >= 0:
        _follow_gains(
            trials.success_count, trials.successes, trials.gain, trials.strategy,
            state.signals["M_P"], trials.written,
        )  # fmt: skip


@direct
@kernel
def _assign(rng: Array, n: int, M_P: Array, slot: Array, strategy: Array) -> None:
    for i in range(n):
        strategy[i] = random.uniform(rng) >= M_P[slot[i]]


@direct
@kernel
def _pick(
    rng: Array, n: int, size: int, f: Array, order: Array, with_pbest: bool, low: float,
    high: float, strategy: Array, own: int, F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for i in range(n):
        if strategy[i] != own:
            continue
        a = random.index_except(rng, size, (i,))
        b = random.index_except(rng, size, (i, a))
        if with_pbest:
            c = order[random.index(rng, pool_size(rng, low, high, size))]
        else:
            c = random.index_except(rng, size, (i, a, b))
        a, b = (b, a) if f[b] < f[a] else (a, b)
        b, c = (c, b) if f[c] < f[b] else (b, c)
        a, b = (b, a) if f[b] < f[a] else (a, b)
        set_donors(donors, i, a, b, c)
        Fw[i] = F[i]


@direct
@kernel
def _follow_gains(
    count: int, successes: Array, gain: Array, strategy: Array, M_P: Array, slot: int
) -> None:
    by_pbest = total = 0.0
    for s in range(count):
        i = successes[s]
        total += gain[i]
        by_pbest += gain[i] if strategy[i] == 0 else 0.0
    share = by_pbest / total
    if share == share:  # infinite gains give NaN, which must not reach the memory
        blended = (1.0 - _LEARNING_RATE) * M_P[slot] + _LEARNING_RATE * share
        M_P[slot] = min(max(blended, _LEAST_SHARE), 1.0 - _LEAST_SHARE)

"""The current-to-pbest mutations: JADE's, jSO's weighted one, and LSHADE-RSP's ranked one."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Signal, setting
from deviz.engine.parts.stages import Stages, stage_value
from deviz.engine.parts.variation.greed import pool_size
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct, inline

JSO_WEIGHTS: Stages = ((0.2, 0.7), (0.4, 0.8), (1.0, 1.2))  # Fw / F (Brest et al. 2017, Eq. 4)
_DONOR_RULES = {
    "standard": "",
    "distinct": "i, pbest, r1 and r2 all differ",
    "ranked": "members become r1 and r2 in proportion to NP − rank",
}


@dataclass(frozen=True)
class PBestMutation(Mutation):
    title = "current-to-pbest mutation"
    source = "Zhang & Sanderson 2009; Brest et al. 2017, Eqs. 2-4; Choi & Ahn 2021, Eqs. 8-9"

    weights: Stages = ()
    avoids_target_until: float = 0.0  # while t is below this, pbest is never the target itself
    donors: str = setting(
        "standard", "Donors",
        "r1 and r2 are uniform (standard), also differ from pbest (distinct), or are likelier "
        "the better they rank (ranked).",
        choices=tuple(_DONOR_RULES),
    )  # fmt: skip

    def explain(self) -> str:
        rules = [f"{self.formulas[0].text}, where r2 may be in the archive"]
        if self.weights:
            steps = ", ".join(f"{weight:g} F until t = {end:g}" for end, weight in self.weights)
            rules.append(f"Fw is {steps}")
        if self.avoids_target_until and self.donors != "distinct":
            rules.append(f"pbest ≠ i until t = {self.avoids_target_until:g}")
        return "; ".join(filter(None, [*rules, _DONOR_RULES[self.donors]])) + "."

    @property
    def formulas(self) -> Sequence[Formula]:
        name, factor = (
            ("current-to-pbest-w/1", "Fw") if self.weights else ("current-to-pbest/1", "F")
        )
        return [Formula(name, ("i", "pbest", "i", "r1", "r2"), factor)]

    @property
    def needs(self) -> Sequence[str]:
        return ("greed",)

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("Fw_ratio", "Fw / F", "Schedules", "stage")] if self.weights else []

    def pick_donors(self, state: State, trials: Trials) -> None:
        weight = 1.0
        if self.weights:
            weight = state.signals["Fw_ratio"][0] = stage_value(self.weights, state.progress, 1.0)
        distinct = self.donors == "distinct"
        avoid = distinct or state.progress < self.avoids_target_until
        low, high = trials.pool
        pick = _pick_ranked if self.donors == "ranked" else _pick_uniform
        pick(
            state.rng, trials.n, state.size, state.order, low, high, avoid, distinct,
            state.initial_size, state.archive_size, weight, trials.F, trials.donors, trials.Fw,
        )  # fmt: skip


@inline
def pick_pbest(rng: Array, size: int, order: Array, low: float, high: float, unwanted: int) -> int:
    q = pool_size(rng, low, high, size)
    rank = random.index(rng, q)
    if order[rank] == unwanted:  # any other of the pool, each as likely
        rank = (rank + 1 + random.index(rng, q - 1)) % q
    return order[rank]


@inline
def set_donors(donors: Array, i: int, towards: int, plus: int, minus: int) -> None:
    """v = x_i + Fw (x_towards - x_i) + F (x_plus - x_minus)."""
    donors[i, 0] = donors[i, 2] = i
    donors[i, 1], donors[i, 3], donors[i, 4] = towards, plus, minus


@direct
@brief_kernel
def _pick_uniform(
    rng: Array, n: int, size: int, order: Array, low: float, high: float,
    avoid_target: bool, distinct: bool, archive_start: int, archive_size: int,
    weight: float, F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for i in range(n):
        pbest = pick_pbest(rng, size, order, low, high, i if avoid_target else -1)
        also = pbest if distinct else i
        r1 = random.index_except(rng, size, (i, also, i))
        r2 = random.index_except(rng, size + archive_size, (i, also, r1))
        set_donors(donors, i, pbest, r1, r2 if r2 < size else r2 - size + archive_start)
        Fw[i] = weight * F[i]


@inline
def _by_rank(rng: Array, size: int, order: Array, first: int, second: int) -> int:
    """A row other than `first` and `second`, with a chance in proportion to size - rank."""
    while True:  # ends soon: even among four members, three draws in ten are free
        # Of the pairs of distinct numbers up to `size`, size - r have r as the smaller one.
        a, b = random.index(rng, size + 1), random.index(rng, size)
        row = order[min(a, b)]
        if row != first and row != second:
            return row


@direct
@brief_kernel
def _pick_ranked(
    rng: Array, n: int, size: int, order: Array, low: float, high: float,
    avoid_target: bool, _distinct: bool, archive_start: int, archive_size: int,
    weight: float, F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for i in range(n):
        pbest = pick_pbest(rng, size, order, low, high, i if avoid_target else -1)
        r1 = _by_rank(rng, size, order, pbest, pbest)
        entry = random.index(rng, size + archive_size)
        r2 = (
            archive_start + entry if entry < archive_size else _by_rank(rng, size, order, pbest, r1)
        )
        set_donors(donors, i, pbest, r1, r2)
        Fw[i] = weight * F[i]

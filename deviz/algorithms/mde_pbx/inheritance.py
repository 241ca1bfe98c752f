"""MDE-pBX's trials take from a good member the coordinates that crossover left to the parent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Fact, Signal
from deviz.engine.parts.variation.perturbation import Perturbation, inherit
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


@dataclass(frozen=True)
class PBestInheritance(Perturbation):
    title = "Inheritance from a p-best member"
    source = "Islam et al. 2012"

    repair_perturbed: bool = False

    def explain(self) -> str:
        return (
            "The coordinates that are not the mutant's come from one of the best (1 − t) NP / 2 "
            "members, and not from the parent."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("partner_share", "share that may be inherited from", "Schedules")]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        rank = trials.buffer("partner_rank", dtype=int)[i]
        return [("inherits from", f"member {before.ids[before.order[rank]] + 1}, rank {rank + 1}")]

    def vectors(self, before: State, trials: Trials, i: int) -> Mapping[str, Array]:
        return {"partner": before.x[before.order[trials.buffer("partner_rank", dtype=int)[i]]]}

    def perturb(self, state: State, trials: Trials) -> None:
        pool = max(1, math.ceil((1 - state.progress) * state.size / 2))
        state.signals["partner_share"][0] = pool / state.size
        _from_pbest(
            state.rng, trials.n, pool, state.order, state.x,
            trials.buffer("partner_rank", dtype=int), trials.u, trials.origin,
        )  # fmt: skip


@direct
@kernel
def _from_pbest(
    rng: Array, n: int, pool: int, order: Array, x: Array, ranks: Array, u: Array, origin: Array
) -> None:
    for i in range(n):
        ranks[i] = random.index(rng, pool)
        partner = order[ranks[i]]
        for j in range(x.shape[1]):
            inherit(i, j, x[partner, j], u, origin)

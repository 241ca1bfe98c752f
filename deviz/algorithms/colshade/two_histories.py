"""COLSHADE's memories: one pair for its pbest mutation, and one for its Lévy flights."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.algorithms.colshade.levy import flights
from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store
from deviz.engine.parts.parameters.control import Control, SuccessHistory, unit_centre
from deviz.engine.parts.parameters.memory import TERMINAL, MemoryUpdate
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct

MEMORIES = (("M_F", "M_CR"), ("M_F_levy", "M_CR_levy"))
_KEPT, _LEAST_CHANCE = 0.25, 0.001
_NO_SLOT = -1  # of M_F and M_CR, for a trial that drew from the other pair


@dataclass(frozen=True)
class TwoHistories(SuccessHistory):
    title = "A success history for each of two mutations"
    source = "Gurrola-Ramos et al. 2020"
    offers: ClassVar[tuple[str, ...]] = ("pairs", "history", "flights")
    memories = (*MEMORIES[0], *MEMORIES[1])
    statement = "choose pbest or a Lévy flight; draw F and CR from its memories"

    def explain(self) -> str:
        return (
            f"{super().explain()} Lévy flights have memories of their own, and a chance that "
            "follows their share of the successes' weight. F is redrawn until it exceeds "
            "√((1 − CR/2) / NP)."
        )

    @property
    def lesson(self) -> str:
        return "move the chance of a flight towards the flights' share"

    @property
    def needs(self) -> Sequence[str]:
        return ("weights",)

    def signals(self, slots: int) -> Sequence[Signal]:
        F, CR = super().signals(slots)
        return [
            F,
            CR,
            Signal("M_F_levy", "M_F of flights", "F of flights", "memory", F.initial),
            Signal("M_CR_levy", "M_CR of flights", "CR of flights", "memory", CR.initial),
            Signal("p_levy", "chance of a Lévy flight", "Lévy flights", initial=(0.5,)),
        ]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        facts: list[Fact] = [("chance of a flight", before.signals["p_levy"][0])]
        if flights(trials)[i]:
            slot = trials.buffer("own_slot", dtype=int)[i]
            F, CR = (before.signals[name].take(slot, mode="clip") for name in MEMORIES[1])
            held = f"M_F {F:.3g}, M_CR {'terminal' if CR < 0 else f'{CR:.3g}'}"
            facts.append((f"flights' slot {slot + 1}", held))
        return facts

    def sample(self, state: State, trials: Trials) -> None:
        signals = state.signals
        _draw(
            state.rng, trials.n, state.size, signals["p_levy"].item(), signals["M_F"],
            signals["M_CR"], signals["M_F_levy"], signals["M_CR_levy"], self.spread_F,
            self.spread_CR, flights(trials), trials.buffer("own_slot", dtype=int), trials.slot,
            trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip

    def learn(self, state: State, trials: Trials) -> None:
        _follow_share(
            trials.success_count, trials.successes, trials.weights, flights(trials),
            state.signals["p_levy"],
        )  # fmt: skip


@dataclass(frozen=True)
class UpdateByMutation(MemoryUpdate):
    title = "Memory update for each mutation"
    source = "Gurrola-Ramos et al. 2020"

    F_mean: str = "lehmer"
    CR_mean: str = "lehmer"

    def explain(self) -> str:
        return f"Each mutation's successes go to its own memories. {super().explain()}"

    @property
    def needs(self) -> Sequence[str]:
        return "flights", "weights"

    def signals(self, slots: int) -> Sequence[Signal]:
        return ()

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {"next_slots": Store(np.zeros(len(MEMORIES)), 0, 1e6)}

    def write(self, state: State, trials: Trials, history: Control) -> None:
        trials.written, turns = _NO_SLOT, state.stores["next_slots"]
        for kind, (of_F, of_CR) in enumerate(MEMORIES):
            F, CR = _lehmer_means(
                trials.success_count, trials.successes, trials.weights, flights(trials), kind,
                trials.F, trials.CR,
            )  # fmt: skip
            if F > 0:  # it is NaN if that mutation had no success
                M_F, M_CR = state.signals[of_F], state.signals[of_CR]
                slot = int(turns.item(kind)) % min(len(M_F), len(M_CR))
                M_F[slot], M_CR[slot] = self.blend((M_F.item(slot), M_CR.item(slot)), (F, CR))
                turns[kind] = slot + 1


@direct
@brief_kernel
def _draw(
    rng: Array, n: int, size: int, chance: float, pbest_F: Array, pbest_CR: Array, levy_F: Array,
    levy_CR: Array, spread_F: float, spread_CR: float, is_flight: Array, own_slot: Array,
    slot: Array, F: Array, CR: Array,
) -> None:  # fmt: skip
    for i in range(n):
        is_flight[i] = random.uniform(rng) < chance
        M_F, M_CR = (levy_F, levy_CR) if is_flight[i] else (pbest_F, pbest_CR)
        h = own_slot[i] = random.index(rng, min(len(M_F), len(M_CR)))
        slot[i] = _NO_SLOT if is_flight[i] else h
        noise = random.normal_from(random.uniform(rng), random.uniform(rng))
        CR[i] = 0.0 if M_CR[h] < 0.0 else unit_centre(M_CR[h]) + spread_CR * noise
        floor = math.sqrt(max(1.0 - 0.5 * CR[i], 0.0) / size)  # Zaharie's critical F
        F[i] = random.cauchy_above(rng, unit_centre(M_F[h]), spread_F, floor)


@direct
@brief_kernel
def _follow_share(count: int, successes: Array, w: Array, is_flight: Array, chance: Array) -> None:
    share = total = 0.0
    for s in range(count):
        share, total = share + w[s] * is_flight[successes[s]], total + w[s]
    if total > 0.0:
        moved = _KEPT * chance[0] + (1.0 - _KEPT) * share / total
        chance[0] = min(max(moved, _LEAST_CHANCE), 1.0 - _LEAST_CHANCE)


@direct
@brief_kernel
def _lehmer_means(
    count: int, successes: Array, w: Array, is_flight: Array, kind: int, F: Array, CR: Array
) -> tuple[float, float]:
    F1 = F2 = CR1 = CR2 = 0.0
    for s in range(count):
        i = successes[s]
        if is_flight[i] == kind:
            F1, F2 = F1 + w[s] * F[i], F2 + w[s] * F[i] * F[i]
            CR1, CR2 = CR1 + w[s] * CR[i], CR2 + w[s] * CR[i] * CR[i]
    return F2 / F1, TERMINAL if CR1 == 0.0 else CR2 / CR1

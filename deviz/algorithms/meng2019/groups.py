"""F and CR by groups that grow with their success: LPalmDE, PaDE and Hip-DE.

A trial's group is its `slot`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store, publish, setting
from deviz.engine.parts.parameters.control import SPREAD, Control, adopt_pairs, draw_pairs
from deviz.engine.parts.parameters.memory import TERMINAL, weighted_means
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel

_LEAST_RATING = 0.01  # of a group without success
_WIDE_SPREAD = 0.2


@dataclass(frozen=True)
class Groups(Control):
    groups: int = 6
    remembers: bool = field(default=True, kw_only=True)  # False leaves M_F and M_CR to another
    initial_F: float = setting(
        0.5, "Initial M_F", "What the F memory holds at first.", low=0.01, at_start=True
    )
    initial_CR: float = setting(
        0.5, "Initial M_CR", "What the CR memory holds at first.", at_start=True
    )

    @property
    def min_size(self) -> int:
        return max(4, self.groups)

    @property
    def needs(self) -> Sequence[str]:
        return ("weights",)

    @property
    def CR_slots(self) -> int:
        return self.groups

    @property
    def group_count(self) -> int:
        return self.groups

    def fitted(self, memory: Mapping[str, Sequence[float]], learns: bool, owner: str) -> Self:
        for name, slots in (("M_F", 1), ("M_CR", self.CR_slots)):
            if name in memory and len(memory[name]) != slots:
                raise ValueError(f"The groups of {owner} need {name} to have length {slots}.")
        return replace(self, remembers=not learns)

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("M_F", "M_F", "F", "memory", [self.initial_F]),
            Signal("M_CR", "M_CR", "CR", "memory", [self.initial_CR] * self.CR_slots),
            *(
                Signal(name, name.replace("_", " "), "Group shares", initial=(1 / self.groups,))
                for name in self._share_names
            ),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {"group_shares": Store(np.full(self.groups, 1 / self.groups), 0, 1)}

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        group = trials.slot[i]
        M_CR = before.signals["M_CR"][min(group, self.CR_slots - 1)]
        return [
            ("group", f"{group + 1}"),
            ("M_F", before.signals["M_F"][0]),
            ("M_CR", "terminal" if M_CR < 0 else M_CR),
        ]

    def learn(self, state: State, trials: Trials) -> None:
        shares, count = state.stores["group_shares"], trials.success_count
        weakest = _rate(state.rng, trials.n, trials.slot, count, trials.successes, shares)
        publish(state, self._share_names, shares)
        if count and self.remembers:
            F, CR = weighted_means(
                count, trials.successes, trials.weights, trials.F, trials.CR, True
            )
            if F > 0:  # it is NaN if all weights are 0
                self._remember(state, trials, F, CR, weakest)

    def _remember(self, state: State, trials: Trials, F: float, CR: float, weakest: int) -> None:
        """Learn from the Lehmer means of the successful F and CR."""
        raise NotImplementedError

    @cached_property
    def _share_names(self) -> list[str]:
        return [f"group_{k + 1}" for k in range(self.groups)]


@dataclass(frozen=True)
class SharedCRGroups(Groups):
    title = "Groups that share a CR"
    source = "Meng et al. 2018; Meng et al. 2023, Eqs. 13-15"

    def explain(self) -> str:
        return (
            f"F is Cauchy around one M_F, with scale {_WIDE_SPREAD}. Each of {self.groups} groups, "
            "sized by their success, draws one CR around M_CR for all its members."
        )

    @property
    def lesson(self) -> str:
        return "resize the groups; M_F ← mean F; M_CR ← the groups' mean CR"

    @property
    def CR_slots(self) -> int:
        return 1

    def sample(self, state: State, trials: Trials) -> None:
        M_CR = state.signals["M_CR"]
        draw_pairs(
            state.rng, trials.n, state.signals["M_F"], M_CR, _WIDE_SPREAD, SPREAD, True,
            trials.slot, trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip
        random.deal(state.rng, trials.n, state.stores["group_shares"], trials.slot)
        _share_CR(
            state.rng, trials.n, self.groups, M_CR.item(), trials.slot,
            trials.buffer("group_CR"), trials.CR_drawn,
        )  # fmt: skip

    def _remember(self, state: State, trials: Trials, F: float, CR: float, weakest: int) -> None:
        state.signals["M_F"][0] = F
        _follow_groups(
            state.stores["group_shares"], trials.buffer("group_CR"), state.signals["M_CR"]
        )


@dataclass(frozen=True)
class CRGroups(Groups):
    title = "Groups with their own M_CR"
    source = "Meng et al. 2019; Meng et al. 2023, Eqs. 16-17"

    rate_F: float = setting(
        1.0,
        "Learning rate of F",
        "How far a slot moves to the new mean: 1 replaces, 0.5 averages.",
        slider=(0, 1),
    )

    def explain(self) -> str:
        moves = "becomes" if self.rate_F == 1 else f"moves {100 * self.rate_F:g}% of the way to"
        return (
            f"F is Cauchy around one M_F, which {moves} the successes' mean. "
            f"CR is normal around the M_CR of one of {self.groups} groups, sized by their success; "
            "the weakest group takes the successes' mean."
        )

    @property
    def lesson(self) -> str:
        return "resize the groups; update M_F and the weakest group's M_CR"

    def sample(self, state: State, trials: Trials) -> None:
        random.deal(state.rng, trials.n, state.stores["group_shares"], trials.slot)
        draw_pairs(
            state.rng, trials.n, state.signals["M_F"], state.signals["M_CR"], SPREAD, SPREAD,
            False, trials.slot, trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip

    def _remember(self, state: State, trials: Trials, F: float, CR: float, weakest: int) -> None:
        M_F, M_CR = state.signals["M_F"], state.signals["M_CR"]
        M_F[0] = (1 - self.rate_F) * M_F.item() + self.rate_F * F
        M_CR[weakest] = TERMINAL if M_CR.item(weakest) < 0 else CR


@dataclass(frozen=True)
class InheritingGroups(CRGroups):
    title = "Groups whose members may keep their F and CR"
    source = "Meng & Yang 2021; Meng et al. 2023, Eqs. 20-23"

    renewal: float = setting(
        0.9, "Renewal rate", "The chance that a trial draws its F anew, and likewise its CR."
    )

    def explain(self) -> str:
        return (
            f"{super().explain()} With chance {1 - self.renewal:.3g} each, a member reuses the F "
            "or CR of its last success."
        )

    def traits(self) -> Mapping[str, float]:
        return {"F": 0.5, "CR": 0.9}

    def sample(self, state: State, trials: Trials) -> None:
        super().sample(state, trials)
        _reuse(
            state.rng, trials.n, self.renewal, state.traits["F"], state.traits["CR"],
            trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip

    def learn(self, state: State, trials: Trials) -> None:
        super().learn(state, trials)
        adopt_pairs(state, trials)


@kernel
def _rate(rng: Array, n: int, group: Array, count: int, successes: Array, shares: Array) -> int:
    """Set the shares by Eq. 13 of Meng et al. 2023, and return the weakest group."""
    total = 0.0
    for k in range(len(shares)):
        members = wins = 0
        for i in range(n):
            members += group[i] == k
        for s in range(count):
            wins += group[successes[s]] == k
        shares[k] = wins * wins / (count * members) if wins else _LEAST_RATING
        total += shares[k]
    for k in range(len(shares)):
        shares[k] /= total
    return random.pick_extreme(rng, shares, -1.0)


@kernel
def _share_CR(
    rng: Array, n: int, groups: int, centre: float, group: Array, group_CR: Array, CR: Array
) -> None:
    for k in range(groups):
        noise = random.normal_from(random.uniform(rng), random.uniform(rng))
        group_CR[k] = min(max(centre + SPREAD * noise, 0.0), 1.0)
    for i in range(n):
        CR[i] = group_CR[group[i]]


@kernel
def _follow_groups(shares: Array, group_CR: Array, M_CR: Array) -> None:
    plain = squared = 0.0
    for k in range(len(shares)):
        plain += shares[k] * group_CR[k]
        squared += shares[k] * group_CR[k] ** 2
    if plain > 0.0:
        M_CR[0] = squared / plain


@kernel
def _reuse(
    rng: Array, n: int, renewal: float, own_F: Array, own_CR: Array, F: Array, CR: Array
) -> None:
    start = random.reserve(rng, 2 * n)
    for i in range(n):
        F[i] = F[i] if random.uniform_at(start, i) < renewal else own_F[i]
        CR[i] = CR[i] if random.uniform_at(start, n + i) < renewal else own_CR[i]

"""The mutation of an ensemble: each trial has its own strategy, and donors from its own team."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from deviz.engine import random
from deviz.engine.parts.survival.archive import Archive, store_parents
from deviz.engine.parts.variation.greed import pool_size
from deviz.engine.parts.variation.mutation import CLASSIC, Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel


class Strategy(IntEnum):
    RAND_1 = 0
    RAND_2 = 1
    RAND_2_UNIFORM = 2
    BEST_2 = 3
    TO_BEST_2 = 4
    TO_PBEST = 5
    TO_RAND = 6  # this one and those below go without crossover
    TO_RAND_REPEATS = 7
    TO_RAND_EACH = 8


_TO_RAND = CLASSIC["current-to-rand/1"]
FORMULAS = (
    CLASSIC["rand/1"],
    CLASSIC["rand/2"],
    CLASSIC["rand/2"]._replace(factor="U"),
    CLASSIC["best/2"],
    Formula("current-to-best/2", ("i", "best", "i", "r1", "r2", "r3", "r4"), "F"),
    PBestMutation().formulas[0],
    _TO_RAND,
    _TO_RAND,
    _TO_RAND._replace(per_coordinate=True),
)
_ROLES = ("pbest", "best", "i", "r1", "r2", "r3", "r4", "r5")
_BEFORE_R1 = 2
# Each formula's seven roles. A missing third difference is x_i - x_i.
_CODES = np.array([[_ROLES.index(role) for role in (*f.roles, "i", "i")[:7]] for f in FORMULAS])
_RANDOM_DONORS = _CODES.max(axis=1) - _BEFORE_R1
_ABSENT, _IS_F, _IS_UNIFORM = range(3)
_FACTORS = np.array([{"": _ABSENT, "F": _IS_F}.get(f.factor, _IS_UNIFORM) for f in FORMULAS])


def members_needed(strategy: Strategy) -> int:
    return max(4, int(_RANDOM_DONORS[strategy]) + 1)


class Lineup(NamedTuple):
    """Who may give donors to whom. A team is a range of positions."""

    members: Array  # rows, by position
    ranked: Array  # the same rows, with each team's from best to worst
    peers: Array  # per trial: its team's first position, its size, and the parent's place in it

    @classmethod
    def of(cls, trials: Trials) -> "Lineup":
        return cls(
            trials.buffer("members", dtype=np.int64),
            trials.buffer("ranked", dtype=np.int64),
            trials.buffer("peers", 3, dtype=np.int64),
        )


@dataclass(frozen=True)
class StrategyPool(Mutation):
    title = "Pool of strategies"
    source = "Qin et al. 2009"
    offers = ("pool",)

    def explain(self) -> str:
        return "Each trial follows the strategy that it was assigned, with donors from its team."

    @property
    def formulas(self) -> Sequence[Formula]:
        return FORMULAS

    @property
    def needs(self) -> Sequence[str]:
        return ("ensemble",)

    def pick_donors(self, state: State, trials: Trials) -> None:
        half = trials.pool_rounding
        low, high = ((end - half) / state.size for end in trials.pool)
        _pick(
            state.rng, trials.n, trials.strategy, *Lineup.of(trials), low, high, half,
            state.initial_size, state.archive_size, trials.F, trials.donors, trials.Fw,
        )  # fmt: skip

    def mutate(self, state: State, trials: Trials) -> None:
        _mutate(
            state.rng, trials.n, trials.strategy, state.x, trials.donors, trials.Fw, trials.F,
            trials.buffer("factors", state.dim), trials.v,
        )  # fmt: skip


@dataclass(frozen=True)
class PBestArchive(Archive):
    title = "Archive of one strategy"
    source = "Wu et al. 2016"

    archived: str = "parent"

    def explain(self) -> str:
        return f"{super().explain()} Only current-to-pbest/1 fills it and uses it."

    @property
    def needs(self) -> Sequence[str]:
        return ("pool",)

    def store(self, state: State, trials: Trials) -> None:
        count = _by_pbest(trials.success_count, trials.successes, trials.strategy, trials.scratch)
        state.archive_size = store_parents(
            state.rng, count, trials.scratch, trials.displaced,
            state.x, state.initial_size, state.archive_size, self.capacity(state.size),
        )  # fmt: skip


@kernel
def _pick(
    rng: Array, n: int, strategy: Array, members: Array, ranked: Array, peers: Array,
    low: float, high: float, half: float, archive_start: int, archive_size: int,
    F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for t in range(n):
        first, size, i, s = peers[t, 0], peers[t, 1], peers[t, 2], strategy[t]
        wanted, rank, archived = _RANDOM_DONORS[s], 0, 0
        if s == Strategy.TO_PBEST:
            rank = random.index(rng, pool_size(rng, low * size + half, high * size + half, size))
            archived = archive_size
        r1 = random.index_except(rng, size, (i,))
        r2 = random.index_except(rng, size + archived, (i, r1))
        r3 = random.index_except(rng, size, (i, r1, r2)) if wanted >= 3 else 0
        r4 = random.index_except(rng, size, (i, r1, r2, r3)) if wanted >= 4 else 0
        r5 = random.index_except(rng, size, (i, r1, r2, r3, r4)) if wanted >= 5 else 0
        if s == Strategy.TO_RAND_REPEATS:
            r1, r2, r3 = random.index(rng, size), random.index(rng, size), random.index(rng, size)
        rows = (
            ranked[first + rank], ranked[first], members[first + i], members[first + r1],
            members[first + r2] if r2 < size else archive_start + r2 - size,
            members[first + r3], members[first + r4], members[first + r5],
        )  # fmt: skip
        for place in range(7):
            donors[t, place] = rows[_CODES[s, place]]
        Fw[t] = random.uniform(rng) if _FACTORS[s] == _IS_UNIFORM else F[t] * (_FACTORS[s] == _IS_F)


@kernel
def _mutate(
    rng: Array, n: int, strategy: Array, x: Array, donors: Array, Fw: Array, F: Array,
    factors: Array, v: Array,
) -> None:  # fmt: skip
    dim = x.shape[1]
    for t in range(n):
        a, b, c, d = donors[t, 0], donors[t, 1], donors[t, 2], donors[t, 3]
        e, f, g = donors[t, 4], donors[t, 5], donors[t, 6]
        varies, start = strategy[t] == Strategy.TO_RAND_EACH, random.reserve(rng, dim)
        for j in range(dim):
            factors[t, j] = random.uniform_at(start, j) if varies else Fw[t]
        for j in range(dim):
            others = (x[d, j] - x[e, j]) + (x[f, j] - x[g, j])
            v[t, j] = x[a, j] + factors[t, j] * (x[b, j] - x[c, j]) + F[t] * others


@kernel
def _by_pbest(count: int, successes: Array, strategy: Array, found: Array) -> int:
    kept = 0
    for s in range(count):
        found[kept] = successes[s]
        kept += strategy[successes[s]] == Strategy.TO_PBEST
    return kept

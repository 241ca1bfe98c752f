"""L-SRTDE's generation (Stanovov & Semenkin 2024).

The population is a ring of the newest successes, and the archive holds the best points found.
A success enters the ring at once, so a later trial of the same generation may use it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store, setting
from deviz.engine.parts.parameters.memory import TERMINAL, weighted_means
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import LinearReduction, keep_rows
from deviz.engine.parts.survival.ranking import sort_rows
from deviz.engine.parts.variation.crossover import binomial
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.parts.variation.repair import REDRAW, repair_rows
from deviz.engine.state import CROSSED, State, Trials
from deviz.engine.steps import Step
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import brief_kernel, direct, kernel

_SPREAD_F, _SPREAD_CR = 0.02, 0.05
_RANK_DECAY = 3.0
_BY_GAIN = Weights("gain")


def mean_F(success_rate: float) -> float:
    return 0.4 + 0.25 * math.tanh(5 * success_rate)


def best_share(success_rate: float) -> float:
    return 0.7 * math.exp(-7 * success_rate)


@dataclass(frozen=True)
class RingReduction(LinearReduction):
    """The survivors keep their order, since the ring's pointer goes by it."""

    rounds_down: bool = True

    def shrink(self, state: State, size: int) -> None:
        keep_rows(state, np.sort(state.order[:size]))


@dataclass(frozen=True)
class Elite(Archive):
    title = "Archive of the best"
    source = "Stanovov & Semenkin 2024"

    archive_rate: float = 1.0
    archived: str = "trial"

    def explain(self) -> str:
        return "Holds the NP best points that have been members, from best to worst."

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {"elite_f": Store(np.full(size, np.inf), high=np.inf)}

    def can_hold(self, held: int, size: int, initial_size: int) -> bool:
        return held == size

    def trim(self, state: State) -> None:
        state.archive_size = state.size


@dataclass(frozen=True)
class SuccessRateStep(Step):
    title = "Success-rate adaptation"
    source = "Stanovov & Semenkin 2024"
    effort = 3
    why_no_payoff = (
        "each of its trials changes the population for the next, so they cannot be tried side by "
        "side"
    )
    formulas = (Formula("r-new-to-ptop/1", ("i", "pbest", "i", "r1", "r2"), "F"),)
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "NP times: pick a member, F by the success rate, and CR",
        "mutate": "v ← mutant; pbest and r2 are from the archive",
        "cross over": "u ← crossover of x and v, redrawn into the box",
        "select": "evaluate u; a winner takes the ring's next place",
        "learn": "update the success rate and the next slot of M_CR",
    }

    memory_size: int = setting(
        5,
        "Memory size H",
        "Slots in each memory.",
        low=1,
        high=1000,
        at_start=True,
        slider=(1, 100),
    )

    def explain(self) -> str:
        return (
            "With success rate SR, F is normal around 0.4 + 0.25 tanh(5 SR), and pbest is from the "
            "archive's best share 0.7 exp(−7 SR). r1 is a member, weighted by exp(−3 rank / NP). "
            "A trial no worse than its random parent at once replaces the oldest member. "
            f"M_CR has {self.memory_size} slots and learns the share of coordinates really crossed."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("M_CR", "M_CR", "CR", "memory", [1.0] * self.memory_size),
            Signal("last_slot", "slot last written", "", initial=(-1,)),
            Signal("F_centre", "centre of F", "Set by the success rate"),
            Signal("p", "p", "Set by the success rate"),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "success_rate": Store(np.full(1, 0.5), 0, 1),
            "pointer": Store(np.zeros(1), 0, size),
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        slot = trials.slot[i]
        facts: list[Fact] = [
            ("success rate", before.stores["success_rate"][0]),
            (f"M_CR, slot {slot + 1}", before.signals["M_CR"][slot]),
        ]
        if trials.accepted[i]:
            facts.append(("replaces", f"member {before.ids[trials.place[i]] + 1}"))
        return facts

    def begin(self, state: State) -> None:
        keep_rows(state, state.order.copy())
        state.archive_size = state.size
        state.archive[:], state.stores["elite_f"][:] = state.population, state.f

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        rate, size = state.stores["success_rate"].item(), state.size
        F = state.signals["F_centre"][0] = mean_F(rate)
        p = state.signals["p"][0] = best_share(rate)
        _draw(
            state.rng, trials.n, size, state.order, state.initial_size, max(2, int(p * size)), F,
            state.signals["M_CR"], trials.owner, trials.donors, trials.slot,
            trials.F, trials.CR_drawn, trials.CR,
        )  # fmt: skip
        trials.F_drawn[:] = trials.Fw[:] = trials.F
        trials.written = -1
        self._try_in_turn(state, trials, evaluate)
        state.stores["success_rate"][0] = trials.success_count / size
        if trials.success_count:
            self._remember_CR(state, trials)
            _merge(
                trials.success_count, trials.successes, trials.u, trials.f,
                state.archive, state.stores["elite_f"], trials.scratch,
            )  # fmt: skip

    def _try_in_turn(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        """Select trials as if one by one, but evaluate those together that are independent."""
        parents, shares = trials.gather_parents(), trials.buffer("crossed_share")
        sources = trials.scratch  # per place in the ring: -1 - the trial that took it, or 0
        sources.fill(0)
        pointer = start = int(state.stores["pointer"].item()) % state.size
        first = count = 0
        while first < trials.n:
            last = _breed(
                state.rng, first, trials.n, pointer, state.size, state.x, state.f, state.low,
                state.high, sources, trials.donors, trials.F, trials.CR, parents, trials.parent_f,
                trials.v, trials.u, trials.origin, shares,
            )  # fmt: skip
            evaluate(trials.u[first:], last - first, trials.f[first:])
            count = _settle(
                first, last, start, count, state.size, state.x, state.f, sources, trials.parent_f,
                trials.u, trials.f, trials.gain, trials.accepted, trials.place, trials.successes,
            )  # fmt: skip
            first, pointer = last, (start + count) % state.size
        trials.success_count, state.stores["pointer"][0] = count, pointer

    def _remember_CR(self, state: State, trials: Trials) -> None:
        _BY_GAIN.weigh(state, trials)
        _, mean = weighted_means(
            trials.success_count, trials.successes, trials.weights,
            trials.F, trials.buffer("crossed_share"), True,
        )  # fmt: skip
        M_CR, last = state.signals["M_CR"], state.signals["last_slot"]
        slot = last[0] = trials.written = int(last.item() + 1) % len(M_CR)
        M_CR[slot] = 0.5 * (M_CR[slot] + (1.0 if mean == TERMINAL else mean))


@direct
@brief_kernel
def _draw(
    rng: Array, n: int, size: int, order: Array, archive_start: int, pool: int, centre: float,
    M_CR: Array, owner: Array, donors: Array, slot: Array, F: Array, CR_drawn: Array, CR: Array,
) -> None:  # fmt: skip
    """Donors differ by position, even where one is in the ring and the other in the archive."""
    for k in range(n):
        i = owner[k] = random.index(rng, size)
        pbest = r1 = random.index_except(rng, pool, (i,))
        while r1 == pbest:
            r1 = order[random.decaying_index(rng, size, _RANK_DECAY)]
        r2 = random.index_except(rng, size, (pbest, r1))
        donors[k, 0] = donors[k, 2] = i
        donors[k, 1], donors[k, 3], donors[k, 4] = archive_start + pbest, r1, archive_start + r2
        F[k] = random.normal_in_unit_range(rng, centre, _SPREAD_F)
        slot[k] = random.index(rng, len(M_CR))
        noise = random.normal_from(random.uniform(rng), random.uniform(rng))
        CR_drawn[k] = M_CR[slot[k]] + _SPREAD_CR * noise
        CR[k] = min(max(CR_drawn[k], 0.0), 1.0)


@direct
@kernel
def _breed(
    rng: Array, first: int, n: int, pointer: int, size: int, x: Array, f: Array, low: Array,
    high: Array, sources: Array, donors: Array, F: Array, CR: Array, parents: Array,
    parent_f: Array, v: Array, u: Array, origin: Array, shares: Array,
) -> int:  # fmt: skip
    """Make trials from `first` on, up to one that reads a place which they might take."""
    dim = x.shape[1]
    for k in range(first, n):
        i, pbest, r1, r2 = donors[k, 0], donors[k, 1], donors[k, 3], donors[k, 4]
        if min((i - pointer) % size, (r1 - pointer) % size) < k - first:
            return k
        parent_f[k] = f[i]
        for j in range(dim):
            parents[k, j] = x[i, j]
            v[k, j] = x[i, j] + F[k] * (x[pbest, j] - x[i, j]) + F[k] * (x[r1, j] - x[r2, j])
        binomial(rng, 1, parents[k:], v[k:], CR[k:], u[k:], origin[k:])
        crossed = 0
        for j in range(dim):
            crossed += origin[k, j]
        shares[k] = crossed / dim
        repair_rows(rng, 1, REDRAW, CROSSED, low, high, parents[k:], u[k:], origin[k:])
        if sources[i] < 0:
            donors[k, 0] = donors[k, 2] = sources[i]
        if sources[r1] < 0:
            donors[k, 3] = sources[r1]
    return n


@direct
@kernel
def _settle(
    first: int, last: int, start: int, count: int, size: int, x: Array, f: Array, sources: Array,
    parent_f: Array, u: Array, f_u: Array, gain: Array, accepted: Array, place: Array,
    successes: Array,
) -> int:  # fmt: skip
    for k in range(first, last):
        gain[k] = 0.0 if f_u[k] == parent_f[k] else parent_f[k] - f_u[k]
        accepted[k] = f_u[k] <= parent_f[k] and f_u[k] < math.inf
        if accepted[k]:
            row = place[k] = (start + count) % size
            f[row], sources[row], successes[count] = f_u[k], -1 - k, k
            count += 1
            for j in range(x.shape[1]):
                x[row, j] = u[k, j]
    return count


@direct
@kernel
def _merge(
    count: int, successes: Array, u: Array, f_u: Array, elite: Array, elite_f: Array, rows: Array
) -> None:
    """Merge the successes into the sorted elite from its far end, dropping the overflow."""
    for s in range(count):
        rows[s] = successes[s]
    sort_rows(count, f_u, rows)
    old, new = len(elite) - 1, count - 1
    while new >= 0:
        place, trial = old + new + 1, rows[new]
        is_old = old >= 0 and elite_f[old] > f_u[trial]
        if place < len(elite):
            elite_f[place] = elite_f[old] if is_old else f_u[trial]
            for j in range(elite.shape[1]):
                elite[place, j] = elite[old, j] if is_old else u[trial, j]
        old, new = old - is_old, new - (not is_old)

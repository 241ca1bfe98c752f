"""EnMODE's pbest mutations with and without the archive, and the scores by which they compete."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Fact, Signal
from deviz.engine.parts.parameters.weights import Weights, normalise
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation, pick_pbest, set_donors
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct
from deviz.numerics.ranges import INFEASIBLE

_EVEN, _LEAST, _LEARNS_UNTIL = 0.5, 0.1, 0.75
_WITH, _WITHOUT = range(2)
_MOST = 1e100  # a relative drop from 0 is infinite, and sums of scores must not be


@dataclass(frozen=True)
class CompetingMutations(Mutation):
    title = "current-to-pbest with or without the archive"
    source = "Sallam et al. 2020"

    def explain(self) -> str:
        return (
            f"{self.formulas[0].text}. The chance that r2 may be in the archive follows the mean "
            f"relative gains with and without it, until t = {_LEARNS_UNTIL:g}."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        (pbest,) = PBestMutation().formulas
        return [pbest._replace(name=f"pbest {word} the archive") for word in ("with", "without")]

    @property
    def needs(self) -> Sequence[str]:
        return "greed", "pairs"

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("p_archive", "chance of the archive", "Archive use", initial=(_EVEN,))]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("chance of the archive", before.signals["p_archive"][0])]

    def pick_donors(self, state: State, trials: Trials) -> None:
        low, high = trials.pool
        _pick(
            state.rng, trials.n, state.size, state.order, low, high, state.initial_size,
            state.archive_size, state.signals["p_archive"].item(), trials.F, trials.strategy,
            trials.donors, trials.Fw,
        )  # fmt: skip

    def learn(self, state: State, trials: Trials) -> None:
        is_over = state.nfev > _LEARNS_UNTIL * state.budget
        chance = _EVEN if is_over else _chance(trials.n, trials.strategy, scores(trials))
        state.signals["p_archive"][0] = chance


def scores(trials: Trials) -> Array:
    """EnMODE's, for every trial of a generation that has been through selection."""
    found = trials.buffer("scores")
    _score(trials.n, trials.gain, trials.f, found)
    return found


@direct
@brief_kernel
def _score(n: int, gain: Array, f_u: Array, score: Array) -> None:
    bonus = 0.0
    for i in range(n):
        score[i] = 0.0
        if gain[i] > 0.0:
            score[i] = min(gain[i] / abs(f_u[i] + gain[i]), _MOST) if gain[i] < math.inf else 1.0
        if f_u[i] >= INFEASIBLE:
            bonus = max(bonus, score[i])
    for i in range(n):
        score[i] += bonus if f_u[i] < INFEASIBLE else 0.0


@direct
@brief_kernel
def _pick(
    rng: Array, n: int, size: int, order: Array, low: float, high: float, archive_start: int,
    archive_size: int, chance: float, F: Array, strategy: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for i in range(n):
        strategy[i] = _WITH if random.uniform(rng) < chance else _WITHOUT
        pbest, r1 = (
            pick_pbest(rng, size, order, low, high, -1),
            random.index_except(rng, size, (i,)),
        )
        r2 = random.index_except(rng, size + archive_size * (strategy[i] == _WITH), (i, r1))
        set_donors(donors, i, pbest, r1, r2 if r2 < size else r2 - size + archive_start)
        Fw[i] = F[i]


@direct
@brief_kernel
def _chance(n: int, strategy: Array, score: Array) -> float:
    used, with_archive, without = 0, 0.0, 0.0
    for i in range(n):
        if strategy[i] == _WITH:
            used, with_archive = used + 1, with_archive + score[i]
        else:
            without += score[i]
    if with_archive == 0.0 or without == 0.0:
        return _EVEN
    with_archive, without = with_archive / used, without / (n - used)
    return min(max(with_archive / (with_archive + without), _LEAST), 1.0 - _LEAST)


@dataclass(frozen=True)
class RelativeGains(Weights):
    title = "Weights by relative gain"
    source = "Sallam et al. 2020"

    weights: str = "relative gain"

    def explain(self) -> str:
        return (
            "A success counts by its relative drop in violation or in value. A feasible trial also "
            "gets the largest score of an infeasible one."
        )

    def weigh(self, state: State, trials: Trials) -> None:
        _share_out(trials.success_count, trials.successes, scores(trials), trials.weights)


@direct
@brief_kernel
def _share_out(count: int, successes: Array, score: Array, w: Array) -> None:
    for s in range(count):
        w[s] = score[successes[s]]
    normalise(count, w)

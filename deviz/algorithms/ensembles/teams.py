"""The teams of the ensembles: those of SaDE, CoDE and EPSDE, and JADE's means on any strategy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deviz.algorithms.ensembles.ensemble import Team
from deviz.algorithms.ensembles.pool import FORMULAS, Strategy
from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store, publish
from deviz.engine.parts.parameters.control import SPREAD, draw_pairs
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import inline, kernel

_SADE = (Strategy.RAND_1, Strategy.RAND_2, Strategy.TO_BEST_2, Strategy.TO_RAND)
_SADE_CODES = np.array(_SADE)
_SADE_CHANCES = [f"chance_{k + 1}" for k in range(4)]
_SADE_CR = [f"median_CR_{k + 1}" for k in range(3)]  # the last strategy has no crossover
_WINDOW, _LEAST_RATIO = 50, 0.01

_CODE = (Strategy.RAND_1, Strategy.RAND_2_UNIFORM, Strategy.TO_RAND_REPEATS)
_CODE_CODES = np.array(_CODE)
_CODE_PAIRS = np.array([(1.0, 0.1), (1.0, 0.9), (0.8, 0.2)])
_CODE_WINS = [f"wins_{k + 1}" for k in range(3)]

_EPSDE = (Strategy.BEST_2, Strategy.RAND_1, Strategy.TO_RAND_EACH)
_EPSDE_SHARES = [f"share_{k + 1}" for k in range(3)]
# Each strategy with each F and each CR. A member's trait is its row here plus 1, or 0 for none.
TRIPLES = np.array(
    [(s, F / 10, CR / 10) for s in _EPSDE for F in range(4, 10) for CR in range(1, 10)]
)
_LIST_PER_MEMBER = 10

_JADE_RATE = 0.1


def _lines(names: Sequence[str], strategies: Sequence[Strategy], plot: str) -> list[Signal]:
    return [Signal(n, FORMULAS[s].name, plot) for n, s in zip(names, strategies, strict=False)]


def _listed(strategies: Sequence[Strategy]) -> str:
    return ", ".join(FORMULAS[each].name for each in strategies)


@dataclass(frozen=True)
class LearntChances(Team):
    title = "SaDE"
    lesson = "update the strategies' chances and median CR"
    strategies = _SADE

    def explain(self) -> str:
        return (
            f"A member follows one of {_listed(_SADE)} (the last without crossover), with chances "
            f"by their success in the last {_WINDOW} generations. F is N(0.5, 0.3), and CR is "
            "normal around the strategy's median successful CR."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return _lines(_SADE_CHANCES, _SADE, "Chances") + _lines(_SADE_CR, _SADE, "Median CR")

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "chances": Store(np.full(4, 0.25), 0, 1),
            "median_CR": Store(np.full(4, 0.5), 0, 1),
            "recent_tries": Store(np.zeros((_WINDOW, 4)), 0),
            # By generation: each success's strategy, then -1; and its CR.
            "recent_winners": Store(np.full((_WINDOW, size), -1.0), -1, 3),
            "recent_CR": Store(np.zeros((_WINDOW, size)), 0, 1),
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("strategy's chance", before.stores["chances"][trials.slot[i]])]

    def assign(self, state: State, trials: Trials, rows: slice) -> None:
        chances, medians, slot = (
            state.stores["chances"],
            state.stores["median_CR"],
            trials.slot[rows],
        )
        random.deal(state.rng, len(slot), chances, slot)
        _draw_normal(
            state.rng, slot, medians, trials.strategy[rows], trials.F_drawn[rows],
            trials.CR_drawn[rows],
        )  # fmt: skip
        publish(state, _SADE_CHANCES, chances)
        publish(state, _SADE_CR, medians[:3])

    def review(self, state: State, trials: Trials, rows: slice) -> None:
        stores, g = state.stores, state.generation % _WINDOW
        tries, winners, CR = stores["recent_tries"], stores["recent_winners"], stores["recent_CR"]
        _note(
            rows.start, rows.stop, trials.success_count, trials.successes, trials.slot, trials.CR,
            tries[g], winners[g], CR[g],
        )  # fmt: skip
        if state.generation < _WINDOW:
            return
        by_strategy = trials.buffer("recent_CR", 4 * _WINDOW).reshape(4, -1)
        wins = trials.buffer("wins", dtype=np.int64)
        _tally(tries, winners, CR, by_strategy, wins, stores["chances"])
        for k, count in enumerate(wins[:3].tolist()):
            values = by_strategy[k, :count]
            values.sort()
            stores["median_CR"][k] = (
                0.5 * (values[(count - 1) // 2] + values[count // 2])
                if count
                else random.toss(state.rng)
            )


@dataclass(frozen=True)
class Composite(Team):
    title = "CoDE"
    per_member = 3
    strategies = _CODE

    def explain(self) -> str:
        return (
            f"A member makes three trials, by {_listed(_CODE)} (the last without crossover), and "
            "the best competes. Each draws (F, CR) from (1, 0.1), (1, 0.9) and (0.8, 0.2)."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return _lines(_CODE_WINS, _CODE, "Wins by strategy")

    def assign(self, state: State, trials: Trials, rows: slice) -> None:
        _draw_composite(
            state.rng, trials.strategy[rows], trials.F_drawn[rows], trials.CR_drawn[rows]
        )

    def review(self, state: State, trials: Trials, rows: slice) -> None:
        wins = trials.buffer("tally")[:3]
        _count(trials.strategy[rows], trials.accepted[rows], _CODE_CODES, wins)
        publish(state, _CODE_WINS, wins)


@dataclass(frozen=True)
class SurvivingTriples(Team):
    """The triples belong to places in the team, which are the members unless teams are drawn."""

    title = "EPSDE"
    lesson = "winners keep their strategy, F and CR; losers take others"
    strategies = _EPSDE

    def explain(self) -> str:
        return (
            f"A member owns one of {_listed(_EPSDE)} (the last without crossover), an F from 0.4 "
            "to 0.9 and a CR from 0.1 to 0.9. After a failure it takes, with equal chance, a "
            "random triple or one that has succeeded."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return _lines(_EPSDE_SHARES, _EPSDE, "Members by strategy")

    def traits(self) -> Mapping[str, float]:
        return {"triple": 0}

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "good_triples": Store(np.zeros(_LIST_PER_MEMBER * size), 0, len(TRIPLES)),
            "good_count": Store(np.zeros(1), 0, 1e15),  # ever listed; the list keeps the latest
        }

    def assign(self, state: State, trials: Trials, rows: slice) -> None:
        users = trials.buffer("tally")[:3]
        _use_triples(
            state.rng, state.traits["triple"], trials.strategy[rows], trials.F_drawn[rows],
            trials.CR_drawn[rows], users,
        )  # fmt: skip
        publish(state, _EPSDE_SHARES, users)

    def review(self, state: State, trials: Trials, rows: slice) -> None:
        _renew_triples(
            state.rng, trials.accepted[rows], state.traits["triple"],
            state.stores["good_triples"], state.stores["good_count"],
        )  # fmt: skip


@dataclass(frozen=True)
class DriftingMeans(Team):
    """One strategy, whose means of F and CR are one slot of the memories."""

    title = "JADE"

    strategy: Strategy
    slot: int = 0
    slots: int = 1

    @property
    def name(self) -> str:
        return FORMULAS[self.strategy].name

    @property
    def strategies(self) -> Sequence[Strategy]:
        return [self.strategy]

    def explain(self) -> str:
        return f"A team of one strategy moves its M_F and M_CR by {_JADE_RATE} to what succeeds."

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal(f"M_{p}", f"M_{p}", p, "memory", [0.5] * self.slots) for p in ("F", "CR")]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [(name, before.signals[name][self.slot]) for name in ("M_F", "M_CR")]

    def assign(self, state: State, trials: Trials, rows: slice) -> None:
        trials.strategy[rows], trials.slot[rows] = self.strategy.value, self.slot
        draw_pairs(
            state.rng, rows.stop - rows.start, state.signals["M_F"], state.signals["M_CR"],
            SPREAD, SPREAD, False, trials.slot[rows], trials.F_drawn[rows], trials.CR_drawn[rows],
        )  # fmt: skip

    def review(self, state: State, trials: Trials, rows: slice) -> None:
        _drift(
            trials.accepted[rows], trials.F[rows], trials.CR[rows], self.slot,
            state.signals["M_F"], state.signals["M_CR"],
        )  # fmt: skip


@kernel
def _draw_normal(
    rng: Array, slot: Array, medians: Array, strategy: Array, F: Array, CR: Array
) -> None:
    for t in range(len(slot)):
        strategy[t] = _SADE_CODES[slot[t]]
        F[t] = 0.5 + 0.3 * random.normal_from(random.uniform(rng), random.uniform(rng))
        CR[t] = random.normal_in_unit_range(rng, medians[slot[t]], SPREAD)


@kernel
def _note(
    first: int, last: int, count: int, successes: Array, slot: Array, CR: Array,
    tries: Array, winners: Array, winning_CR: Array,
) -> None:  # fmt: skip
    for k in range(len(tries)):
        tries[k] = 0.0
    for t in range(first, last):
        tries[slot[t]] += 1.0
    noted = 0
    for s in range(count):
        t = successes[s]
        if first <= t < last:
            winners[noted], winning_CR[noted] = slot[t], CR[t]
            noted += 1
    if noted < len(winners):
        winners[noted] = -1.0


@kernel
def _tally(
    tries: Array, winners: Array, CR: Array, by_strategy: Array, wins: Array, chances: Array
) -> None:
    for k in range(len(chances)):
        wins[k] = 0
    for g in range(len(winners)):
        for s in range(winners.shape[1]):
            if winners[g, s] < 0.0:
                break
            k = int(winners[g, s])
            by_strategy[k, wins[k]] = CR[g, s]
            wins[k] += 1
    total = 0.0
    for k in range(len(chances)):
        tried = 0.0
        for g in range(len(tries)):
            tried += tries[g, k]
        chances[k] = wins[k] / max(tried, 1.0) + _LEAST_RATIO
        total += chances[k]
    for k in range(len(chances)):
        chances[k] /= total


@kernel
def _draw_composite(rng: Array, strategy: Array, F: Array, CR: Array) -> None:
    for t in range(len(strategy)):
        pair = random.index(rng, len(_CODE_PAIRS))
        strategy[t], F[t], CR[t] = _CODE_CODES[t % 3], _CODE_PAIRS[pair, 0], _CODE_PAIRS[pair, 1]


@kernel
def _count(strategy: Array, accepted: Array, codes: Array, wins: Array) -> None:
    for k in range(len(codes)):
        wins[k] = 0.0
        for t in range(len(strategy)):
            wins[k] += accepted[t] and strategy[t] == codes[k]


@inline
def _random_triple(rng: Array) -> float:
    return 1.0 + random.index(rng, len(TRIPLES))


@kernel
def _use_triples(
    rng: Array, triples: Array, strategy: Array, F: Array, CR: Array, users: Array
) -> None:
    users[0] = users[1] = users[2] = 0.0
    for t in range(len(strategy)):
        if not 1.0 <= triples[t] <= len(TRIPLES):
            triples[t] = _random_triple(rng)
        row = int(triples[t]) - 1
        strategy[t], F[t], CR[t] = int(TRIPLES[row, 0]), TRIPLES[row, 1], TRIPLES[row, 2]
        users[row * 3 // len(TRIPLES)] += 1.0
    for t in range(len(strategy), len(triples)):  # if the team grows, these places are new
        triples[t] = 0.0


@kernel
def _renew_triples(rng: Array, accepted: Array, triples: Array, good: Array, count: Array) -> None:
    for t in range(len(accepted)):
        if accepted[t]:
            good[int(count[0]) % len(good)] = triples[t]
            count[0] += 1.0
    listed = min(int(count[0]), len(good))
    for t in range(len(accepted)):
        if not accepted[t]:
            reuse = listed > 0 and random.uniform(rng) < 0.5
            triples[t] = good[random.index(rng, listed)] if reuse else _random_triple(rng)


@kernel
def _drift(accepted: Array, F: Array, CR: Array, slot: int, M_F: Array, M_CR: Array) -> None:
    count, F1, F2, CR1 = 0, 0.0, 0.0, 0.0
    for t in range(len(accepted)):
        if accepted[t]:
            count, F1, F2, CR1 = count + 1, F1 + F[t], F2 + F[t] ** 2, CR1 + CR[t]
    if count:
        M_F[slot] += _JADE_RATE * (F2 / F1 - M_F[slot])
        M_CR[slot] += _JADE_RATE * (CR1 / count - M_CR[slot])

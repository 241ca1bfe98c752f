"""Ensembles, which give each trial a parent, a strategy, an F and a CR.

An ensemble divides the population among its teams. A team decides how many trials each of its
members makes and how, and learns from them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from deviz.algorithms.ensembles.pool import Lineup, Strategy, members_needed
from deviz.engine import random
from deviz.engine.part import Fact, Part, Signal, Store, publish, setting
from deviz.engine.parts.parameters.control import Control
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel


@dataclass(frozen=True)
class Team(Part):
    """Members that share a rule. `rows` are their trials, with each member's side by side."""

    per_member: ClassVar[int] = 1
    lesson: ClassVar[str] = ""

    @property
    def name(self) -> str:
        return self.title

    @property
    def strategies(self) -> Sequence[Strategy]:
        raise NotImplementedError

    def assign(self, state: State, trials: Trials, rows: slice) -> None:
        """Fill `strategy`, `F_drawn` and `CR_drawn`."""
        raise NotImplementedError

    def review(self, state: State, trials: Trials, rows: slice) -> None:
        """Learn from the outcome. The budget may have cut `rows` short, but not to nothing."""


@dataclass(frozen=True)
class Ensemble(Control):
    title = "Ensemble of strategies"
    source = "Qin et al. 2009; Wang et al. 2011; Mallipeddi et al. 2011"
    offers = ("ensemble",)
    statement = "give each trial a strategy, an F and a CR"

    teams: tuple[Team, ...]

    def explain(self) -> str:
        return " ".join(team.explain() for team in self.teams)

    @property
    def lesson(self) -> str:
        return self.teams[0].lesson

    @property
    def trials_per_member(self) -> int:
        return max(team.per_member for team in self.teams)

    @property
    def min_size(self) -> int:
        return max(members_needed(each) for team in self.teams for each in team.strategies)

    @property
    def needs(self) -> Sequence[str]:
        greedy = any(Strategy.TO_PBEST in team.strategies for team in self.teams)
        return ("pool", "greed") if greedy else ("pool",)

    def signals(self, slots: int) -> Sequence[Signal]:
        return list({s.name: s for team in self.teams for s in team.signals(slots)}.values())

    def traits(self) -> Mapping[str, float]:
        return {name: value for team in self.teams for name, value in team.traits().items()}

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {name: s for team in self.teams for name, s in team.stores(size, dim).items()}

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return self.teams[trials.buffer("team", dtype=np.int64)[i]].facts(before, trials, i)

    def sizes(self, state: State) -> Sequence[int]:
        """The number of members in each team."""
        return [state.size]

    def sample(self, state: State, trials: Trials) -> None:
        self._field_teams(state, trials, shuffled=False, lends_best=False)

    def learn(self, state: State, trials: Trials) -> None:
        for team, rows in zip(self.teams, self._rows(state, trials.n), strict=True):
            if rows.start < rows.stop:
                team.review(state, trials, rows)

    def _field_teams(self, state: State, trials: Trials, shuffled: bool, lends_best: bool) -> None:
        lineup, position = Lineup.of(trials), 0
        _arrange(state.rng, state.size, shuffled, lineup.members, trials.scratch)
        for k, rows in enumerate(self._rows(state, len(trials.f))):
            team = self.teams[k]
            size = (rows.stop - rows.start) // team.per_member
            _line_up(
                position, size, rows.start, team.per_member, lends_best, state.size, state.order,
                state.x, state.f, trials.scratch, *lineup, trials.owner, trials.place,
                trials.gather_parents(), trials.parent_f,
            )  # fmt: skip
            trials.buffer("team", dtype=np.int64)[rows] = k
            team.assign(state, trials, rows)
            position += size
        trials.n = min(rows.stop, state.budget - state.nfev)
        _skip_crossover(trials.n, trials.strategy, trials.CR_drawn)

    def _rows(self, state: State, limit: int) -> list[slice]:
        """Each team's trials, as far as `limit`."""
        found, first = [], 0
        for team, size in zip(self.teams, self.sizes(state), strict=True):
            found.append(slice(first, first := min(first + size * team.per_member, limit)))
        return found


@dataclass(frozen=True)
class Subpopulations(Ensemble):
    title = "Competing subpopulations"
    source = "Wu et al. 2016 and 2018"

    shares: int = 5  # each team is sure of one of this many shares of the population
    lends_best: bool = False
    period: int = setting(
        20, "Period", "The generations between choices of the favoured team.", low=1, high=10**6
    )

    def explain(self) -> str:
        lent = " In each, a copy of the best member stands in for the worst." * self.lends_best
        return (
            f"{', '.join(team.name for team in self.teams)}: each gets a random 1/{self.shares} of "
            f"the members, and the rest go to the one that gained most per evaluation in the last "
            f"{self.period} generations.{lent} "
        ) + " ".join(dict.fromkeys(f"{team.title}: {team.explain()}" for team in self.teams))

    @property
    def lesson(self) -> str:
        return "each team adapts; now and then, favour the best"

    @property
    def min_size(self) -> int:
        return self.shares * super().min_size

    def signals(self, slots: int) -> Sequence[Signal]:
        sizes = (
            Signal(name, team.name, "Team sizes")
            for name, team in zip(self._size_names, self.teams, strict=True)
        )
        return [*sizes, *super().signals(slots)]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            **super().stores(size, dim),
            "favoured": Store(np.zeros(1), 0, len(self.teams) - 1),
            "team_gains": Store(np.zeros(len(self.teams)), 0, np.inf),
            "team_costs": Store(np.zeros(len(self.teams)), 0),
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        members, _, peers = Lineup.of(trials)
        team = self.teams[trials.buffer("team", dtype=np.int64)[i]]
        stands_in = members[peers[i, 0] + peers[i, 2]] != trials.owner[i]
        return [
            ("team", f"{team.name}, of {peers[i, 1]} members"),
            *[("parent", "a copy of the best, as this is the team's worst")] * bool(stands_in),
            *super().facts(before, trials, i),
        ]

    def sizes(self, state: State) -> Sequence[int]:
        sizes = [state.size // self.shares] * len(self.teams)
        sizes[int(state.stores["favoured"].item())] += state.size - sum(sizes)
        return sizes

    def sample(self, state: State, trials: Trials) -> None:
        self._field_teams(state, trials, shuffled=True, lends_best=self.lends_best)
        publish(state, self._size_names, np.array(self.sizes(state)))

    def learn(self, state: State, trials: Trials) -> None:
        super().learn(state, trials)
        _keep_score(
            state.rng, trials.n, trials.buffer("team", dtype=np.int64), trials.accepted,
            trials.gain, state.generation % self.period == 0,
            state.stores["team_gains"], state.stores["team_costs"], state.stores["favoured"],
        )  # fmt: skip

    @cached_property
    def _size_names(self) -> list[str]:
        return [f"team_{k + 1}" for k in range(len(self.teams))]


@kernel
def _arrange(rng: Array, size: int, shuffled: bool, members: Array, position: Array) -> None:
    for i in range(size):
        members[i] = i
    if shuffled:
        random.shuffle(rng, size, members)
    for i in range(size):
        position[members[i]] = i


@kernel
def _line_up(
    first: int, size: int, trial: int, per_member: int, lends_best: bool, everyone: int,
    order: Array, x: Array, f: Array, position: Array, members: Array, ranked: Array, peers: Array,
    owner: Array, place: Array, parents: Array, parent_f: Array,
) -> None:  # fmt: skip
    """Rank the team that starts at position `first`, and open its trials from `trial` on."""
    filled, benched = first + lends_best, -1
    ranked[first] = order[0]
    for rank in range(everyone):
        if first <= position[order[rank]] < first + size:
            if filled < first + size:
                ranked[filled] = order[rank]
                filled += 1
            else:
                benched = order[rank]
    for i in range(size):
        row = members[first + i]
        parent = members[first + i] = order[0] if row == benched else row
        for t in range(trial + i * per_member, trial + (i + 1) * per_member):
            peers[t, 0], peers[t, 1], peers[t, 2] = first, size, i
            owner[t], place[t], parent_f[t] = row, row, f[parent]
            for j in range(x.shape[1]):
                parents[t, j] = x[parent, j]


@kernel
def _skip_crossover(n: int, strategy: Array, CR: Array) -> None:
    for t in range(n):
        if strategy[t] >= Strategy.TO_RAND:
            CR[t] = 1.0


@kernel
def _keep_score(
    rng: Array, n: int, team: Array, accepted: Array, gain: Array, due: bool,
    gains: Array, costs: Array, favoured: Array,
) -> None:  # fmt: skip
    for t in range(n):
        gains[team[t]] += gain[t] if accepted[t] else 0.0
        costs[team[t]] += 1.0
    if due:
        for k in range(len(gains)):
            gains[k] /= max(costs[k], 1.0)
        favoured[0] = random.pick_extreme(rng, gains, 1.0)
        for k in range(len(gains)):
            gains[k] = costs[k] = 0.0

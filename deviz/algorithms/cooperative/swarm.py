"""CCPSO2's generation (Li & Yao 2012): the swarm is scored, and moves, on one group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Store, setting
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.state import State, Trials
from deviz.engine.steps.cooperative import CooperativeStep, group_number, group_text, points_store
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import direct, kernel

_STARTING, _RESCORING, _FLYING = range(3)


@dataclass(frozen=True)
class CooperativeSwarm(CooperativeStep):
    title = "Co-operative swarm"
    source = "Li & Yao 2012"
    group_sizes = (2, 5, 10, 50, 100, 250)
    formulas = (
        Formula(
            "personal best",
            rule="v = the context, with the group's coordinates from y",
            verdicts=("This is the personal best's score on the new group.",),
        ),
        Formula(
            "particle",
            rule="v = the context, with the group's coordinates from the particle",
            verdicts=("The personal best stays.", "The personal best takes these coordinates."),
        ),
    )
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "next group; regroup after a cycle without gain",
        "mutate": "v ← the context, with a particle's coordinates of the group",
        "cross over": "u ← v, clipped to the box",
        "select": "evaluate u; update the personal bests and the context",
        "learn": "draw each particle around its own or its neighbours' best",
    }

    cauchy_rate: float = setting(
        0.5, "Cauchy rate",
        "The chance that a coordinate is Cauchy around the particle's own best, and not normal "
        "around its neighbours'.", slider=(0, 1),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            "A generation scores the particles on one random group of coordinates, within the best "
            f"point so far. Each coordinate is then Cauchy around the personal best y, with chance "
            f"{self.cauchy_rate:g}, or else normal around the best y of three neighbours on a "
            "ring. A cycle without gain brings new groups, of one of the sizes "
            f"{', '.join(map(str, self.group_sizes))}."
        )

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        scores = np.full((-(-dim // self.group_sizes[0]), size), np.inf)  # of y, by group
        own = {"personal_bests": points_store(size, dim), "scores": Store(scores, high=np.inf)}
        return {**super().stores(size, dim), **own}

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        facts: list[Fact] = [("group", group_text(trials))]
        if trials.strategy[i]:
            facts.append(("y's score", trials.buffer("old_score")[i]))
        return facts

    def vectors(self, before: State, trials: Trials, i: int) -> Mapping[str, Array]:
        return {"context": before.best_x, "y": before.stores["personal_bests"][i]}

    def begin(self, state: State) -> None:
        super().begin(state)
        state.stores["personal_bests"][:] = state.population

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        stores, n = state.stores, trials.n
        stage = stores["stage"]
        state.signals["regrouping"][0] = 0
        if stage.item() == _STARTING:
            stage[0] = _RESCORING if self.resize_if_stuck(state) else _FLYING
            if stage.item() == _RESCORING:
                _shuffle(state.rng, stores["coordinates"])
        group, is_flying = self.enter_group(state, trials), stage.item() == _FLYING
        x, y = stores["points"], stores["personal_bests"]
        scores = stores["scores"][group_number(state) % len(stores["scores"])]
        self.score(state, trials, evaluate, x if is_flying else y, group)
        trials.strategy[:n], trials.success_count = is_flying, 0
        trials.buffer("old_score")[:n] = scores[:n]
        if is_flying:
            trials.success_count = _remember(
                n, group, trials.u, trials.f, y, scores, trials.successes
            )
            _fly(state.rng, self.cauchy_rate, group, scores, y, state.low, state.high, x)
        else:
            scores[:n] = trials.f[:n]
        if self.leave_group(state):
            stage[0] = _STARTING if is_flying else _FLYING


@kernel
def _shuffle(rng: Array, coordinates: Array) -> None:
    random.shuffle(rng, len(coordinates), coordinates)


@direct
@kernel
def _remember(
    n: int, group: Array, u: Array, f: Array, y: Array, scores: Array, successes: Array
) -> int:
    count = 0
    for i in range(n):
        if f[i] < scores[i]:
            scores[i], successes[count] = f[i], i
            count += 1
            for j in group:
                y[i, j] = u[i, j]
    return count


@direct
@kernel
def _fly(
    rng: Array, cauchy_rate: float, group: Array, scores: Array, y: Array, low: Array,
    high: Array, x: Array,
) -> None:  # fmt: skip
    size = len(scores)
    for i in range(size):
        local = i
        for neighbour in ((i + size - 1) % size, (i + 1) % size):
            local = neighbour if scores[neighbour] < scores[local] else local
        for j in group:
            spread, u = abs(y[i, j] - y[local, j]), random.uniform(rng)
            if random.uniform(rng) < cauchy_rate:
                value = y[i, j] + spread * random.cauchy_from(u)
            else:
                value = y[local, j] + spread * random.normal_from(u, random.uniform(rng))
            x[i, j] = min(max(value, low[j]), high[j])

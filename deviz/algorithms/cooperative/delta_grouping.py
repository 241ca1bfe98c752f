"""DECC-DML's generation (Omidvar et al. 2010): DE on coordinates that moved alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Store
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.mutation import CLASSIC, Formula
from deviz.engine.state import CROSSED, REPAIRED, State, Trials
from deviz.engine.steps.cooperative import CooperativeStep, group_text
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import brief_kernel, direct, exact_kernel, kernel

_STARTING, _SCORING, _EVOLVING, _WHOLE = range(4)
_RAND, _TO_BEST, _IN_CONTEXT, _AS_IT_IS = range(4)  # the formulas
_SELECTION = Selection()


@dataclass(frozen=True)
class DeltaGrouping(CooperativeStep):
    title = "Co-operative DE with delta grouping"
    source = "Omidvar et al. 2010"
    group_sizes = (5, 10, 25, 50, 100)
    formulas = (
        CLASSIC["rand/1"],
        Formula("current-to-best/2", ("i", "best", "i", "r1", "r2", "r3", "r4"), "F"),
        Formula(
            "member in context",
            rule="v = the context, with the group's coordinates from the member",
            verdicts=("This is the value that the member's next trial must match.",),
        ),
        Formula(
            "whole member",
            rule="v = the member, with all its own coordinates",
            verdicts=("This ends the cycle. The best point so far is the next context.",),
        ),
    )
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "next group; score the members in the context, or draw F and CR",
        "mutate": "v ← mutant, in the group's coordinates",
        "cross over": "u ← crossover of x and v, wrapped into the box",
        "select": "evaluate u; update the members and the context",
        "learn": "note how far each coordinate moved, to group by it",
    }

    def explain(self) -> str:
        return (
            "Coordinates are grouped by how far they last moved. For each group, one generation "
            "scores the members within the best point so far, and the next is DE: rand/1 or "
            "current-to-best/2, with F = |N(0.5, 0.3)| or |C(0, 1)| and CR = N(0.5, 0.1). A cycle "
            "ends by evaluating the whole members. One without gain brings a new group size: "
            f"{', '.join(map(str, self.group_sizes))}."
        )

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {**super().stores(size, dim), "delta": Store(np.zeros(dim), 0)}

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [] if trials.strategy[i] == _AS_IT_IS else [("group", group_text(trials))]

    def vectors(self, before: State, trials: Trials, i: int) -> Mapping[str, Array]:
        if trials.strategy[i] != _IN_CONTEXT:
            return {}
        return {"context": before.best_x, "member": before.stores["points"][i]}

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        stores, stage = state.stores, state.stores["stage"]
        state.signals["regrouping"][0] = trials.success_count = 0
        if stage.item() == _STARTING:
            self.resize_if_stuck(state)
            order = stores["coordinates"]
            _sort_coordinates(stores["delta"], order)
            trials.keep("delta_order", order)  # rounding may reorder coordinates that barely moved
            stores["coordinates"][:], stage[0] = order.clip(0, state.dim - 1), _SCORING
        if stage.item() == _WHOLE:
            self.score(state, trials, evaluate, stores["points"], np.arange(state.dim))
            trials.strategy[: trials.n], stage[0] = _AS_IT_IS, _STARTING
        elif stage.item() == _EVOLVING:
            self._evolve(state, trials, evaluate, self.enter_group(state, trials))
            stage[0] = _WHOLE if self.leave_group(state) else _SCORING
        else:
            self.score(state, trials, evaluate, stores["points"], self.enter_group(state, trials))
            trials.strategy[: trials.n], stage[0] = _IN_CONTEXT, _EVOLVING

    def _evolve(self, state: State, trials: Trials, evaluate: Evaluator, group: Array) -> None:
        """The members differ only in the group, so a mutant does too."""
        n, parents = trials.n, trials.gather_parents()
        _draw(
            state.rng, n, state.size, state.order.item(0), trials.strategy, trials.donors,
            trials.F, trials.CR,
        )  # fmt: skip
        trials.F_drawn[:], trials.Fw[:], trials.CR_drawn[:] = trials.F, trials.F, trials.CR
        parents[:n] = trials.v[:n] = trials.u[:n] = state.x[:n]
        trials.parent_f[:n], trials.origin[:n] = state.f[:n], 0
        _breed(
            state.rng, n, group, state.x, trials.donors, trials.F, trials.CR,
            state.low, state.high, trials.v, trials.u, trials.origin,
        )  # fmt: skip
        evaluate(trials.u, n, trials.f)
        _SELECTION.select(state, trials)
        _move(n, group, state.x, parents, state.stores["points"], state.stores["delta"])


@direct
@kernel
def _sort_coordinates(delta: Array, order: Array) -> None:
    """Sort the coordinates stably by rising delta. Unlike argsort, it allocates nothing."""
    for j in range(len(delta)):
        place = j
        while place > 0 and delta[int(order[place - 1])] > delta[j]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = j


@direct
@brief_kernel
def _draw(
    rng: Array, n: int, size: int, best: int, strategy: Array, donors: Array, F: Array, CR: Array
) -> None:
    """Donors differ from each other, but one may be the target."""
    for i in range(n):
        r1 = random.index(rng, size)
        r2 = random.index_except(rng, size, (r1,))
        r3 = random.index_except(rng, size, (r1, r2))
        r4 = random.index_except(rng, size, (r1, r2, r3))
        strategy[i] = random.index(rng, 2)
        rows = (
            (r1, r1, r1, r2, r3, r4, r4) if strategy[i] == _RAND else (i, best, i, r1, r2, r3, r4)
        )
        for place in range(7):
            donors[i, place] = rows[place]
        u = random.uniform(rng)
        if random.index(rng, 2):
            F[i] = abs(random.cauchy_from(u))
        else:
            F[i] = abs(0.5 + 0.3 * random.normal_from(u, random.uniform(rng)))
        CR[i] = random.normal_in_unit_range(rng, 0.5, 0.1)


@direct
@exact_kernel
def _breed(
    rng: Array, n: int, group: Array, x: Array, donors: Array, F: Array,
    CR: Array, low: Array, high: Array, v: Array, u: Array, origin: Array,
) -> None:  # fmt: skip
    for i in range(n):
        a, b, c, d, e = donors[i, 0], donors[i, 1], donors[i, 2], donors[i, 3], donors[i, 4]
        crossed = 0
        for j in group:
            third = x[donors[i, 5], j] - x[donors[i, 6], j]
            v[i, j] = x[a, j] + F[i] * (x[b, j] - x[c, j]) + F[i] * (x[d, j] - x[e, j] + third)
            origin[i, j] = random.uniform(rng) < CR[i]
            crossed += origin[i, j]
        if not crossed:
            origin[i, group[random.index(rng, len(group))]] = CROSSED
        for j in group:
            value, width = v[i, j] if origin[i, j] else x[i, j], high[j] - low[j]
            if not low[j] <= value <= high[j]:
                origin[i, j] |= REPAIRED
                bound = high[j] if value > high[j] else low[j]
                back = np.fmod(bound - value, width) if width > 0.0 else 0.0
                value = min(max(bound + back, low[j]), high[j])
            u[i, j] = value


@direct
@kernel
def _move(n: int, group: Array, x: Array, parents: Array, points: Array, delta: Array) -> None:
    for j in group:
        delta[j] = 0.0
    for i in range(n):
        for j in group:
            points[i, j] = x[i, j]
            delta[j] += abs(x[i, j] - parents[i, j]) / n

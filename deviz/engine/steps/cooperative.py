"""What co-operative algorithms share: a few coordinates at a time, scored within the best point.

The algorithm's own points are in the stores. The members are the points that were evaluated last:
the best point so far, which is the context, with one group's coordinates replaced.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Signal, Store
from deviz.engine.state import CROSSED, State, Trials
from deviz.engine.steps import Step, replace_members
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import direct, kernel
from deviz.numerics.ranges import MAX_BOUND

_LISTED = 6


@dataclass(frozen=True)
class CooperativeStep(Step):
    why_no_payoff = "it works on a few coordinates at a time"
    group_sizes: ClassVar[tuple[int, ...]]

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("group_size", "coordinates in a group", "Groups"),
            Signal("regrouping", "new size drawn", "Groups", "tick", (0,)),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "points": points_store(size, dim),
            "coordinates": Store(np.arange(dim, dtype=float), 0, dim - 1),  # cut into the groups
            "group_size": Store(np.ones(1), 1, dim),
            "group": Store(np.zeros(1), 0, dim),  # the one whose turn it is
            "stage": Store(np.zeros(1), 0, len(self.formulas)),
            "best_before": Store(np.full(1, np.inf), high=np.inf),  # when the cycle began
        }

    def begin(self, state: State) -> None:
        state.stores["points"][:] = state.population
        state.stores["best_before"][0] = state.best_f

    def resize_if_stuck(self, state: State) -> bool:
        """At a cycle's start: draw the groups' size, unless the last cycle improved the context."""
        stores = state.stores
        is_stuck = not state.best_f < stores["best_before"].item()
        if is_stuck:
            sizes = [size for size in self.group_sizes if size <= state.dim] or [state.dim]
            stores["group_size"][0] = sizes[int(random.toss(state.rng) * len(sizes))]
        stores["best_before"][0], state.signals["regrouping"][0] = state.best_f, is_stuck
        return is_stuck

    def enter_group(self, state: State, trials: Trials) -> Array:
        """The coordinates whose turn it is."""
        size = state.signals["group_size"][0] = int(state.stores["group_size"].item())
        first = group_number(state) * size
        chosen = state.stores["coordinates"][first : first + size]
        trials.tool = chosen.astype(np.int64)
        return np.asarray(trials.tool)

    def leave_group(self, state: State) -> bool:
        """Whether it was the last."""
        following = (group_number(state) + 1) % group_count(state)
        state.stores["group"][0] = following
        return following == 0

    def score(
        self, state: State, trials: Trials, evaluate: Evaluator, points: Array, group: Array
    ) -> None:
        """Evaluate the group's coordinates of `points` within the context, as the new members."""
        _embed(
            trials.n, state.best_x, points, group, state.low, state.high,
            trials.v, trials.u, trials.origin,
        )  # fmt: skip
        evaluate(trials.u, trials.n, trials.f)
        replace_members(state, trials)


def points_store(size: int, dim: int) -> Store:
    return Store(np.zeros((size, dim)), -MAX_BOUND, MAX_BOUND)


def group_count(state: State) -> int:
    return -(-state.dim // int(state.stores["group_size"].item()))


def group_number(state: State) -> int:
    return int(state.stores["group"].item()) % group_count(state)


def group_text(trials: Trials) -> str:
    """Such as "x3, x7", for the coordinates that `enter_group` gave."""
    names = [f"x{j + 1}" for j in sorted(trials.tool)]
    return ", ".join(names[:_LISTED]) + f" and {len(names) - _LISTED} more" * (len(names) > _LISTED)


@direct
@kernel
def _embed(
    n: int, context: Array, points: Array, group: Array, low: Array, high: Array,
    v: Array, u: Array, origin: Array,
) -> None:  # fmt: skip
    for i in range(n):
        for j in range(len(context)):
            v[i, j], u[i, j], origin[i, j] = context[j], context[j], 0
        for j in group:
            v[i, j] = points[i, j]
            u[i, j], origin[i, j] = min(max(points[i, j], low[j]), high[j]), CROSSED

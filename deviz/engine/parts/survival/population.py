"""How large the population starts, and how it shrinks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from deviz.engine import random
from deviz.engine.part import Part, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import direct, inline, kernel

MAX_SIZE = 100_000


def round_half_up(x: float) -> int:
    return math.floor(x + 0.5)


@dataclass(frozen=True)
class SizeRule:
    """A default initial size, by dimension."""

    text: str
    size: Callable[[int], int] = field(compare=False)


def members(count: int) -> SizeRule:
    return SizeRule(str(count), lambda _: count)


def per_dimension(count: int) -> SizeRule:
    return SizeRule(f"{count} D", lambda dim: count * dim)


@dataclass(frozen=True)
class Population(Part):
    title = "Constant population"
    source = "Storn & Price 1997"

    rule: SizeRule
    pop_size: int | None = setting(
        None,
        "Population size",
        "The number of members at the start.",
        int,
        low=4,
        high=MAX_SIZE,
        at_start=True,
        slider=(4, 1000),
    )

    def explain(self) -> str:
        return f"{self.pop_size or self.rule.text} members throughout."

    def initial_size(self, dim: int, budget: int, minimum: int) -> int:
        if self.pop_size is not None:
            return self.pop_size
        # ln D is 0 at D = 1, and a small budget should still allow some evolution.
        return max(minimum, min(self.rule.size(max(dim, 2)), budget // 2))

    def size_at(self, initial: int, final: int, progress: float) -> int:
        return initial

    def size_after(self, initial: int, final: int, nfev: float, budget: int) -> int:
        """For the schedules that count evaluations, where the share used is not enough."""
        return self.size_at(initial, final, nfev / budget)

    def resize(self, state: State, minimum: int) -> bool:
        """Remove members, if the schedule says so."""
        size = self.size_after(state.initial_size, minimum, state.nfev, state.budget)
        if size >= state.size:
            return False
        self.shrink(state, size)
        return True

    def shrink(self, state: State, size: int) -> None:
        for trait in state.traits.values():
            _close_gaps(state.order, size, trait)
        _drop_worst(state.order, size, state.x, state.f, state.ranked_f, state.ids)
        state.size = size


@dataclass(frozen=True)
class LinearReduction(Population):
    title = "Linear population reduction"
    source = "Tanabe & Fukunaga 2014"

    final_size: int = setting(
        4, "Final size", "The number of members when the budget ends.", low=4, high=MAX_SIZE
    )
    rounds_down: bool = False

    def explain(self) -> str:
        return (
            f"From {self.pop_size or self.rule.text} members to {self.final_size}"
            f"{', rounding down' if self.rounds_down else ''}; the worst leave first."
        )

    @property
    def min_size(self) -> int:
        return self.final_size

    def size_at(self, initial: int, final: int, progress: float) -> int:
        size = initial + (final - initial) * progress
        rounded = int(size if self.rounds_down else size + 0.5)
        return rounded if rounded > final else final  # max() is slow enough to show in a run


def keep_rows(state: State, rows: Array) -> None:
    """Make these rows, in this order, the whole population."""
    size = state.size = len(rows)
    for array in (state.x, state.f, state.ranked_f, state.ids, *state.traits.values()):
        array[:size] = array[rows]
    state.order[:size] = np.argsort(state.f[:size], kind="stable")


@kernel
def scatter_uniformly(rng: Array, low: Array, high: Array, size: int, x: Array) -> None:
    """Row by row, so that runs with one seed share their first members whatever their sizes."""
    for i in range(size):
        for j in range(len(low)):
            x[i, j] = random.between(rng, low[j], high[j])


@inline
def _next_gap(order: Array, size: int, rank: int) -> int:
    """The next rank after `rank` whose member leaves a row below `size` empty."""
    rank += 1
    while order[rank] >= size:
        rank += 1
    return rank


@kernel
def _close_gaps(order: Array, size: int, trait: Array) -> None:
    """Make in `trait` the moves that `_drop_worst` is about to make."""
    gap = size - 1
    for rank in range(size):
        if order[rank] >= size:
            gap = _next_gap(order, size, gap)
            trait[order[gap]] = trait[order[rank]]


@dataclass(frozen=True)
class Restart(Part):
    def consider(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        """Renew members after a generation, if the population is stuck."""
        raise NotImplementedError


@direct
@kernel
def _drop_worst(order: Array, size: int, x: Array, f: Array, ranked_f: Array, ids: Array) -> None:
    """Move the survivors that stand beyond row `size` into the rows of those who leave."""
    gap = size - 1
    for rank in range(size):
        old = order[rank]
        if old >= size:
            gap = _next_gap(order, size, gap)
            new = order[rank] = order[gap]
            f[new], ranked_f[new], ids[new] = f[old], ranked_f[old], ids[old]
            for j in range(x.shape[1]):
                x[new, j] = x[old, j]

"""Population schedules other than the straight line."""

import math
from dataclasses import dataclass

import numpy as np

from deviz.engine.part import setting
from deviz.engine.parts.survival.population import (
    LinearReduction,
    Population,
    keep_rows,
    round_half_up,
)
from deviz.engine.state import State

_PLATEAU = 0.05  # of the budget


@dataclass(frozen=True)
class ParabolicReduction(LinearReduction):
    title = "Parabolic population reduction"
    source = "Meng et al. 2019; Meng et al. 2023, Eq. 18"

    def explain(self) -> str:
        return f"{super().explain()} A parabola leads to N0 / 3 at t = 2/3, and a line from there."

    def size_after(self, initial: int, final: int, nfev: float, budget: int) -> int:
        pivot, at_pivot, nfev = 2 * budget / 3, max(initial / 3, final), max(nfev, initial)
        if nfev < pivot:
            share = (nfev - initial) / (pivot - initial)
            return math.ceil(initial + (at_pivot - initial) * share**2)
        return max(final, int(final + (at_pivot - final) * (budget - nfev) / (budget - pivot)))


@dataclass(frozen=True)
class PlateauReduction(LinearReduction):
    title = "Linear reduction after a plateau"
    source = "Meng & Yang 2021"

    def explain(self) -> str:
        return f"{super().explain()} None leaves until t = {_PLATEAU}."

    def size_after(self, initial: int, final: int, nfev: float, budget: int) -> int:
        start = initial * math.ceil(_PLATEAU * budget / initial)
        if nfev <= start:
            return initial
        return max(
            final, math.ceil(initial + (final - initial) * (nfev - start) / (budget - start))
        )


@dataclass(frozen=True)
class NonlinearReduction(LinearReduction):
    title = "Non-linear population reduction"
    source = "Stanovov et al. 2021"

    def explain(self) -> str:
        return f"{super().explain()} The share that has left is t^(1 − t)."

    def size_at(self, initial: int, final: int, progress: float) -> int:
        return max(final, round_half_up(initial + (final - initial) * progress ** (1 - progress)))


@dataclass(frozen=True)
class Halving(Population):
    title = "Population halving"
    source = "Brest & Maučec 2008"

    stages: int = setting(
        4, "Stages", "Equal shares of the budget, with a halving between them.", low=1, high=20
    )

    def explain(self) -> str:
        return (
            f"{self.pop_size or self.rule.text} members, halved between {self.stages} equal "
            "stages: each of the first half meets one of the second, and the better stays."
        )

    def size_at(self, initial: int, final: int, progress: float) -> int:
        size = initial
        for _ in range(min(int(progress * self.stages), self.stages - 1)):
            size = half if (half := (size + 1) // 2) >= final else size
        return size

    def shrink(self, state: State, size: int) -> None:
        while state.size > size:
            half = max((state.size + 1) // 2, size)
            rows, rivals = np.arange(half), np.arange(half, state.size)
            beaten = np.flatnonzero(state.f[rivals] < state.f[: len(rivals)])
            rows[beaten] = rivals[beaten]
            keep_rows(state, rows)

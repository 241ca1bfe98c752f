"""iCMAES-ILS (Liao & Stützle 2013): CMA-ES and a local search audition for the budget."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from deviz.algorithms.cma_es import local_search
from deviz.algorithms.cma_es.restarting_cma import (
    SAMPLE,
    RestartingCovariance,
    Tolerances,
    affordable,
    count,
    count_store,
)
from deviz.engine.part import Fact, Signal, Store, setting
from deviz.engine.state import State, Trials
from deviz.engine.steps.cooperative import points_store
from deviz.numerics import Array, Evaluator

_CMA_TRIED, _LOCAL_TRIED, _CMA_CHOSEN, _LOCAL_CHOSEN = range(4)
_SIGMA, _GROWTH, _MAX_LAMBDA, _PER_PARENT = 0.6825, 3.245, 200, 1.614


@dataclass(frozen=True)
class CovarianceOrLocalSearch(RestartingCovariance):
    title = "CMA-ES or iterated local search"
    source = "Liao & Stützle 2013"
    effort = 3
    tolerances = Tolerances(values=10**-9.023, bests=10**-10.82, steps=10**-16.26)
    formulas = (SAMPLE, *local_search.FORMULAS)
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "first CMA-ES, then local search, then the better of them",
        "mutate": "v ← a sample of N(m, σ² C), or x with one coordinate moved",
        "cross over": "u ← v, clipped to the box",
        "select": "evaluate u; keep every sample, but only a step that gains",
        "learn": "after λ samples, move m, σ and C; after a vain sweep, halve s",
    }

    audition: float = setting(
        0.15, "Share for each", "The share of the budget in which each method shows its worth.",
        high=0.5, slider=(0, 0.5),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            f"CMA-ES and then a local search each get the share {self.audition:g} of the budget, "
            "and the better gets the rest. CMA-ES has no negative weights, and each restart "
            f"multiplies λ by {_GROWTH:g}, up to {_MAX_LAMBDA}. The local search tries x_j − s and "
            "x_j + s/2 on each coordinate, halves s after a sweep without gain, and jumps after D "
            "sweeps without a record."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            *super().signals(slots),
            Signal("local_step", "local search's s", "Step size", log=True),
            Signal("local", "local search in use", "Schedules", "stage"),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            **super().stores(size, dim),
            **local_search.stores(dim),
            "stage": count_store(_CMA_TRIED, high=_LOCAL_CHOSEN),
            "x0": points_store(1, dim),
            "x0_value": Store(np.zeros(1), high=np.inf),
            "cma_value": Store(np.zeros(1), high=np.inf),
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        if trials.strategy[i]:
            return local_search.facts(trials, i)
        return super().facts(before, trials, i)

    def largest(self, size: int, dim: int) -> int:
        return affordable(size, _MAX_LAMBDA, dim)

    def into_cube(self, samples: Array) -> tuple[Array, Array]:
        clipped = samples.clip(0, 1)
        return clipped, clipped

    def new_optimiser(self, lambda_: int, dim: int) -> Any:
        """For 2μ + 1 samples, the package has the wanted weights. It is told only the μ best."""
        parents = math.floor(lambda_ / _PER_PARENT)
        optimiser = super().new_optimiser(2 * parents + 1, dim)
        optimiser._popsize, optimiser._weights = parents, optimiser._weights[:parents]
        return optimiser

    def begin(self, state: State) -> None:
        stores, best = state.stores, state.order[0]
        stores["x0"][0], stores["x0_value"][0] = state.x[best], state.f[best]
        stores["cma_value"][0] = state.f[best]
        self.start(state, state.x[best], state.initial_size, _SIGMA)

    def observe(self, state: State, values: Array) -> None:
        state.stores["cma_value"][0] = min(state.stores["cma_value"].item(), values.min())

    def restart(self, state: State) -> None:
        largest = self.largest(state.initial_size, state.dim)
        self.start(state, None, min(int(_GROWTH * count(state, "lambda")), largest), _SIGMA)

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        is_local = self._next_stage(state) in (_LOCAL_TRIED, _LOCAL_CHOSEN)
        signals = state.signals
        signals["local"][0], signals["restart"][0] = is_local, 0
        if is_local:
            signals["sigma"][0] = signals["lambda"][0] = math.nan
            signals["local_step"][0] = local_search.search(state, trials, evaluate)
            trials.strategy[: trials.n] += 1
        else:
            signals["local_step"][0] = math.nan
            super().advance(state, trials, evaluate)

    def _next_stage(self, state: State) -> int:
        stores, stage = state.stores, count(state, "stage")
        to_beat = stores["cma_value"].item()
        if stage == _CMA_TRIED and state.progress >= self.audition:
            stage = _LOCAL_TRIED
            local_search.start(state, stores["x0"][0], stores["x0_value"].item(), to_beat)
        if stage == _LOCAL_TRIED and state.progress >= 2 * self.audition:
            point, value = local_search.record(state)
            stage = _LOCAL_CHOSEN if value < to_beat else _CMA_CHOSEN
            if stage == _LOCAL_CHOSEN:
                local_search.start(state, point, value, value)
            else:
                self.start(state, state.best_x, state.initial_size, _SIGMA)
        stores["stage"][0] = stage
        return stage

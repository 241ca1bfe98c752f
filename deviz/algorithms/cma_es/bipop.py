"""NBIPOP-aCMA-ES (Loshchilov 2013): large and small starts compete for the budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.algorithms.cma_es.restarting_cma import (
    SAMPLE,
    RestartingCovariance,
    Tolerances,
    affordable,
    count,
    count_store,
)
from deviz.engine import random
from deviz.engine.part import Signal, Store, setting
from deviz.engine.state import State
from deviz.numerics import Array

_SMALL, _LARGE = 0, 1
_DOUBLINGS = 9
_SHRINKING = 1.6


@dataclass(frozen=True)
class TwoRegimes(RestartingCovariance):
    title = "Active CMA-ES with large and small starts"
    source = "Loshchilov 2013"
    tolerances = Tolerances(values=0, bests=1e-12, steps=0.6e-12)
    formulas = (SAMPLE,)
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "after a start has ended, choose a large or a small one",
        "mutate": "v ← a sample of N(m, σ² C), mirrored into the box",
        "cross over": "u ← v, as there is no crossover",
        "select": "evaluate u; the samples replace all members",
        "learn": "after λ samples, move m, σ and C",
    }

    first_sigma: float = setting(
        0.6, "First σ", "The step size at the first start, as a share of the box's width.",
        low=1e-6, slider=(0.01, 1),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            f"Active CMA-ES starts with λ = NP and σ = {self.first_sigma:g} of the box. Each large "
            f"start doubles λ and divides σ by {_SHRINKING:g}; a small one has the first λ and a σ "
            "up to 100 times smaller. The kind with the better result gets twice the evaluations."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            *super().signals(slots),
            Signal("small_spent", "small starts", "Evaluations by kind"),
            Signal("large_spent", "large starts", "Evaluations by kind"),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            **super().stores(size, dim),
            "starts": count_store(),  # that have ended
            "kind": count_store(_SMALL, high=_LARGE),
            "doublings": count_store(high=_DOUBLINGS),
            "spent": Store(np.zeros(2), 0),  # by kind
            "bests": Store(np.full(2, np.inf), high=np.inf),
        }

    def largest(self, size: int, dim: int) -> int:
        return affordable(size, size << _DOUBLINGS, dim)

    def into_cube(self, samples: Array) -> tuple[Array, Array]:
        """CMA-ES sees no box, but a landscape that is mirrored at every wall."""
        return np.abs(samples - 2 * np.rint(samples / 2)), samples

    def begin(self, state: State) -> None:
        self.start(state, state.best_x, state.initial_size, self.first_sigma)

    def observe(self, state: State, values: Array) -> None:
        spent, bests = state.stores["spent"], state.stores["bests"]
        kind, starts = count(state, "kind"), count(state, "starts")
        spent[kind] += len(values) * (1 if starts else 2)  # the program charges the first twice
        credited = slice(None) if starts < 2 else kind
        bests[credited] = np.minimum(bests[credited], values.min())
        state.signals["small_spent"][0], state.signals["large_spent"][0] = spent

    def restart(self, state: State) -> None:
        stores, size = state.stores, state.initial_size
        (small, large), bests = stores["spent"].tolist(), stores["bests"]
        stores["starts"] += 1
        if small < (0.5 if bests[_LARGE] < bests[_SMALL] else 2) * large:
            stores["kind"][0] = _SMALL
            sigma = self.first_sigma * 100 ** -random.toss(state.rng)
            self.start(state, None, size, sigma, large / (2 * size))
        elif size << (k := count(state, "doublings") + 1) <= self.largest(size, state.dim):
            stores["kind"][0], stores["doublings"][0] = _LARGE, k
            self.start(state, None, size << k, self.first_sigma / _SHRINKING**k)
        else:
            for name, store in self.stores(size, state.dim).items():
                stores[name][:] = store.initial
            self.start(state, None, size, self.first_sigma)

"""Mixing each mutant with its parent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Part, Signal, setting
from deviz.engine.state import CROSSED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


@kernel
def binomial(rng: Array, n: int, x: Array, v: Array, CR: Array, u: Array, origin: Array) -> None:
    dim = x.shape[1]
    for i in range(n):
        random.toss_row(rng, CR[i], origin, i)
        origin[i, random.index(rng, dim)] = CROSSED
    # One long loop is vectorised. Rows of ten are not, and would branch on every coin.
    for k in range(n * dim):
        mutant, parent = v.flat[k], x.flat[k]
        u.flat[k] = mutant if origin.flat[k] else parent


_binomial = direct(binomial)


@kernel
def _exponential(
    rng: Array, n: int, x: Array, v: Array, CR: Array, u: Array, origin: Array
) -> None:
    dim = x.shape[1]
    for i in range(n):
        for j in range(dim):
            u[i, j], origin[i, j] = x[i, j], 0
        j = random.index(rng, dim)
        for _ in range(dim):
            u[i, j], origin[i, j] = v[i, j], CROSSED
            j = j + 1 if j + 1 < dim else 0
            if random.uniform(rng) >= CR[i]:
                break


@kernel
def _none(rng: Array, n: int, x: Array, v: Array, CR: Array, u: Array, origin: Array) -> None:
    for i in range(n):
        for j in range(x.shape[1]):
            u[i, j], origin[i, j] = v[i, j], CROSSED


_KINDS = {
    "bin": (_binomial, "Each coordinate is the mutant's with chance CR, and one always is."),
    "exp": (_exponential, "A run of the mutant's coordinates, which goes on with chance CR."),
    "none": (_none, "The trial is the whole mutant."),
}


@dataclass(frozen=True)
class Crossover(Part):
    title = "Crossover"
    source = "Storn & Price 1997"

    crossover: str = setting(
        "bin", "Crossover", "Binomial, exponential or no crossover.", choices=tuple(_KINDS)
    )

    def explain(self) -> str:
        return _KINDS[self.crossover][1]

    @cached_property
    def mix(self) -> Callable[..., None]:
        return _KINDS[self.crossover][0]

    def cross(self, state: State, trials: Trials) -> None:
        parents = trials.parents(state)
        self.mix(state.rng, trials.n, parents, trials.v, trials.CR, trials.u, trials.origin)


@dataclass(frozen=True)
class AlternatingCrossover(Crossover):
    title = "Exponential or scheduled binomial crossover"
    source = "Stanovov et al. 2021"
    tosses_coin = True

    crossover: str = "bin"

    def explain(self) -> str:
        return (
            "A coin per generation picks exponential crossover with the member's CR, which stops "
            "at the last coordinate, or binomial crossover with the common rate max(0, 2t − 1)."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("binomial_rate", "binomial rate", "Schedules")]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        rate = trials.buffer("binomial_rate")[i]
        kind = "exponential" if np.isnan(rate) else f"binomial, at the common rate {rate:.3g}"
        return [("crossover", kind)]

    def cross(self, state: State, trials: Trials) -> None:
        rate = state.signals["binomial_rate"][0] = max(0.0, 2 * state.progress - 1)
        _alternate(
            state.rng, trials.n, trials.parents(state), trials.v, trials.CR, rate,
            trials.buffer("binomial_rate"), trials.u, trials.origin,
        )  # fmt: skip


@direct
@kernel
def _alternate(
    rng: Array, n: int, x: Array, v: Array, CR: Array, rate: float, rates: Array,
    u: Array, origin: Array,
) -> None:  # fmt: skip
    is_binomial, dim = random.uniform(rng) < 0.5, x.shape[1]
    for i in range(n):
        rates[i] = rate if is_binomial else np.nan
    if is_binomial:
        binomial(rng, n, x, v, rates, u, origin)
        return
    for i in range(n):
        first = last = random.index(rng, dim)
        while last < dim - 1 and random.uniform(rng) < CR[i]:
            last += 1
        for j in range(dim):
            crossed = first <= j <= last
            u[i, j], origin[i, j] = v[i, j] if crossed else x[i, j], crossed

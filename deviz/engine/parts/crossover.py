"""Mixing each mutant with its parent."""

from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Part, setting
from deviz.engine.state import CROSSED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel


@kernel
def _binomial(rng: Array, n: int, x: Array, v: Array, CR: Array, u: Array, origin: Array) -> None:
    dim = x.shape[1]
    for i in range(n):
        start, rate = random.reserve(rng, dim), CR[i]
        for j in range(dim):
            crossed = random.uniform_at(start, j) < rate
            mutant, parent = v[i, j], x[i, j]
            u[i, j] = mutant if crossed else parent
            origin[i, j] = crossed
        forced = random.index(rng, dim)
        u[i, forced], origin[i, forced] = v[i, forced], CROSSED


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

    def cross(self, state: State, trials: Trials) -> None:
        mix = _KINDS[self.crossover][0]
        mix(state.rng, trials.n, state.x, trials.v, trials.CR, trials.u, trials.origin)

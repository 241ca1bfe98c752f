"""What every mutation shares, and the six of classic DE.

Most mutations only pick donors and the factor Fw, and one kernel then forms all the mutants.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from deviz.engine import random
from deviz.engine.part import Part, Value, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


class Formula(NamedTuple):
    """The names in v = x[a] + Fw (x[b] - x[c]) + F (x[d] - x[e]), or a rule that has no donors.

    Two more roles add the term F (x[f] - x[g]).
    """

    name: str
    roles: tuple[str, ...] = ()
    factor: str = ""  # what the formula calls Fw; empty if it has no such term
    rule: str = "v is formed without donors"  # shown in place of the formula if there are no roles
    per_coordinate: bool = False  # Fw differs by coordinate, and is in the buffer "factors"
    verdicts: tuple[str, ...] = ()  # in place of the usual: on a failure and a success, or on both

    @property
    def text(self) -> str:
        if not self.roles:
            return self.rule
        a, b, c, *rest = (f"x_{role}" for role in self.roles)
        first = f" + {self.factor} ({b} − {c})" if self.factor else ""
        others = (f" + F ({d} − {e})" for d, e in zip(rest[::2], rest[1::2], strict=True))
        return f"v = {a}{first}{''.join(others)}"


@dataclass(frozen=True)
class Mutation(Part):
    @property
    def formulas(self) -> Sequence[Formula]:
        raise NotImplementedError

    def pick_donors(self, state: State, trials: Trials) -> None:
        """Fill `donors` and `Fw`, and `strategy` if there are several formulas."""

    def mutate(self, state: State, trials: Trials) -> None:
        """Fill `v`. A mutation with a formula that has no donors does this its own way."""
        _mutate(trials.n, state.x, trials.donors, trials.Fw, trials.F, trials.v)


CLASSIC = {
    formula.name: formula
    for formula in (
        Formula("rand/1", ("r1", "r1", "r1", "r2", "r3"), ""),
        Formula("rand/2", ("r1", "r2", "r3", "r4", "r5"), "F"),
        Formula("best/1", ("best", "best", "best", "r1", "r2"), ""),
        Formula("best/2", ("best", "r1", "r2", "r3", "r4"), "F"),
        Formula("current-to-best/1", ("i", "best", "i", "r1", "r2"), "F"),
        Formula("current-to-rand/1", ("i", "r1", "i", "r2", "r3"), "K"),
    )
}
_ROLES = ("best", "i", "r1", "r2", "r3", "r4", "r5")
_CODES = {name: tuple(map(_ROLES.index, formula.roles)) for name, formula in CLASSIC.items()}


@dataclass(frozen=True)
class ClassicMutation(Mutation):
    title = "Classic mutation"
    source = "Storn & Price 1997"

    strategy: str = setting(
        "rand/1", "Strategy", "The base vector, and how many differences are added to it.",
        choices=tuple(CLASSIC),
    )  # fmt: skip

    def explain(self) -> str:
        return f"{self.strategy}: {self.formulas[0].text}, with distinct random donors."

    @property
    def formulas(self) -> Sequence[Formula]:
        return [CLASSIC[self.strategy]]

    @property
    def min_size(self) -> int:
        return max(4, *_CODES[self.strategy])  # r5 has the code 6, and needs six members

    def implied_settings(self) -> Mapping[str, Value]:
        # Without crossover this strategy is invariant to rotation, which is its point.
        return {"crossover": "none"} if self.strategy == "current-to-rand/1" else {}

    def pick_donors(self, state: State, trials: Trials) -> None:
        factor = CLASSIC[self.strategy].factor
        _pick_classic(
            state.rng, trials.n, state.size, state.order, _CODES[self.strategy],
            factor == "F", factor == "K", trials.F, trials.donors, trials.Fw,
        )  # fmt: skip


@direct
@kernel
def _pick_classic(
    rng: Array, n: int, size: int, order: Array, codes: tuple[int, ...],
    scaled_by_F: bool, scaled_by_K: bool, F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    last = codes[4]
    for i in range(n):
        r1 = random.index_except(rng, size, (i,))
        r2 = random.index_except(rng, size, (i, r1))
        r3 = random.index_except(rng, size, (i, r1, r2)) if last >= 4 else 0
        r4 = random.index_except(rng, size, (i, r1, r2, r3)) if last >= 5 else 0
        r5 = random.index_except(rng, size, (i, r1, r2, r3, r4)) if last >= 6 else 0
        rows = (order[0], i, r1, r2, r3, r4, r5)
        for place in range(5):
            donors[i, place] = rows[codes[place]]
        Fw[i] = random.uniform(rng) if scaled_by_K else F[i] * scaled_by_F


@direct
@kernel
def _mutate(n: int, x: Array, donors: Array, Fw: Array, F: Array, v: Array) -> None:
    for i in range(n):
        a, b, c, d, e = donors[i, 0], donors[i, 1], donors[i, 2], donors[i, 3], donors[i, 4]
        first, second = Fw[i], F[i]
        for j in range(x.shape[1]):
            v[i, j] = x[a, j] + first * (x[b, j] - x[c, j]) + second * (x[d, j] - x[e, j])

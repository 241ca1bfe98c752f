"""MDE-pBX's mutation, towards the best of a random group."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import setting
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import set_donors
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


@dataclass(frozen=True)
class GroupBestMutation(Mutation):
    title = "current-to-gr_best mutation"
    source = "Islam et al. 2012"

    group_share: float = setting(
        0.15, "Group share", "The share of members in the random group whose best is followed.",
        slider=(0.01, 1),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            f"{self.formulas[0].text}, where gbest is the best of a random share "
            f"{self.group_share:g} of the members."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        return [Formula("current-to-gr_best/1", ("i", "gbest", "i", "r1", "r2"), "F")]

    def pick_donors(self, state: State, trials: Trials) -> None:
        group = max(1, int(self.group_share * state.size + 1e-9))
        _pick(
            state.rng, trials.n, state.size, state.order, group, trials.F, trials.donors, trials.Fw
        )


@direct
@kernel
def _pick(
    rng: Array, n: int, size: int, order: Array, group: int, F: Array, donors: Array, Fw: Array
) -> None:
    for i in range(n):
        rank = 0  # the first that Knuth's selection sampling would take into the group
        while random.index(rng, size - rank) >= group:
            rank += 1
        best = order[rank]
        r1 = random.index_except(rng, size, (i, best))
        set_donors(donors, i, best, r1, random.index_except(rng, size, (i, best, r1)))
        Fw[i] = F[i]

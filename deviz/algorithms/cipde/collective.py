"""CIPDE's mutation, towards a blend of the best members."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Fact
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


@dataclass(frozen=True)
class CollectiveMutation(Mutation):
    title = "Collective mutation"
    source = "Zheng et al. 2017"
    offers = ("blend",)

    def explain(self) -> str:
        return (
            f"{self.formulas[0].text}, where c blends the m best members with weights that fall "
            "linearly, and m is uniform up to the target's rank."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        return [Formula("current-to-ci_mbest/1", rule="v = x_i + F (c − x_i) + F (x_r1 − x_r2)")]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        m, (r1, r2) = trials.buffer("blended", dtype=int)[i], before.ids[trials.donors[i, 3:5]] + 1
        blend = f"a blend of the {m} best members" if m > 1 else "the best member"
        return [("c", blend), ("r1", f"member {r1}"), ("r2", f"member {r2}")]

    def vectors(self, before: State, trials: Trials, i: int) -> Mapping[str, Array]:
        r1, r2 = before.x[trials.donors[i, 3:5]]
        blends, counts = blends_of(before, trials)
        return {"c": blends[counts[i] - 1], "r1": r1, "r2": r2}

    def mutate(self, state: State, trials: Trials) -> None:
        blends, counts = blends_of(state, trials)
        _blend(state.size, state.order, state.x, trials.extent[0], blends)
        _mutate(
            state.rng, trials.n, state.size, state.order, state.x, blends, counts,
            trials.donors, trials.F, trials.v,
        )  # fmt: skip


def blends_of(state: State, trials: Trials) -> tuple[Array, Array]:
    """Row m - 1 of the first blends the m best members. The second has each trial's m."""
    return trials.buffer("blends", state.dim), trials.buffer("blended", dtype=int)


@direct
@kernel
def _blend(size: int, order: Array, x: Array, mean: Array, blends: Array) -> None:
    """The k-th best weighs 2 (m - k + 1) / (m (m + 1)), which makes a mean of running means."""
    for j in range(len(mean)):
        mean[j] = blends[0, j] = x[order[0], j]
    for m in range(2, size + 1):
        row, plain, weighted = order[m - 1], 1.0 / m, 2.0 / (m + 1)
        for j in range(len(mean)):
            mean[j] += plain * (x[row, j] - mean[j])
            blends[m - 1, j] = blends[m - 2, j] + weighted * (mean[j] - blends[m - 2, j])


@direct
@kernel
def _mutate(
    rng: Array, n: int, size: int, order: Array, x: Array, blends: Array, counts: Array,
    donors: Array, F: Array, v: Array,
) -> None:  # fmt: skip
    for rank in range(size):
        i = order[rank]
        if i >= n:  # the last generation may leave members out
            continue
        m = counts[i] = 1 + random.index(rng, rank + 1)
        r1 = donors[i, 3] = random.index_except(rng, size, (i,))
        r2 = donors[i, 4] = random.index_except(rng, size, (i, r1))
        for j in range(x.shape[1]):
            v[i, j] = x[i, j] + F[i] * (blends[m - 1, j] - x[i, j] + x[r1, j] - x[r2, j])

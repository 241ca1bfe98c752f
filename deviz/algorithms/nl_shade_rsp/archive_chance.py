"""NL-SHADE-RSP's mutation, which learns how often to take a donor from the archive."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Signal
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation, pick_pbest, set_donors
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct

_EVEN, _LEAST = 0.5, 0.1


@dataclass(frozen=True)
class ArchiveChanceMutation(Mutation):
    title = "current-to-pbest with a learnt use of the archive"
    source = "Stanovov et al. 2021"

    def explain(self) -> str:
        return (
            f"{self.formulas[0].text}, with distinct donors. r2 is from the archive with a chance "
            "that follows the gains made so, and otherwise a member weighted by exp(−rank / NP)."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        return PBestMutation().formulas

    @property
    def needs(self) -> Sequence[str]:
        return ("greed",)

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("p_archive", "chance of the archive", "Archive use", initial=(_EVEN,))]

    def pick_donors(self, state: State, trials: Trials) -> None:
        low, high = trials.pool
        _pick(
            state.rng, trials.n, state.size, state.order, low, high, state.initial_size,
            state.archive_size, state.signals["p_archive"].item(),
            trials.F, trials.donors, trials.Fw,
        )  # fmt: skip

    def learn(self, state: State, trials: Trials) -> None:
        state.signals["p_archive"][0] = _archive_chance(
            trials.n, state.size, trials.accepted, trials.donors, trials.gain, trials.f
        )


@direct
@brief_kernel
def _pick(
    rng: Array, n: int, size: int, order: Array, low: float, high: float, archive_start: int,
    archive_size: int, chance: float, F: Array, donors: Array, Fw: Array,
) -> None:  # fmt: skip
    for i in range(n):
        pbest = pick_pbest(rng, size, order, low, high, i)
        r1 = r2 = random.index_except(rng, size, (i, pbest))
        if archive_size and random.uniform(rng) < chance:
            r2 = archive_start + random.index(rng, archive_size)
        while r2 in (i, pbest, r1):  # ends soon: even among four, one draw in six is free
            r2 = order[random.decaying_index(rng, size, 1.0)]
        set_donors(donors, i, pbest, r1, r2)
        Fw[i] = F[i]


@direct
@brief_kernel
def _archive_chance(
    n: int, size: int, accepted: Array, donors: Array, gain: Array, f_u: Array
) -> float:
    used, with_archive, without = 0, 0.0, 0.0
    for i in range(n):
        if accepted[i]:
            relative = gain[i] / max(abs(f_u[i] + gain[i]), 1e-300)
            if donors[i, 4] >= size:
                used, with_archive = used + 1, with_archive + relative
            else:
                without += relative
    alpha, beta = with_archive / used, without / max(1, size - used)
    share = alpha / (alpha + beta)
    # NaN, from no use of the archive or from infinite gains, fails the test too.
    return min(max(share, _LEAST), 1.0 - _LEAST) if alpha > 0.0 and share >= 0.0 else _EVEN

"""A stuck member of CIPDE takes from the blend the coordinates that crossover left to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from deviz.algorithms.cipde.collective import blends_of
from deviz.engine.part import Fact, Signal, setting
from deviz.engine.parts.variation.perturbation import Perturbation, inherit
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct, kernel


@dataclass(frozen=True)
class BlendInheritance(Perturbation):
    title = "Inheritance from the blend when stuck"
    source = "Zheng et al. 2017"

    repair_perturbed: bool = False
    patience: int = setting(
        90, "Patience T", "After more failures in a row, a member inherits from the blend c.",
        low=1, high=10**6, slider=(1, 300),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            f"After over {self.patience} failures in a row, the coordinates that are not the "
            "mutant's come from the blend c, and not from the parent."
        )

    @property
    def needs(self) -> Sequence[str]:
        return "blend", "pairs"

    def traits(self) -> Mapping[str, float]:
        return {"rejections": 0}

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("stuck", "share of members past their patience", "Stuck members")]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        count = int(before.traits["rejections"][i])
        return [
            ("failures in a row", f"{count}" + ", so it inherits from c" * (count > self.patience))
        ]

    def perturb(self, state: State, trials: Trials) -> None:
        blends, counts = blends_of(state, trials)
        stuck = _from_blend(
            trials.n, self.patience, state.traits["rejections"], blends, counts,
            state.low, state.high, trials.u, trials.origin,
        )  # fmt: skip
        state.signals["stuck"][0] = stuck / trials.n

    def learn(self, state: State, trials: Trials) -> None:
        _count_rejections(trials.n, trials.accepted, state.traits["rejections"])


@direct
@kernel
def _from_blend(
    n: int, patience: int, rejections: Array, blends: Array, counts: Array, low: Array,
    high: Array, u: Array, origin: Array,
) -> int:  # fmt: skip
    stuck = 0
    for i in range(n):
        if rejections[i] > patience:
            stuck += 1
            for j in range(len(low)):  # rounding may have taken the blend out of the box
                inherit(i, j, min(max(blends[counts[i] - 1, j], low[j]), high[j]), u, origin)
    return stuck


@direct
@brief_kernel
def _count_rejections(n: int, accepted: Array, rejections: Array) -> None:
    for i in range(n):
        rejections[i] = 0.0 if accepted[i] else rejections[i] + 1.0

"""Noise on the coordinates that a trial inherits from its parent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from deviz.engine import random
from deviz.engine.part import Part, Signal, setting
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.state import PERTURBED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, inline, kernel

_MIDPOINT_REPAIR = Repair("midpoint")
_SCALE_PER_WIDTH = 0.1 / 200  # the paper's 0.1, on a box from -100 to 100


def repair_setting() -> Any:
    """The setting of every part that can move a trial after its repair."""
    return setting(
        True,
        "Repair perturbed",
        "Keep perturbed coordinates in the box. The papers' tables were made without this, "
        "and some of their best points lie outside.",
    )


@dataclass(frozen=True)
class Perturbation(Part):
    tosses_coin = True

    repair_perturbed: bool = repair_setting()

    def perturb(self, state: State, trials: Trials) -> None:
        if self._add_noise(state, trials) and self.repair_perturbed:
            _MIDPOINT_REPAIR.apply(state, trials, PERTURBED)

    def _add_noise(self, state: State, trials: Trials) -> bool:
        """Whether any trial was changed."""
        raise NotImplementedError

    @property
    def _repair_text(self) -> str:
        return "then midpoint repair" if self.repair_perturbed else "which may leave the box"


@dataclass(frozen=True)
class StablePerturbation(Perturbation):
    title = "Cauchy perturbation"
    source = "Choi & Ahn 2021, Eqs. 16-17 and 21"

    pj: float = setting(
        0.2, "Jumping rate pj", "The chance that a trial is perturbed.", slider=(0, 1)
    )
    alpha: float = setting(
        1.0, "Stability α", "1 is Cauchy and 2 is normal; less has heavier tails.", low=0.1, high=2
    )

    def explain(self) -> str:
        noise = "Cauchy" if self.alpha == 1 else f"{self.alpha:g}-stable"
        return (
            f"With chance {self.pj:g}, a trial's inherited coordinates get {noise} noise, "
            f"{self._repair_text}."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("perturbed", "share of trials perturbed", "Perturbation"),
            Signal("perturbed_successes", "share of successes perturbed", "Perturbation"),
        ]

    def _add_noise(self, state: State, trials: Trials) -> bool:
        count = _jump(
            state.rng, trials.n, self.pj, self.alpha, state.low, state.high, trials.u, trials.origin
        )
        state.signals["perturbed"][0] = count / trials.n
        return count > 0

    def learn(self, state: State, trials: Trials) -> None:
        share = _perturbed_share(trials.success_count, trials.successes, trials.origin)
        state.signals["perturbed_successes"][0] = share


@dataclass(frozen=True)
class SpreadPerturbation(Perturbation):
    title = "Perturbation by the best point's spread"
    source = "Meng et al. 2023, Eq. 31"

    tau: float = setting(
        0.05, "Perturbation rate τ", "The chance that a generation is perturbed.", slider=(0, 1)
    )

    def explain(self) -> str:
        return (
            f"With chance {self.tau:g} per generation, all inherited coordinates rise by up to the "
            f"standard deviation of the best point's coordinates, {self._repair_text}."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("perturbation", "perturbed generation", "Restart", "tick", (0,))]

    def _add_noise(self, state: State, trials: Trials) -> bool:
        done = _push(
            state.rng, trials.n, self.tau, state.generation, state.best_x, trials.u, trials.origin
        )
        state.signals["perturbation"][0] = done
        return done


@direct
@kernel
def _jump(
    rng: Array, n: int, pj: float, alpha: float, low: Array, high: Array, u: Array, origin: Array
) -> int:
    count = 0
    for i in range(n):
        if random.uniform(rng) >= pj:
            continue
        changed = False
        for j in range(len(low)):
            if origin[i, j] == 0 and low[j] < high[j]:
                u[i, j] += _SCALE_PER_WIDTH * (high[j] - low[j]) * random.stable(rng, alpha)
                origin[i, j], changed = PERTURBED, True
        count += changed
    return count


@direct
@kernel
def _perturbed_share(count: int, successes: Array, origin: Array) -> float:
    """NaN if there is no success."""
    perturbed = 0.0
    for s in range(count):
        seen = 0
        for j in range(origin.shape[1]):
            seen |= origin[successes[s], j]
        perturbed += (seen & PERTURBED) != 0
    return perturbed / count


@direct
@kernel
def _push(
    rng: Array, n: int, tau: float, generation: int, best_x: Array, u: Array, origin: Array
) -> bool:
    dim = len(best_x)
    if random.uniform(rng) >= tau or dim == 1:
        return False
    mean = squares = 0.0
    for j in range(dim):
        mean += best_x[j] / dim
    for j in range(dim):
        squares += (best_x[j] - mean) ** 2
    student_density = 1.0 / (math.pi * (1.0 + float(generation) ** 2))  # one degree of freedom
    reach = math.sqrt(squares / (dim - 1)) * (1.0 + student_density)
    for i in range(n):
        for j in range(dim):
            if origin[i, j] == 0:
                u[i, j] += random.uniform(rng) * reach
                origin[i, j] = PERTURBED
    return True


@inline
def inherit(i: int, j: int, value: float, u: Array, origin: Array) -> None:
    is_parents = origin[i, j] == 0
    u[i, j] = value if is_parents else u[i, j]
    origin[i, j] = PERTURBED if is_parents else origin[i, j]

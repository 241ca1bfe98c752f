"""EnMODE's success history, which has a slot per first member and draws CR as it draws F."""

from dataclasses import dataclass, replace
from typing import Self

from deviz.engine import random
from deviz.engine.part import setting
from deviz.engine.parts.parameters.control import SPREAD, SuccessHistory, unit_centre
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct

SIZE_TEXT = "200, 150 or 80"


def first_size(dim: int) -> int:
    return 200 if dim <= 30 else 150 if dim <= 50 else 80


@dataclass(frozen=True)
class CauchyHistory(SuccessHistory):
    title = "Success history with Cauchy F and CR"
    source = "Sallam et al. 2020"

    memory_size: int = setting(
        None, "Memory size H", f"Slots in each memory. On auto, {SIZE_TEXT}, by dimension.", int,
        low=1, high=1000, at_start=True,
    )  # fmt: skip
    spread_CR: float = setting(
        SPREAD, "Spread of CR", "The scale of the Cauchy distribution of CR.", low=0.001
    )

    def explain(self) -> str:
        return (
            f"F and CR are both Cauchy, with the scales {self.spread_F:g} and {self.spread_CR:g}, "
            f"around one of {self.memory_size or SIZE_TEXT} slots; the memories start at "
            f"{self.initial_F:g} and {self.initial_CR:g}."
        )

    def sized(self, dim: int) -> Self:
        return replace(self, memory_size=self.memory_size or first_size(dim))

    def sample(self, state: State, trials: Trials) -> None:
        _draw(
            state.rng, trials.n, state.signals["M_F"], state.signals["M_CR"], self.spread_F,
            self.spread_CR, trials.slot, trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip


@direct
@brief_kernel
def _draw(
    rng: Array, n: int, M_F: Array, M_CR: Array, spread_F: float, spread_CR: float, slot: Array,
    F: Array, CR: Array,
) -> None:  # fmt: skip
    for i in range(n):
        h = slot[i] = random.index(rng, min(len(M_F), len(M_CR)))
        F[i] = random.cauchy_above(rng, unit_centre(M_F[h]), spread_F, 0.0)
        value = random.cauchy_above(rng, unit_centre(M_CR[h]), spread_CR, 0.0)
        CR[i] = 0.0 if M_CR[h] < 0.0 else value

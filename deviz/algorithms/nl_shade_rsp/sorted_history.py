"""NL-SHADE-RSP's success history, which hands out the CR by rank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from deviz.engine.part import Fact, setting
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_MAX_SLOTS = 1000


@dataclass(frozen=True)
class SortedHistory(SuccessHistory):
    title = "Success history with CR by rank"
    source = "Stanovov et al. 2021"

    memory_size: int = 1  # set by `sized`
    slots_per_dim: int = setting(
        20, "Slots per dimension", f"Each memory has this many times D slots, up to {_MAX_SLOTS}.",
        low=1, high=_MAX_SLOTS, at_start=True, slider=(1, 50),
    )  # fmt: skip

    def explain(self) -> str:
        return (
            f"F is Cauchy and CR normal around one of {self.slots_per_dim} D slots; the memories "
            f"start at {self.initial_F:g} and {self.initial_CR:g}. The CR drawn are then handed "
            "out by rank, the smallest to the best member."
        )

    def sized(self, dim: int) -> Self:
        return replace(self, memory_size=min(self.slots_per_dim * max(dim, 2), _MAX_SLOTS))

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("CR from", "all slots' draws, by rank")]

    def sample(self, state: State, trials: Trials) -> None:
        super().sample(state, trials)
        ascending = trials.CR[: trials.n]  # free until the limits fill it
        ascending[:] = trials.CR_drawn[: trials.n]
        ascending.sort()
        _hand_out(state.size, state.order, ascending, trials.CR_drawn)


@direct
@kernel
def _hand_out(size: int, order: Array, ascending: Array, CR: Array) -> None:
    given = 0
    for rank in range(size):
        if order[rank] < len(ascending):  # the last generation may leave members out
            CR[order[rank]] = ascending[given]
            given += 1

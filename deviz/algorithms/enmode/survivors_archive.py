"""EnMODE's archive, which takes the parents that were not beaten."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import setting
from deviz.engine.parts.survival.archive import MAX_RATE, Archive
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, inline, kernel


@dataclass(frozen=True)
class SurvivorsArchive(Archive):
    title = "Archive of unbeaten parents"
    source = "Sallam et al. 2020"

    archive_rate: float = setting(
        2.0, "Archive rate", "The archive's capacity per first member; 0 turns it off.",
        high=MAX_RATE, slider=(0, 5),
    )  # fmt: skip
    archived: str = "parent"

    @property
    def entries(self) -> str:
        return "parents whose trials failed"

    def explain(self) -> str:
        return (
            f"Holds up to {self.archive_rate:g} N0 distinct {self.entries}; random ones make room."
        )

    @property
    def needs(self) -> Sequence[str]:
        return ("pairs",)

    def store(self, state: State, trials: Trials) -> None:
        state.archive_size = _store(
            state.rng, trials.n, trials.accepted, state.x, state.initial_size, state.archive_size,
            self.capacity(state.initial_size),
        )  # fmt: skip

    def trim(self, state: State) -> None:
        """Cut the archive if a branch has lowered the rate. It ignores the population's size."""
        state.archive_size = min(state.archive_size, self.capacity(state.initial_size))


@inline
def _is_among(x: Array, i: int, start: int, size: int) -> bool:
    for row in range(start, start + size):
        j = 0
        while j < x.shape[1] and x[row, j] == x[i, j]:
            j += 1
        if j == x.shape[1]:
            return True
    return False


@direct
@kernel
def _store(
    rng: Array, n: int, accepted: Array, x: Array, start: int, size: int, capacity: int
) -> int:
    """Reservoir sampling, which equals adding all and then thinning."""
    offered = size
    for i in range(n):
        if accepted[i] or _is_among(x, i, start, min(offered, capacity)):
            continue
        entry = offered if offered < capacity else random.index(rng, offered + 1)
        offered += 1
        if entry < capacity:
            for j in range(x.shape[1]):
                x[start + entry, j] = x[i, j]
    return min(offered, capacity)

"""The archive of beaten parents, which widens the choice of difference vectors."""

from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Part, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel


@dataclass(frozen=True)
class Archive(Part):
    title = "Archive"
    source = "Zhang & Sanderson 2009"

    archive_rate: float = setting(
        1.0, "Archive rate", "The archive's capacity per member; 0 turns it off.", high=10
    )

    def explain(self) -> str:
        return f"Holds up to {self.archive_rate:g} NP beaten parents; random ones make room."

    def capacity(self, size: int) -> int:
        return int(self.archive_rate * size + 1e-9)  # 1.4 * 45 is just under 63 in floats

    def store(self, state: State, trials: Trials) -> None:
        state.archive_size = _store(
            state.rng, trials.success_count, trials.successes, trials.displaced,
            state.x, state.initial_size, state.archive_size, self.capacity(state.size),
        )  # fmt: skip

    def trim(self, state: State) -> None:
        capacity = self.capacity(state.size)
        if state.archive_size > capacity:
            _trim(state.rng, state.x, state.initial_size, state.archive_size, capacity)
            state.archive_size = capacity


@kernel
def _store(
    rng: Array, count: int, successes: Array, parents: Array,
    x: Array, start: int, size: int, capacity: int,
) -> int:  # fmt: skip
    for s in range(count if capacity else 0):
        row = start + (size if size < capacity else random.index(rng, size))
        size = min(size + 1, capacity)
        parent = successes[s]
        for j in range(x.shape[1]):
            x[row, j] = parents[parent, j]
    return size


@kernel
def _trim(rng: Array, x: Array, start: int, size: int, capacity: int) -> None:
    for remaining in range(size, capacity, -1):
        row = start + random.index(rng, remaining)
        for j in range(x.shape[1]):
            x[row, j] = x[start + remaining - 1, j]

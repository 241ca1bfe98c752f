"""The archive of beaten parents, which widens the choice of difference vectors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from deviz.engine import random
from deviz.engine.part import Part, Store, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, inline, kernel

MAX_RATE = 10


@dataclass(frozen=True)
class Archive(Part):
    title = "Archive"
    source = "Zhang & Sanderson 2009"

    archive_rate: float = setting(
        1.0,
        "Archive rate",
        "The archive's capacity per member; 0 turns it off.",
        high=MAX_RATE,
        slider=(0, 5),
    )
    archived: str = setting(
        "parent", "Archived point",
        "What a success adds: the beaten parent, or the trial, as L-SHADE 1.0.0 does by mistake.",
        choices=("parent", "trial"),
    )  # fmt: skip
    trims_tail: bool = False  # as the C++ programs do when the population shrinks

    @property
    def entries(self) -> str:
        return "beaten parents" if self.archived == "parent" else "successful trials"

    def explain(self) -> str:
        tail = ", and the last ones leave as it shrinks" * self.trims_tail
        return f"Holds up to {self.archive_rate:g} NP {self.entries}; random ones make room{tail}."

    def capacity(self, size: int) -> int:
        return int(self.archive_rate * size + 1e-9)  # 1.4 * 45 is just under 63 in floats

    def can_hold(self, held: int, size: int, initial_size: int) -> bool:
        """Whether a run can go on with so many entries, which a branch may first have to trim."""
        return held <= MAX_RATE * initial_size

    def store(self, state: State, trials: Trials) -> None:
        if trials.success_count:
            state.archive_size = _store_parents(
                state.rng, trials.success_count, trials.successes,
                trials.displaced if self.archived == "parent" else trials.u,
                state.x, state.initial_size, state.archive_size, self.capacity(state.size),
            )  # fmt: skip

    def trim(self, state: State) -> None:
        capacity = self.capacity(state.size)
        if state.archive_size > capacity:
            if not self.trims_tail:
                _trim(state.rng, state.x, state.initial_size, state.archive_size, capacity)
            state.archive_size = capacity


@dataclass(frozen=True)
class ExpiringArchive(Archive):
    title = "Archive with time stamps"
    source = "Meng et al. 2018"

    archived: str = "parent"
    lifetime: int = setting(
        70, "Archive lifetime", "The generations for which an entry may stay.", low=1, high=10**6
    )

    def explain(self) -> str:
        return f"{super().explain()} An entry leaves after {self.lifetime} generations."

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {"archive_ages": Store(np.zeros(MAX_RATE * size), 0)}  # a branch may raise the rate

    def store(self, state: State, trials: Trials) -> None:
        state.archive_size = _age_and_store(
            state.rng, trials.success_count, trials.successes, trials.displaced, self.lifetime,
            state.x[state.initial_size :], state.stores["archive_ages"], state.archive_size,
            self.capacity(state.size),
        )  # fmt: skip

    def trim(self, state: State) -> None:
        state.archive_size = _trim_aged(
            state.rng, state.x[state.initial_size :], state.stores["archive_ages"],
            state.archive_size, self.capacity(state.size),
        )  # fmt: skip


@dataclass(frozen=True)
class HistoryArchive(Archive):
    title = "Archive of past populations"
    source = "Meng & Yang 2021"

    archived: str = "parent"

    def explain(self) -> str:
        return (
            "Every parent joins, beaten or not, and random entries leave until "
            f"{self.archive_rate:g} NP remain."
        )

    @property
    def needs(self) -> Sequence[str]:
        return ("pairs",)

    def store(self, state: State, trials: Trials) -> None:
        state.archive_size = _store_all(
            state.rng, trials.n, trials.accepted, trials.displaced,
            state.x, state.initial_size, state.archive_size, self.capacity(state.size),
        )  # fmt: skip


@kernel
def store_parents(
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


_store_parents = direct(store_parents)


@direct
@kernel
def _trim(rng: Array, x: Array, start: int, size: int, capacity: int) -> None:
    for remaining in range(size, capacity, -1):
        row = start + random.index(rng, remaining)
        for j in range(x.shape[1]):
            x[row, j] = x[start + remaining - 1, j]


@inline
def _move(entries: Array, ages: Array, old: int, new: int) -> None:
    ages[new] = ages[old]
    for j in range(entries.shape[1]):
        entries[new, j] = entries[old, j]


@kernel
def _age_and_store(
    rng: Array, count: int, successes: Array, parents: Array, lifetime: int,
    entries: Array, ages: Array, size: int, capacity: int,
) -> int:  # fmt: skip
    for row in range(size - 1, -1, -1):
        ages[row] += 1.0
        if ages[row] > lifetime:
            size -= 1
            _move(entries, ages, size, row)
    for s in range(count if capacity else 0):
        row = size if size < capacity else random.index(rng, size)
        size, ages[row] = min(size + 1, capacity), 0.0
        for j in range(entries.shape[1]):
            entries[row, j] = parents[successes[s], j]
    return size


@kernel
def _trim_aged(rng: Array, entries: Array, ages: Array, size: int, capacity: int) -> int:
    for remaining in range(size, capacity, -1):
        _move(entries, ages, remaining - 1, random.index(rng, remaining))
    return min(size, capacity)


@kernel
def _store_all(
    rng: Array, n: int, accepted: Array, displaced: Array,
    x: Array, start: int, size: int, capacity: int,
) -> int:  # fmt: skip
    """Reservoir sampling, which equals adding all and then thinning, without the extra rows."""
    for i in range(n):
        entry = size + i if size + i < capacity else random.index(rng, size + i + 1)
        if entry < capacity:
            for j in range(x.shape[1]):
                x[start + entry, j] = displaced[i, j] if accepted[i] else x[i, j]
    return min(size + n, capacity)

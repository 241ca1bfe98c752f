"""Whole states, kept often enough that any generation is quick to replay."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from deviz.engine.loop import equip
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Array

MAX_BYTES = 400 * 2**20
MAX_COUNT = 1000
# Replay's work is counted in coordinates, of about 4 ns each, with these overheads.
_PER_EVALUATION, _PER_GENERATION = 20, 6000
_FIRST_SPACING = 5_000_000
# On another processor, replay's rounding errors grow each time that the members are replaced:
# at most by about the root of 1 + 4 F^2, for rand/2. So many times leave them far below 1e-6.
_FIRST_TURNOVERS = 16


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """A state without its unused rows."""

    generation: int
    nfev: int
    arrays: dict[str, Array]

    @classmethod
    def of(cls, state: State) -> "Checkpoint":
        size = state.size
        arrays = {
            "x": state.population,
            "archive": state.archive,
            "f": state.f[:size],
            "ids": state.ids[:size],
            "order": state.order[:size],
            "rng": state.rng,
            "best_x": state.best_x,
            "best_f": np.array([state.best_f]),
            **{f"signal.{name}": values for name, values in state.signals.items()},
            **{f"trait.{name}": values[:size] for name, values in state.traits.items()},
            **{f"store.{name}": values for name, values in state.stores.items()},
        }
        return cls(state.generation, state.nfev, {name: a.copy() for name, a in arrays.items()})

    def state(self, bounds: Array, budget: int, initial_size: int, recipe: Recipe | None) -> State:
        """The state again: ready to go on under `recipe`, or with None just as it was."""
        arrays = self.arrays
        size, held = len(arrays["f"]), len(arrays["archive"])
        rows = recipe.archive.capacity(initial_size) if recipe and recipe.archive else 0
        state = State.blank(bounds, budget, initial_size, max(rows, held), seed=0)
        state.size, state.archive_size = size, held
        state.generation, state.nfev = self.generation, self.nfev
        state.population[:], state.archive[:] = arrays["x"], arrays["archive"]
        state.f[:size] = state.ranked_f[:size] = arrays["f"]
        state.ids[:size], state.order[:size] = arrays["ids"], arrays["order"]
        state.rng[:], state.best_x[:] = arrays["rng"], arrays["best_x"]
        state.best_f = float(arrays["best_f"][0])
        if recipe:
            equip(state, recipe)
        for key, values in arrays.items():
            kind, _, name = key.partition(".")
            if kind == "signal" and (name in state.signals or not recipe):
                state.signals[name] = values.copy()
            elif kind == "trait" and (name in state.traits or not recipe):
                state.traits.setdefault(name, np.zeros(initial_size))[:size] = values
            elif kind == "store" and (name in state.stores or not recipe):
                state.stores[name] = values.copy()
        if recipe and recipe.archive:  # a branch may have a smaller archive, or none
            recipe.archive.trim(state)
        elif recipe:
            state.archive_size = 0
        return state

    @cached_property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self.arrays.values())

    def equals(self, other: "Checkpoint") -> bool:
        return self.nfev == other.nfev and all(
            np.array_equal(array, other.arrays.get(name, ()), equal_nan=True)
            for name, array in self.arrays.items()
        )


class Checkpoints:
    """One thread adds, and others may read: the list is replaced, never changed."""

    def __init__(self, kept: list[Checkpoint] | None = None) -> None:
        self.kept = kept or []
        self._spacing, self._turnovers = _FIRST_SPACING, _FIRST_TURNOVERS

    def due(self, state: State, effort: int = 1, turnovers: float = 0.0) -> bool:
        """`effort` is the most that any part in use has.

        `turnovers` counts the trials accepted since the last checkpoint, in populations.
        """
        if not self.kept or turnovers >= self._turnovers:
            return True
        last = self.kept[-1]
        work = (state.nfev - last.nfev) * (state.dim + _PER_EVALUATION)
        work += (state.generation - last.generation) * _PER_GENERATION
        return effort * work >= self._spacing

    def add(self, state: State, needed: set[int]) -> None:
        """Past the limits every other one goes, except for the generations in `needed`."""
        kept = [each for each in self.kept if each.generation < state.generation]
        newest = Checkpoint.of(state)
        if len(kept) >= MAX_COUNT or sum(each.nbytes for each in kept) + newest.nbytes > MAX_BYTES:
            kept = [each for k, each in enumerate(kept) if k % 2 == 0 or each.generation in needed]
            self._spacing, self._turnovers = 2 * self._spacing, 2 * self._turnovers
        self.kept = [*kept, newest]

    def around(self, generation: int) -> tuple[Checkpoint, Checkpoint | None]:
        """The last at or before `generation`, and the one after that."""
        kept = self.kept
        index = bisect_right(kept, generation, key=lambda each: each.generation)
        return kept[index - 1], kept[index] if index < len(kept) else None

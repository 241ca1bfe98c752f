"""What a run carries from one generation to the next, and what one generation works on."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from deviz.engine.random import new_stream
from deviz.numerics import Array

# Bits of Trials.origin. A coordinate with none of them is the parent's.
CROSSED, PERTURBED, REPAIRED, ROTATED = 1, 2, 4, 8


@dataclass(slots=True, eq=False)
class State:
    """Everything that decides the rest of a run. Members are the first `size` rows."""

    low: Array
    high: Array
    budget: int
    initial_size: int
    x: Array  # the members' rows, then from row `initial_size` on the archive's
    f: Array  # NaN and infinite values are held as +inf
    ids: Array  # a member keeps its id when a trial replaces it and when its row changes
    order: Array  # rows from best to worst
    ranked_f: Array  # each row's value when `order` was last brought up to date
    rng: Array
    best_x: Array  # kept apart, since a restart can lose the best member
    size: int
    best_f: float = np.inf
    archive_size: int = 0
    nfev: int = 0
    undefined: int = 0  # evaluations that were not finite; it decides nothing
    generation: int = 0
    progress: float = 0.0  # nfev / budget when the generation began: the papers' t
    signals: dict[str, Array] = field(default_factory=dict)  # what parts keep and publish
    traits: dict[str, Array] = field(default_factory=dict)  # one value per member, moving with it
    stores: dict[str, Array] = field(default_factory=dict)  # what parts keep to themselves

    @classmethod
    def blank(cls, bounds: Array, budget: int, size: int, archive_rows: int, seed: int) -> "State":
        return cls(
            low=bounds[:, 0].copy(),
            high=bounds[:, 1].copy(),
            budget=budget,
            initial_size=size,
            x=np.zeros((size + archive_rows, len(bounds))),
            f=np.full(size, np.inf),
            ids=np.arange(size),
            order=np.arange(size),
            ranked_f=np.full(size, np.nan),
            rng=new_stream(seed),
            best_x=np.zeros(len(bounds)),
            size=size,
        )

    @property
    def dim(self) -> int:
        return len(self.low)

    @property
    def population(self) -> Array:
        return self.x[: self.size]

    @property
    def archive(self) -> Array:
        return self.x[self.initial_size : self.initial_size + self.archive_size]

    def copy(self) -> "State":
        twin = replace(self)
        for name in (each.name for each in fields(self)):
            value = getattr(self, name)
            if isinstance(value, np.ndarray):
                setattr(twin, name, value.copy())
            elif isinstance(value, dict):
                setattr(twin, name, {key: array.copy() for key, array in value.items()})
        return twin


class Trials:
    """One generation's work, allocated once per run, with a row per trial.

    Only the first `n` rows are in use. Nothing here carries over to the next generation.
    Trial i belongs to the member in row i, unless a part has called `gather_parents`.
    """

    def __init__(self, size: int, dim: int) -> None:
        self.n = 0
        self.owner = np.arange(size)  # the row of the member whose turn the trial is
        self.place = np.arange(size)  # the row that it takes if it is accepted
        self.gathered: Array | None = None  # the points that the trials start from
        self.parent_f = np.zeros(size)  # the gathered points' values; NaN for no parent

        self.slot = np.zeros(size, np.int64)  # the memory slot drawn
        self.F_drawn = np.zeros(size)
        self.CR_drawn = np.zeros(size)
        self.F = np.zeros(size)  # after the limits
        self.CR = np.zeros(size)
        self.pool = (2.0, 2.0)  # each trial draws its number of p-best members from this range
        self.pool_rounding = 0.0  # what the range includes so that rounding down gives the number

        # The rows of State.x in a `Formula`. Row -1 - k is trial k, which has just taken a place.
        self.donors = np.zeros((size, 7), np.int64)
        self.Fw = np.zeros(size)
        self.strategy = np.zeros(size, np.int64)  # an index into the mutation's formulas
        self.v = np.zeros((size, dim))

        self.u = np.zeros((size, dim))
        self.origin = np.zeros((size, dim), np.uint8)
        self.f = np.zeros(size)

        self.gain = np.zeros(size)  # f(x) - f(u)
        self.accepted = np.zeros(size, np.bool_)
        self.displaced = np.zeros((size, dim))  # the parent, where the trial was accepted
        self.successes = np.zeros(size, np.int64)  # rows
        self.success_count = 0
        self.weights = np.zeros(size)  # one per success, summing to 1 unless all are 0
        self.written = -1  # the memory slot written in this generation, if any

        self.scratch = np.zeros(size, np.int64)
        self.extent = np.zeros((2, dim))  # the population's least and greatest coordinates
        self.tool: Any = None  # what a step would rather not build in every generation
        # For a named result of BLAS or LAPACK: recording copies it, and replay overwrites it.
        self.keep: Callable[[str, Array], None] = lambda _name, _result: None
        self._buffers: dict[str, Array] = {}

    def parents(self, state: State) -> Array:
        """Row i is the point that trial i starts from. It holds until selection."""
        return state.x if self.gathered is None else self.gathered

    def gather_parents(self) -> Array:
        """The array for `parents`, to be filled along with `owner`, `place` and `parent_f`."""
        if self.gathered is None:
            self.gathered = np.zeros_like(self.u)
        return self.gathered

    def buffer(self, name: str, *shape: int, dtype: type = float) -> Array:
        """A working array that only some parts need, made with `shape` per trial."""
        if name not in self._buffers:
            self._buffers[name] = np.zeros((len(self.f), *shape), dtype)
        return self._buffers[name]

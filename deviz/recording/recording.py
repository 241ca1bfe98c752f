"""A run's record: series per generation, every evaluation's value, and checkpoints."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deviz.engine.part import Signal
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.recording.checkpoints import Checkpoint, Checkpoints
from deviz.recording.linear_algebra import LinearAlgebra
from deviz.runs.result import Result
from deviz.runs.setup import Setup


class Branch(NamedTuple):
    generation: int  # the last one before the change
    recipe: Recipe


class Stop(NamedTuple):
    """How far a run had come when it was cut short, which may be within a generation."""

    cause: str
    nfev: int
    undefined: int
    best_x: Array
    best_f: float


@dataclass(eq=False)
class Recording:
    """One thread may append while others read: `length` grows only once a row is whole."""

    setup: Setup
    signals: dict[str, Signal]
    columns: dict[str, Array]  # a row per generation, from 0, with room to spare
    values: Array  # of every evaluation, in order
    checkpoints: Checkpoints = field(default_factory=Checkpoints)
    branches: tuple[Branch, ...] = ()
    length: int = 0
    first_cluster: int | None = None  # the generation
    ended: bool = False  # nothing more will be added
    stop: Stop | None = None
    linear_algebra: LinearAlgebra = field(default_factory=LinearAlgebra)
    last_from_file: int = 0  # generations up to this one may have been rounded differently
    unverified: set[int] = field(default_factory=set)  # a file's checkpoints not yet replayed from
    replayable: bool = True  # False if only the checkpoints can be shown
    gaps: list[range] = field(default_factory=list)  # generations that replay failed to repeat
    replay_fault: str = ""  # the reason for either
    # Like `values`, but the function's own at infeasible points, for a rule that asks for them.
    unconstrained: Array | None = None
    # For a run with parts in Python, which may not repeat: each generation's `digest`, or UNKNOWN.
    digests: Array | None = None

    @property
    def last(self) -> int:
        return self.length - 1

    @property
    def recipe(self) -> Recipe:
        """The recipe that the run ends with."""
        return self.branches[-1].recipe if self.branches else self.setup.recipe

    @property
    def has_python_parts(self) -> bool:
        return any(map(python_parts, (self.setup.recipe, *(b.recipe for b in self.branches))))

    @property
    def switches(self) -> list[tuple[int, Recipe]]:
        """Each branch's recipe, with the evaluations after which it takes over."""
        return [(self.nfev(generation), recipe) for generation, recipe in self.branches]

    @property
    def label(self) -> str:
        since = f" from generation {self.branches[-1].generation:,}" if self.branches else ""
        return self.recipe.label + since

    @property
    def warning(self) -> str:
        """What the user should know before trusting the run, if anything."""
        return self.replay_fault or " ".join(self.setup.problem.doubts)

    @property
    def nbytes(self) -> int:
        series = sum(column[: self.length].nbytes for column in self.columns.values())
        states = sum(each.nbytes for each in self.checkpoints.kept)
        values = self.values.nbytes * (1 if self.unconstrained is None else 2)
        return series + values + states + self.linear_algebra.nbytes

    def memory_of(self, parameter: str) -> str | None:
        """The name of the series in which a part remembers "F" or "CR", if any does."""
        memories = (each for each in self.signals.values() if each.kind == "memory")
        return next((each.name for each in memories if each.plot == parameter), None)

    def can_replay(self, generation: int) -> bool:
        """Whether it can be made out of the one before, as far as is known yet."""
        return self.replayable and not any(generation in gap for gap in self.gaps)

    def recipe_for(self, generation: int) -> Recipe:
        """The recipe that makes `generation` out of the one before."""
        earlier = [branch.recipe for branch in self.branches if branch.generation < generation]
        return earlier[-1] if earlier else self.setup.recipe

    def series(self, name: str, length: int | None = None) -> Array:
        """Pass one `length` to get series that match while the run is growing."""
        length = self.length if length is None else length
        return self.columns[name][:length]

    def nfev(self, generation: int) -> int:
        return int(self.columns["nfev"][generation])

    def undefined(self, nfev: int) -> int:
        """How many of the first `nfev` evaluations were not finite."""
        return nfev - int(np.count_nonzero(np.isfinite(self.values[:nfev])))

    def generation_at(self, nfev: float) -> int:
        """The last generation that was complete after so many evaluations, or else 0."""
        return max(0, bisect_right(self.series("nfev"), nfev) - 1)  # NumPy would copy the column

    def in_values(self) -> dict[str, Array]:
        """Every series, with the function's values in place of costs."""
        length, value_of = self.length, self.setup.problem.value_of
        series = {name: self.series(name, length) for name in self.columns}
        return series | {name: value_of(series[name]) for name in ("best", "median", "worst")}

    def restore(self, checkpoint: Checkpoint, recipe: Recipe | None = None) -> State:
        setup = self.setup
        return checkpoint.state(setup.problem.bounds, setup.budget, setup.size, recipe)

    def result(self) -> Result:
        """As of the last checkpoint, which is the last generation once the run has ended."""
        state, cause = self.restore(self.checkpoints.kept[-1]), ""
        if self.stop:
            cause, state.nfev, state.undefined, state.best_x, state.best_f = self.stop
        else:
            state.undefined = self.undefined(state.nfev)
        if not cause and state.nfev < state.budget and not self.setup.reached(state):
            cause = "The run was stopped before its budget was spent."
        return self.setup.result(state, cause)

"""A saved run, as the library hands it out."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from deviz.numerics import Array
from deviz.numerics.checks import whole_number
from deviz.recording import run_file
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer
from deviz.runs.result import Result
from deviz.support.names import brief


@dataclass(frozen=True, eq=False)
class SavedRun(Result):
    """A run's result, with its history."""

    algorithm: str
    function: str
    dim: int
    series: Mapping[str, Array] = field(repr=False)  # a row per generation, from 0
    _recording: Recording = field(repr=False)

    def population(self, generation: int) -> tuple[Array, Array]:
        """The members after a generation, best first, and their values."""
        generation = whole_number(generation, "The generation", 0, self.nit)
        state = Replayer(self._recording).exact_state_at(generation)
        order = state.order[: state.size]
        return state.x[order], self._recording.setup.problem.value_of(state.f[order])


def load(path: str | os.PathLike[str]) -> SavedRun:
    """Open a .deviz file. One that cannot be opened raises ValueError with the cause."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Expected the path of a .deviz file, not {brief(path)}.")
    recording = run_file.load(Path(path))
    problem = recording.setup.problem
    return SavedRun(
        **vars(recording.result()),
        algorithm=recording.recipe.spec,
        function=problem.id,
        dim=problem.dim,
        series=recording.in_values(),
        _recording=recording,
    )

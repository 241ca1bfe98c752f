"""A saved run, as the library hands it out."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from deviz.analysis.payoff import Payoff, PayoffMapper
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

    def payoff(self, generation: int, grid: int = 16, trials: int = 256, seed: int = 0) -> Payoff:
        """What trials from `population(generation)` would achieve, at each F and CR.

        Each of the `grid` × `grid` cells gets `trials` trials, made by the run's own mutation,
        crossover, repair and perturbation, without its floors and caps. They are evaluated afresh,
        and the run is not changed. `seed` fixes their draws, which are the same in every cell.

        The result has `F` and `CR`, the cells' centres, and `success`, `gain` and `distance`, each
        of shape (len(F), len(CR)). It looks one generation ahead, so it only suggests a change.
        Where there is no map, as for CMA-ES or without the function, ValueError says why.
        """
        return PayoffMapper(self._recording).at(generation, grid, trials, seed)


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

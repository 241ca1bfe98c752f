"""A saved run, as the library hands it out."""

import copy
import os
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deviz.analysis.diagnosis.payoff import Payoff, PayoffMapper
from deviz.library.figure import figure_of
from deviz.numerics import Array
from deviz.numerics.checks import whole_number
from deviz.recording import run_file
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer
from deviz.runs.result import Result, members_of
from deviz.support.files import check_writable
from deviz.support.names import brief

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class SavedRun(Result):
    """A run's `Result` with its history, from `minimize(..., record=True)` or from `load`.

    `algorithm`, `function` and `dim` say what was run. `series` holds arrays by name, with a row
    for each generation from 0: "nfev", "best", "median", "worst", "size", "diversity" and more,
    and the algorithm's own, such as "M_F". `deviz.show(run)` opens the run in the window.

    >>> run = deviz.minimize(deviz.problem("rastrigin", 2), max_evals=2000, seed=1, record=True)
    >>> len(run.series["best"]) == run.nit + 1
    True
    >>> points, values = run.population(0)
    >>> points.shape, bool(values[0] == run.series["best"][0])
    ((25, 2), True)
    >>> run.save("rastrigin.deviz")
    >>> run.plot().savefig("rastrigin.png")
    """

    algorithm: str
    function: str
    dim: int
    series: Mapping[str, Array] = field(repr=False)  # a row per generation, from 0
    _recording: Recording = field(repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Where the function or a rule cannot be pickled, it is left out, as in `save`."""
        recording, fields = self._recording, vars(self).copy()
        try:
            pickle.dumps((recording.setup, recording.branches))
        except Exception:  # objects refuse in many ways
            del fields["_recording"]
            return _from_contents, (fields, *run_file.contents(recording))
        return _from_fields, (fields,)

    def __copy__(self) -> "SavedRun":
        return replace(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> "SavedRun":
        return replace(self, **copy.deepcopy(vars(self), memo))

    def population(self, generation: int) -> tuple[Array, Array]:
        """The members after a generation, best first, and their values."""
        generation = whole_number(generation, "The generation", 0, self.nit)
        state = Replayer(self._recording).exact_state_at(generation)
        return members_of(self._recording.setup.problem, state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .deviz file, for `load` or the window. A Python function is not stored in it."""
        check_writable(_as_path(path))
        run_file.save(self._recording, _as_path(path))

    def plot(self, generation: int | None = None) -> "Figure":
        """A Matplotlib figure of the population, convergence, memories and population size.

        The population is that of `generation`, by default the last, in the first two variables.
        Matplotlib comes with deviz's extra "plot".
        """
        generation = self.nit if generation is None else generation
        return figure_of(self._recording, whole_number(generation, "The generation", 0, self.nit))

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
    """Open a .deviz file, without running any code. If it cannot, ValueError gives the cause.

    >>> deviz.minimize(deviz.problem("ackley", 2), max_evals=500, record=True).save("a.deviz")
    >>> run = deviz.load("a.deviz")
    >>> run.algorithm, run.function, run.nfev
    ('jso', 'ackley', 500)
    """
    return saved_run_of(run_file.load(_as_path(path)))


def _from_fields(fields: dict[str, Any]) -> SavedRun:
    return SavedRun(**fields)


def _from_contents(fields: dict[str, Any], document: Any, arrays: dict[str, Array]) -> SavedRun:
    return SavedRun(**fields, _recording=run_file.from_contents(document, arrays))


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Expected the path of a .deviz file, not {brief(path)}.")
    return Path(path)


def saved_run_of(recording: Recording) -> SavedRun:
    problem = recording.setup.problem
    return SavedRun(
        **vars(recording.result()),
        algorithm=recording.recipe.spec,
        function=problem.id,
        dim=problem.dim,
        series=recording.in_values(),
        _recording=recording,
    )

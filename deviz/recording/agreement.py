"""Whether the replay of a file agrees with it, given that processors round differently.

Replay takes every value from the file, so it must repeat the run's decisions exactly. Only the
coordinates may differ. Their errors grow, since mutation adds them up and no selection acts on
them, so agreement is judged anew from each checkpoint to the next.
"""

import numpy as np

from deviz.engine.state import State, Trials
from deviz.numerics import Array, Evaluator
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.measures import BINS, HISTOGRAMS, MEASURES, measure
from deviz.recording.recording import Recording

TOLERANCE = 1e-6  # as a share of the box's width, or of a number such as F
_ROUNDING = 1e-12  # as a share of a coordinate, for a narrow box that is far from 0
# Between checkpoints only the diversity tells of the coordinates, and it averages their errors.
_DIVERSITY_SHARE = 1e-3
# What is learnt from the lengths of steps is as uncertain as they are, and short ones are noise.
_SIGNAL_TOLERANCE, _SHORT_STEP = 1e-3, 1e-4
_SLOPE_SLACK, _VALUE_ROUNDING = 10, 1e-9
_COORDINATES = ("x", "archive", "best_x")
_DECISIONS = ("f", "ids", "order", "rng", "best_f")


class Agreement:
    """Follows the replay from one checkpoint to the next."""

    def __init__(self, recording: Recording, start: Checkpoint, end: Checkpoint) -> None:
        self._recording, self._start, self._end = recording, start, end
        self._rows = slice(start.generation + 1, end.generation + 1)
        count, bounds = end.generation - start.generation, recording.setup.problem.bounds
        widths = bounds[:, 1] - bounds[:, 0]
        self._diagonal = float(np.linalg.norm(widths))
        self._margins = TOLERANCE * widths + _ROUNDING * np.abs(bounds).max(axis=1)
        self._measures = np.full((count, len(MEASURES)), np.nan)
        self._longest_steps = np.full(count, np.inf)
        self._signals: dict[str, list[Array]] = {}
        self._counts = np.zeros((len(HISTOGRAMS), BINS), np.uint32)
        self._scratch = np.zeros((2, len(bounds)))
        self._evaluate: Evaluator | None = None
        self._first_stray: int | None = None  # the generation whose trials were others

    def doubt_trials(self) -> None:
        """The file lacks a result of linear algebra, so rejected trials may be others unnoticed.

        From here on they are evaluated, unless that needs a user's Python.
        """
        problem = self._recording.setup.problem
        if not self._evaluate and problem.evaluator and not problem.calls_python:
            self._evaluate = problem.new_evaluator()

    def observe_trials(self, generation: int, points: Array, stored: Array) -> None:
        """A value may be off by as much as coordinates within the tolerance could explain."""
        if self._evaluate and self._first_stray is None:
            found, nearby = np.empty((2, len(points)))
            self._evaluate(points, len(points), found)
            self._evaluate(points + self._margins, len(points), nearby)
            allowed = _SLOPE_SLACK * np.abs(nearby - found) + _VALUE_ROUNDING * np.abs(stored)
            if np.any(np.abs(found - stored) > allowed):
                self._first_stray = generation

    def observe(self, state: State, trials: Trials) -> None:
        """After each generation, with the signals that replay itself came to."""
        row = state.generation - self._rows.start
        measure(state, trials, self._measures[row], self._counts, self._scratch)
        if len(successes := trials.successes[: trials.success_count]):
            steps = trials.u[successes] - trials.displaced[successes]
            self._longest_steps[row] = np.abs(steps).max()
        for name, values in state.signals.items():
            self._signals.setdefault(name, []).append(values.copy())

    def last_good_generation(self, reached: Checkpoint) -> int:
        """The end's if all agrees, and the start's if nothing after it can be trusted."""
        last = self._last_with_same_members(reached)
        return last if self._first_stray is None else min(last, self._first_stray - 1)

    def _last_with_same_members(self, reached: Checkpoint) -> int:
        start, end = self._start.generation, self._end.generation
        if reached.generation != end or not self._same(reached, "f"):
            return start
        with np.errstate(all="ignore"):
            margin = float(np.linalg.norm(self._margins))
            others = self._measures_agree() & self._signals_agree()
            drift = np.abs(self._replayed("diversity") - self._stored("diversity"))
            if others.all() and np.all(drift <= margin) and self._ends_alike(reached):
                return end
        # If nothing shows where replay went astray, it may have been anywhere.
        return start + int(np.argmin(others & (drift <= _DIVERSITY_SHARE * margin)))

    def _replayed(self, name: str) -> Array:
        return self._measures[:, list(MEASURES).index(name)]

    def _stored(self, name: str) -> Array:
        return self._recording.columns[name][self._rows]

    def _measures_agree(self) -> Array:
        names = [name for name in MEASURES if name != "diversity"]
        return np.all(
            [_close(self._replayed(n), self._stored(n), TOLERANCE) for n in names], axis=0
        )

    def _signals_agree(self) -> Array:
        agree = np.ones(len(self._measures), bool)
        for name, rows in self._signals.items():
            signal = self._recording.signals.get(name)
            if signal and not signal.log:  # those are lengths, which shrink to below the rounding
                stored = self._stored(name).reshape(len(rows), -1)
                agree &= _close(np.array(rows), stored, _SIGNAL_TOLERANCE).all(axis=1)
        reach = np.minimum(self._longest_steps, self._stored("diversity"))
        return agree | (reach < _SHORT_STEP * self._diagonal)

    def _ends_alike(self, reached: Checkpoint) -> bool:
        """Stores are left out: the next stretch starts from the file's, and so tests them."""
        for name, stored in self._end.arrays.items():
            if name.startswith("store."):
                continue
            replayed = reached.arrays.get(name)
            if replayed is None or replayed.shape != stored.shape:
                return False
            if name in _COORDINATES:
                alike = bool(np.all(np.abs(replayed - stored) <= self._margins))
            elif name in _DECISIONS:
                alike = self._same(reached, name)
            else:
                alike = bool(_close(replayed, stored, TOLERANCE).all())
            if not alike:
                return False
        return reached.nfev == self._end.nfev

    def _same(self, reached: Checkpoint, name: str) -> bool:
        return np.array_equal(reached.arrays[name], self._end.arrays[name])


def _close(replayed: Array, stored: Array, tolerance: float) -> Array:
    return np.isclose(replayed, stored, tolerance, tolerance, equal_nan=True)

"""Keeps a payoff map at the cursor: coarse first, and finer while the cursor rests."""

import time
from functools import partial

from deviz.analysis.diagnosis.payoff import Payoff, PayoffMapper
from deviz.gui.model.latest_job import Check, LatestJob
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model

LEVELS = ((8, 64), (16, 256), (16, 2048))  # the grid, and the trials in a cell
USUAL = 1
_MOVING_SECONDS = 0.1  # the longest that a map should take while the cursor moves
_RESTING_SECONDS = 3.0  # a map that would take longer is not refined beyond the usual
_PAUSE_SECONDS = 0.12  # between maps during play, which leaves the plots their share of the GIL


def evaluations(level: int) -> int:
    grid, trials = LEVELS[level]
    return grid * grid * trials


class PayoffFollower:
    def __init__(self, model: Model, run: Run) -> None:
        self._model, self.run = model, run
        self._mapper = PayoffMapper(run.recording)
        self.job: LatestJob[Payoff] = LatestJob(model.tasks.maps)
        self._seconds_each = 1.0  # per evaluation, in the last map
        self._ended_at = 0.0
        self._wanted: tuple[int, int] | None = None  # the generation and the level

    @property
    def is_settled(self) -> bool:
        return self.job.is_settled and self._wanted in (None, self._next())

    def follow(self) -> None:
        self.job.collect()
        rests = self._model.playback.playing and time.monotonic() < self._ended_at + _PAUSE_SECONDS
        if not rests:
            generation, level = self._wanted = self._next()
            is_first = not (self.job.result and self.job.result.generation == generation)
            quick = is_first and evaluations(level) * self._seconds_each < 10 * _MOVING_SECONDS
            patient = quick or (level == 0 and self._model.playback.playing)
            self.job.want(self._wanted, partial(self._make, generation, level), patient)

    def _next(self) -> tuple[int, int]:
        generation, done = self._model.generation(self.run), self.job.key
        if self._model.is_offscreen:
            return generation, USUAL
        if not (isinstance(done, tuple) and done[0] == generation):
            affordable = evaluations(USUAL) * self._seconds_each < _MOVING_SECONDS
            return generation, USUAL if affordable and self._model.playback.playing else 0
        level = min(done[1] + 1, len(LEVELS) - 1)
        costly = level > USUAL and (
            evaluations(level) * self._seconds_each > _RESTING_SECONDS
            or self.run.recording.setup.problem.calls_python
        )
        return generation, done[1] if costly or self.job.failure else level

    def _make(self, generation: int, level: int, check: Check) -> Payoff:
        started = time.monotonic()
        payoff = self._mapper.at(generation, *LEVELS[level], progress=check)
        self._ended_at = time.monotonic()
        self._seconds_each = (self._ended_at - started) / evaluations(level)
        return payoff

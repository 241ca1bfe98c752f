"""The payoff map at moments all through a run, reduced to a few curves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deviz.analysis.diagnosis.payoff import Payoff, PayoffMapper, smoothed
from deviz.numerics import Array
from deviz.recording.recording import Recording

MOMENTS, GRID, TRIALS = 40, 12, 192
EVALUATIONS = MOMENTS * GRID**2 * TRIALS  # at most
PAYING_SHARE = 0.5  # of the best cell's gain
_FEWEST_SUCCESSES = 20  # in a whole map; fewer are too few to place a peak


@dataclass(frozen=True, eq=False)
class PayoffHistory:
    """The payoff map over time, as curves. Each is NaN where hardly any trial succeeds."""

    nfev: Array
    maps: tuple[Payoff, ...]
    share: Array  # of the best cell's gain, that the algorithm's own sampling gets

    def profile(self, parameter: str, values: Array) -> Array:
        """How well F or CR pays at each of `values`, with the other one at its best.

        It has a row per value and a column per moment, as shares of the best cell's gain. What
        pays may be two separate ranges, such as tiny and large steps, so this is not one interval.
        """
        columns = np.full((len(self.maps), len(values)), np.nan)
        for column, payoff in zip(columns, self.maps, strict=True):
            if is_readable(payoff):
                gain = smoothed(payoff.gain)
                best = gain.max(axis=int(parameter == "F")) / gain.max()
                column[:] = np.interp(values, getattr(payoff, parameter), best)
        return columns.T


def is_readable(payoff: Payoff) -> bool:
    return payoff.success.sum() * payoff.trials >= _FEWEST_SUCCESSES and payoff.gain.max() > 0


def payoff_history(
    recording: Recording, progress: Callable[[int, int], object] = lambda *_: None
) -> PayoffHistory:
    """Map the payoff all through a run, which must have ended."""
    mapper, end = PayoffMapper(recording), recording.nfev(recording.last)
    generations = sorted({recording.generation_at(n) for n in np.linspace(0, end, MOMENTS)})
    maps = []
    for k, generation in enumerate(generations):

        def report(done: int, total: int, k: int = k) -> None:
            progress(k * total + done, len(generations) * total)

        maps.append(mapper.at(generation, GRID, TRIALS, k, report))
    share = [each.own_share(each.gain) if is_readable(each) else np.nan for each in maps]
    return PayoffHistory(recording.series("nfev")[generations], tuple(maps), np.array(share))

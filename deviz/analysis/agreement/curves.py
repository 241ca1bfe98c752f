"""One side's runs on one function, as a value per run and checkpoint for each series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR

# In the order in which a slip passes from one to the next, with what each is called.
SERIES = {
    "size": "population size",
    "M_F": "F memory",
    "M_CR": "CR memory",
    "F_mean": "mean F",
    "CR_mean": "mean CR",
    "success_rate": "success rate",
    "error": "error",
}
DIGITS = 6  # as many as the authors' own files have
_MOST_DECIMALS = 8


class Precision(NamedTuple):
    """How finely a program printed. Both sides are rounded so, lest rounding tell them apart."""

    digits: int = DIGITS
    decimals: int | None = None
    offset: float = 0.0  # the optimum, where the value was printed and not the error

    @classmethod
    def of(cls, printed: Array, offset: float = 0.0) -> "Precision":
        printed = np.unique(printed[np.isfinite(printed)])
        printed = printed[:: 1 + len(printed) // 20_000]

        def keeps(rounded: Array) -> bool:
            return bool(np.allclose(rounded, printed, rtol=1e-13, atol=0))

        digits = next((n for n in range(2, 13) if keeps(_significant(printed, n))), 13)
        places = range(_MOST_DECIMALS + 1)
        return cls(digits, next((n for n in places if keeps(printed.round(n))), None), offset)

    def applied(self, errors: Array) -> Array:
        values = _significant(errors + self.offset, self.digits)
        errors = (values if self.decimals is None else values.round(self.decimals)) - self.offset
        return np.where(errors < ZERO_ERROR, 0.0, _significant(errors, DIGITS))


def _significant(values: Array, digits: int) -> Array:
    texts = (f"{value:.{digits - 1}e}" for value in values.ravel().tolist())
    return np.fromiter(map(float, texts), float, values.size).reshape(values.shape)


@dataclass(frozen=True, eq=False)
class Curves:
    function: str
    dim: int
    budget: int
    marks: Array  # the checkpoints, in evaluations
    series: dict[str, Array]  # a row per run; NaN where a run has no value
    precision: Precision = field(default_factory=Precision)

    @property
    def runs(self) -> int:
        return len(self.series["error"])

    @property
    def place(self) -> str:
        return f"{self.function} at D = {self.dim}"


class RunLog(NamedTuple):
    """One run, with a row per generation."""

    nfev: Array
    series: dict[str, Array]

    def at(self, marks: Array, lag: int = 0) -> dict[str, Array]:
        """The error and the size at each mark, and the rest as means since the mark before.

        Once a run is solved, rounding decides its successes, so only its error counts.
        """
        rows = np.searchsorted(self.nfev, marks, side="right") - 1
        error = np.r_[self.series["error"], np.nan][rows]
        is_open = error >= ZERO_ERROR
        found = {"error": error}
        rows = np.maximum(rows - lag, 0)
        for name, values in self.series.items():
            if name != "error":
                picked = values[rows] if name == "size" else _means_between(values, rows)
                found[name] = np.where(is_open, picked, np.nan)
        return found


def _means_between(values: Array, rows: Array) -> Array:
    known = np.isfinite(values)
    sums, counts = (np.cumsum(each)[rows] for each in (np.where(known, values, 0), known))
    sums, counts = np.diff(sums, prepend=0), np.diff(counts, prepend=0)
    # Sums in another order differ in their last bits, and a constant series must stay tied.
    return np.divide(sums, counts, np.full(len(rows), np.nan), where=counts > 0).round(9)


def stacked(runs: Sequence[dict[str, Array]]) -> dict[str, Array]:
    return {name: np.array([run[name] for run in runs]) for name in SERIES if name in runs[0]}


def quartiles(values: Array) -> Array:
    """Of each column; NaN where fewer than half of the runs have a value."""
    found = np.full((3, values.shape[1]), np.nan)
    enough = 2 * np.count_nonzero(~np.isnan(values), axis=0) >= len(values)
    found[:, enough] = np.nanquantile(values[:, enough], [0.25, 0.5, 0.75], 0, method="nearest")
    return found


def checkpoints_for(recorded: Sequence[Array], wanted: Array) -> Array:
    """Where to compare runs that were recorded at these evaluations.

    Runs recorded on a common grid are compared on it: at all of a short one, and otherwise at its
    last point before each of `wanted`. Runs that note every improvement are exact anywhere.
    """
    everything = np.concatenate(recorded)
    points, counts = np.unique(everything, return_counts=True)
    ends = np.sort([each[-1] for each in recorded])
    still_going = len(ends) - np.searchsorted(ends, points)
    shared = (counts >= min(2, len(recorded))) & (2 * counts > still_going)
    if 2 * counts[shared].sum() <= len(everything):
        return np.unique(wanted[wanted >= max(each[0] for each in recorded)])
    grid = points[shared]
    if len(grid) <= 2 * len(wanted):
        return grid
    rows = np.searchsorted(grid, wanted, side="right") - 1
    return np.unique(grid[rows[rows >= 0]])

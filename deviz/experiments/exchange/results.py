"""What every reader of other programs' results is given, and what it gives back."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np

from deviz.numerics import Array

MAX_COUNT = 10**15  # of evaluations
DAMAGED_JSON = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
OWN_FUNCTION = "runs on a function of your own cannot be imported"
_LOGGERS_NAMES = ("algorithm_name", "ALG")  # what IOHexperimenter and COCO call any algorithm
_NAMED = 3  # of the files that share a remark
_NAMED_LEFT_OUT = 30


@dataclass(frozen=True)
class Hints:
    """What the files may leave open."""

    suite: str | None = None  # of bare function numbers; by default the experiment's only one
    name: str | None = None  # in place of the files' own name for the algorithm
    numbering: int | None = None  # 29 or 30, for CEC2017
    encoding: str | None = None
    dim: int | None = None  # where a file gives none
    variable: str | None = None  # the one to read from each MATLAB file


class NoResult(ValueError):
    """A file that plainly holds something else. It is left out, and the import goes on."""


@dataclass
class ImportedRun:
    where: str  # the file and the place in it, for messages
    errors: Array  # NaN where none was recorded
    evaluations: Array | None = None  # one for each error; None for a final error alone
    nfev: int | None = None  # where the file says when the run ended
    outside_box: bool = False
    x: Array = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of_improvements(cls, where: str, log: Array, nfev: int) -> "ImportedRun":
        """From a logger's rows of evaluations and error, of which only the improvements count."""
        evaluations, errors = log[np.argsort(log[:, 0], kind="stable")].T
        better = np.r_[True, errors[1:] < np.minimum.accumulate(errors)[:-1]]
        return cls(where, errors[better], evaluations[better], nfev)


@dataclass
class Results:
    """One file's runs of one algorithm on one function in one dimension."""

    file: str
    algorithm: str
    function: str | int  # an id, or a number whose meaning depends on the suite's numbering
    suite: str | None
    dim: int
    runs: dict[int, ImportedRun]
    budget: int | None = None  # where the file states it
    stand_in: bool = False
    # Set by loggers, whose runs have no numbers of their own: files that share it continue one
    # another.
    series: str | None = None


def series_of(index: PurePosixPath, algorithm: str, remark: str = "") -> str:
    """Where nobody named the algorithm, its folder tells it apart. A new batch gets "-1"."""
    folder = re.sub(r"-\d+$", "", index.parent.name)
    return f"{remark}/{folder * (algorithm in _LOGGERS_NAMES)}"


class Notes:
    """What the user should know, with each remark made once however many files earn it."""

    def __init__(self) -> None:
        self._files: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def understood(self, file: str, remark: str) -> None:
        self._files["Read", remark][file] = None

    def warn(self, file: str, remark: str) -> None:
        self._files["Warning:", remark][file] = None

    def leave_out(self, file: str, reason: str) -> None:
        self._files["Left out", reason][file] = None

    def lines(self) -> list[str]:
        lines = []
        for (kind, remark), files in sorted(self._files.items(), key=lambda item: item[0][0]):
            shown = _NAMED_LEFT_OUT if kind == "Left out" else _NAMED
            more = f" and {len(files) - shown:,} more" * (len(files) > shown)
            line = f"{kind} {', '.join(list(files)[:shown])}{more}: {remark.rstrip('.')}."
            lines.append(printable(line))
        return lines


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)

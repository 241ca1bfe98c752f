"""A user's Python function as the window and the command line call it."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.problems.custom import as_values, from_callable
from deviz.problems.problem import Problem
from deviz.support import user_code
from deviz.support.stopping import stoppably

SLOW_SECONDS = 0.002  # per point; a landscape needs thousands
_SKETCH_SECONDS = 2.0
_COORDINATES_SHOWN = 12


class TooSlow(Exception):
    pass


def watched(function: Callable[[Array], Any], bounds: ArrayLike, vectorized: bool) -> Problem:
    """Its errors become sentences that give the point, and it can be stopped in mid-call."""
    watch = _Watch(function, vectorized)
    return replace(
        from_callable(function, bounds, vectorized),
        evaluator=lambda: watch.evaluate,
        sketcher=lambda: watch.sketch,
    )


class _Watch:
    def __init__(self, function: Callable[[Array], Any], vectorized: bool) -> None:
        self._function, self._vectorized = function, vectorized
        self._lock = threading.Lock()  # the function need not be safe to call from two threads
        self._seconds_per_point = 0.0  # in the latest run

    def evaluate(self, points: Array, n: int, out: Array) -> None:
        out[:n], seconds = stoppably(partial(self._values, points[:n].copy(), False))
        self._seconds_per_point = seconds / n

    def sketch(self, points: Array, n: int, out: Array) -> None:
        if self._seconds_per_point > SLOW_SECONDS:
            raise TooSlow
        try:
            out[:n], _ = stoppably(partial(self._values, points[:n].copy(), True), _SKETCH_SECONDS)
        except TimeoutError:
            raise TooSlow from None

    def _values(self, points: Array, forgiving: bool) -> tuple[Array, float]:
        values = np.full(len(points), np.nan)
        step = len(points) if self._vectorized else 1
        with self._lock, np.errstate(**{"all": "ignore"} if forgiving else {}):  # type: ignore[arg-type]
            started = time.perf_counter()
            for start in range(0, len(points), step):
                given = points if self._vectorized else points[start]
                try:
                    values[start : start + step] = self._call(given, step)
                except ValueError:
                    if not forgiving:
                        raise
            return values, time.perf_counter() - started

    def _call(self, given: Array, count: int) -> Array | float:
        try:
            returned = self._function(given.copy())
        except (Exception, SystemExit) as error:
            name = getattr(self._function, "__name__", "The function")
            cause = user_code.account(error, user_code.file_of(self._function))
            raise ValueError(f"{name} raised {cause}, {_where(given)}.") from error
        if count == 1 and isinstance(returned, float):
            return returned
        try:
            return as_values(returned, count)
        except ValueError as error:
            raise ValueError(f"{str(error).removesuffix('.')}, {_where(given)}.") from None


def _where(given: Array) -> str:
    if given.ndim == 2:
        return f"on {len(given)} points at once"
    shown = ", ".join(map(repr, given[:_COORDINATES_SHOWN].tolist()))
    return f"at x = [{shown}{', ...' * (len(given) > _COORDINATES_SHOWN)}]"

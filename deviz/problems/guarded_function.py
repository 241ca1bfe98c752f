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
from deviz.problems.custom import VALUES, from_callable
from deviz.problems.problem import Problem
from deviz.problems.return_values import Values
from deviz.support import user_code
from deviz.support.folders import leave_deleted_folder
from deviz.support.stopping import set_points_done, stoppably

SLOW_SECONDS = 0.002  # per point; a landscape needs thousands
_SKETCH_SECONDS = 2.0
_COORDINATES_SHOWN = 12


class TooSlow(Exception):
    pass


def guarded(
    function: Callable[[Array], Any], bounds: ArrayLike, vectorized: bool, read: Values = VALUES
) -> Problem:
    """Wrap a function so that its errors name the point, and a call can be stopped."""
    watch = _Guard(function, vectorized, read)
    return replace(
        from_callable(function, bounds, vectorized),
        evaluator=lambda: watch.evaluate,
        sketcher=lambda: watch.sketch,
    )


class _Guard:
    def __init__(self, function: Callable[[Array], Any], vectorized: bool, read: Values) -> None:
        self._function, self._vectorized, self._read = function, vectorized, read
        self._lock = threading.Lock()  # the function need not be safe to call from two threads
        self._seconds_per_point = 0.0  # in the latest run

    def evaluate(self, points: Array, n: int, out: Array) -> None:
        values: list[float] = []  # not `out` itself, since an abandoned call may still write
        try:
            seconds = stoppably(partial(self._append_values, points[:n].copy(), values, False))
        except BaseException as error:
            done = values.copy()
            out[: len(done)] = done
            set_points_done(error, len(done))
            raise
        finally:
            leave_deleted_folder()
        out[:n], self._seconds_per_point = values, seconds / n

    def sketch(self, points: Array, n: int, out: Array) -> None:
        if self._seconds_per_point > SLOW_SECONDS:
            raise TooSlow
        values: list[float] = []
        try:
            stoppably(
                partial(self._append_values, points[:n].copy(), values, True), _SKETCH_SECONDS
            )
        except TimeoutError:
            raise TooSlow from None
        finally:
            leave_deleted_folder()
        out[:n] = values

    def _append_values(self, points: Array, values: list[float], forgiving: bool) -> float:
        """Append the points' values, and return the seconds that this took."""
        with self._lock, np.errstate(**{"all": "ignore"} if forgiving else {}):  # type: ignore[arg-type]
            started = time.perf_counter()
            for given in [points] if self._vectorized else points:
                try:
                    values += self._call(given)
                except ValueError:
                    if not forgiving:
                        raise
                    values += [np.nan] * (len(points) if self._vectorized else 1)
            return time.perf_counter() - started

    def _call(self, given: Array) -> list[float]:
        try:
            returned = self._function(given.copy())
        except (Exception, SystemExit) as error:
            cause = user_code.account(error, user_code.file_of(self._function))
            raise ValueError(f"{self._name} raised {cause}, {_where(given)}.") from error
        if given.ndim == 1 and isinstance(returned, float):
            return [returned]
        try:
            return self._read(returned, given).tolist()
        except ValueError as error:
            raise ValueError(f"{str(error).removesuffix('.')}, {_where(given)}.") from None

    @property
    def _name(self) -> str:
        name, title = str(getattr(self._function, "__name__", "")), self._read.title
        if not name.isidentifier():  # such as a lambda
            return title
        return name if self._read is VALUES else f"{title} ({name})"


def _where(given: Array) -> str:
    if given.ndim == 2:
        return f"on {len(given)} points at once"
    shown = ", ".join(map(repr, given[:_COORDINATES_SHOWN].tolist()))
    return f"at x = [{shown}{', ...' * (len(given) > _COORDINATES_SHOWN)}]"

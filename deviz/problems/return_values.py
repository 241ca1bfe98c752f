"""Reading what a user's function or constraint returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from deviz.numerics import Array
from deviz.support.names import brief


class Values:
    """Reads one number for each point."""

    title = "The function"

    def __call__(self, returned: Any, given: Array) -> Array:
        """`given` is the point, or the (n, D) points, for which `returned` came back."""
        n, values = _count(given), real_numbers(returned)
        if values is None or values.size != n:
            raise self._refusal(returned, n, "one real number", f"{n} real numbers")
        return values.reshape(n)

    def _refusal(self, returned: Any, n: int, for_one: str, for_many: str) -> ValueError:
        expected = for_one if n == 1 else f"{for_many} for {n} points"
        return ValueError(
            f"{self.title} must return {expected}, but it returned {brief(returned)}."
        )


class Violations(Values):
    """Reads any number of g for each point, and sums those that are above 0."""

    def __init__(
        self, function: Callable[[Array], Any], number: int, doubt: Callable[[str], None]
    ) -> None:
        self.title = f"Constraint {number}"
        self._function, self._doubt = function, doubt
        self._doubted = False
        self._points_are_rows: bool | None = None

    def __call__(self, returned: Any, given: Array) -> Array:
        n, g = _count(given), real_numbers(returned)
        if g is not None and not self._doubted and _has_truth_value(returned):
            self._doubted = True
            self._doubt(
                f"{self.title} returns True or False. True is read as 1 and so counts as violated, "
                "because a constraint is a number g(x) <= 0. For x[0] >= 3, return 3 - x[0]."
            )
        if g is not None and (n == 1 or g.size == n):
            rows = g.reshape(n, g.size // n)
        elif g is not None and g.ndim == 2 and n in g.shape:
            rows = g if self._has_a_row_per_point(g, given) else g.T
        else:
            many = f"real numbers of shape ({n},), ({n}, m) or (m, {n})"
            raise self._refusal(returned, n, "one or more real numbers", many)
        return np.maximum(rows, 0.0).sum(axis=1)

    def _has_a_row_per_point(self, g: Array, given: Array) -> bool:
        """A square array could be either way round, so an earlier call decides, or a new one."""
        if g.shape[0] != g.shape[1]:
            self._points_are_rows = len(g) == len(given)
        elif self._points_are_rows is None:
            self._points_are_rows = len(self._function(np.vstack([given, given[:1]]))) > len(g)
        return self._points_are_rows


def _count(given: Array) -> int:
    return len(given) if given.ndim == 2 else 1


def _items(returned: Any) -> Any:
    return returned if isinstance(returned, list | tuple) else (returned,)


def _has_truth_value(returned: Any) -> bool:
    return any(np.asarray(item).dtype == bool for item in _items(returned))


def real_numbers(returned: Any) -> Array | None:
    """Convert to floats, with NaN for a masked value. None if they are not real numbers."""
    try:
        if isinstance(returned, np.ma.MaskedArray):  # NumPy would take what is under the mask
            values = real_numbers(returned.filled(0))
            return None if values is None else np.where(returned.mask, np.nan, values)
        if any(isinstance(item, np.ma.MaskedArray) for item in _items(returned)):
            returned = [real_numbers(item) for item in returned]
        values = np.asarray(returned)
        if values.dtype.kind == "O":  # such as fractions; float() refuses None
            values = np.reshape([float(value) for value in values.flat], values.shape)
    except (TypeError, ValueError, OverflowError):
        return None
    return values.astype(float, copy=False) if values.dtype.kind in "fiub" else None

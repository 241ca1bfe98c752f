"""What the engine and the objective functions share: compilation and elementary functions."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

# Kernels state each array's shape in words; the element type is float64 unless they say otherwise.
Array = NDArray[Any]

Evaluator = Callable[[Array, int, Array], None]
"""Writes the values of the first n rows of an array of points to the start of an output array.

Both must be float64 in C order, which is not checked; `Problem.__call__` takes any array.
One that raises midway may say how far it came, with `set_points_done`.
"""

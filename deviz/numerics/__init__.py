"""What the engine and the objective functions share: compilation and elementary functions."""

from typing import Any

from numpy.typing import NDArray

# Kernels state each array's shape in words; the element type is float64 unless they say otherwise.
Array = NDArray[Any]

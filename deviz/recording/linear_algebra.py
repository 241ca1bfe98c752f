"""What a run got from BLAS and LAPACK, kept because another build would not give it again.

An eigenvector's sign is arbitrary, and so is the basis where eigenvalues are equal. Replay that
took its own would sample other points, however small the rounding.
"""

from collections.abc import Mapping

import numpy as np

from deviz.numerics import Array

MAX_BYTES = 400 * 2**20  # later generations go without, and replay with the same BLAS only
_OVERHEAD = 200  # bytes, of one array in a dictionary
_LARGEST = 1e60  # the parts give up beyond this


class LinearAlgebra:
    """One thread adds, and others may read the generations that are whole."""

    def __init__(self) -> None:
        self._results: dict[str, dict[int, Array]] = {}
        self.nbytes = 0

    def add(self, generation: int, name: str, values: Array) -> None:
        if self.nbytes < MAX_BYTES:
            self._put(generation, name, values.copy())

    def recall(self, generation: int, name: str, values: Array) -> bool:
        """Overwrite `values` with the run's own, and return whether those were kept."""
        kept = self._results.get(name, {}).get(generation)
        if kept is not None and kept.shape == values.shape:
            values[:] = kept
            return True
        return False

    def until(self, last: int) -> "LinearAlgebra":
        earlier = LinearAlgebra()
        for name, results in self._results.copy().items():
            for generation, values in results.copy().items():
                if generation <= last:
                    earlier._put(generation, name, values)
        return earlier

    def arrays(self) -> dict[str, Array]:
        """NAME has a row for each of the generations in NAME.generations."""
        arrays = {}
        for name, results in self._results.items():
            arrays[name] = np.array(list(results.values()))
            arrays[f"{name}.generations"] = np.array(list(results), np.int64)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "LinearAlgebra":
        kept = cls()
        for name in (name for name in arrays if "." not in name):
            rows, generations = arrays[name], arrays[f"{name}.generations"]
            if generations.shape != rows.shape[:1] or not np.all(np.abs(rows) <= _LARGEST):
                raise ValueError(f"its {name[:60]} are damaged")
            for generation, values in zip(generations.tolist(), rows, strict=True):
                kept._put(generation, name, values)
        return kept

    def _put(self, generation: int, name: str, values: Array) -> None:
        self._results.setdefault(name, {})[generation] = values
        self.nbytes += values.nbytes + _OVERHEAD

"""CEC2010's data, regenerated from its seeds, since the packaged copy has only nine digits.

The organisers drew them with Java's 48-bit linear congruential generator.
"""

import math

import numpy as np

from deviz.numerics import Array

DIM = 1000
GROUP = 50


class Generator:
    """One function's stream. Ask for the shift, then the permutation, then the rotation."""

    def __init__(self, function_number: int) -> None:
        self._state = function_number
        self._spare_normal: float | None = None

    def shift(self, low: float, high: float) -> Array:
        half = (high - low) / 2
        values: list[float] = []
        while len(values) < DIM:
            value = (low + half) + self._normal() * half
            if low <= value <= high:
                values.append(value)
        return np.array(values[::-1])

    def permutation(self) -> Array:
        order = list(range(DIM))
        for _ in range(8 * DIM + 1):
            j = k = self._index()
            while k == j:
                k = self._index()
            order[j], order[k] = order[k], order[j]
        return np.array(order)

    def rotation(self) -> Array:
        """Gram-Schmidt on normal numbers, from the last row to the first."""
        normals = [self._normal() for _ in range(GROUP * GROUP)]
        matrix = np.array(normals[::-1]).reshape(GROUP, GROUP)
        for i in reversed(range(GROUP)):
            for done in matrix[:i:-1]:
                matrix[i] -= (matrix[i] @ done) * done
            matrix[i] /= np.linalg.norm(matrix[i])
        return matrix

    def _bits(self, count: int) -> int:
        self._state = (self._state * 25214903917 + 11) % 2**48
        return self._state >> (48 - count)

    def _uniform(self) -> float:
        return (self._bits(26) * 2**27 + self._bits(27)) / 2**53

    def _index(self) -> int:
        while True:
            q = self._bits(31)
            if q - q % DIM + DIM - 1 < 2**31:
                return q % DIM

    def _normal(self) -> float:
        """Marsaglia's polar method, which makes two at a time."""
        if self._spare_normal is not None:
            value, self._spare_normal = self._spare_normal, None
            return value
        while True:
            a, b = 2 * self._uniform() - 1, 2 * self._uniform() - 1
            q = a * a + b * b
            if 0 < q < 1:
                scale = math.sqrt(-2 * math.log(q) / q)
                self._spare_normal = b * scale
                return a * scale

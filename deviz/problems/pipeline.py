"""Batched evaluation of every built-in function.

A function is one or more components: shift the points, transform them, and add up kernels.
For each batch width the steps are laid out once, over fixed buffers, and then only called.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deviz.numerics import Array, Evaluator
from deviz.numerics import elementary as el
from deviz.numerics.jit import bound, brief_kernel, direct, kernel

Kernel = Callable[[Array, Array], None]

# Batches are padded to whole vector registers, so BLAS rounds a point alike wherever it stands.
_LANES = 8
_MAX_WIDTH = 96  # fits the processor's cache; a power of two would collide in it
_OWN_PRODUCT = (5, 10)  # dimensions at which calling BLAS costs more than the product


class PipelineTerm(NamedTuple):
    kernel: Kernel
    variables: Array
    weight: float = 1.0


class Steps:
    """Calls to be made in order on arrays of `width` points, one point per column."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.calls: list[Callable[[], object]] = []

    def buffer(self, *rows: int) -> Array:
        """Zeros, aligned to a cache line so that no vector load straddles two."""
        size = math.prod(rows) * self.width
        raw = np.zeros(size + _LANES)
        start = -raw.ctypes.data % 64 // raw.itemsize
        return raw[start : start + size].reshape(*rows, self.width)

    def add(self, function: Callable[..., object], *arguments: object) -> None:
        self.calls.append(bound(function, *arguments))

    def apply(self, function: Callable[..., object], *arguments: object, rows: int) -> Array:
        """Add a call whose last argument is a new buffer, and return that buffer."""
        out = self.buffer(rows)
        self.add(function, *arguments, out)
        return out

    def multiply(self, matrix: Array, v: Array) -> Array:
        if len(v) in _OWN_PRODUCT:
            return self.apply(_multiply, np.ascontiguousarray(matrix), v, rows=len(matrix))
        return self.apply(matrix.dot, v, rows=len(matrix))


@dataclass(frozen=True)
class Component:
    """`terms` lays out the work on x - shift. The rest matters in a composition only."""

    shift: Array
    terms: Callable[[Steps, Array], Iterable[PipelineTerm]]
    sigma: float = 1.0
    height: float = 1.0  # the reports' lambda
    offset: float = 0.0  # the reports' per-component bias


def new_evaluator(components: Sequence[Component], bias: float) -> Evaluator:
    """It owns buffers, so use one per thread."""
    return _Pipeline(components, bias).evaluate  # a method is quicker to call than an object


class _Pipeline:
    def __init__(self, components: Sequence[Component], bias: float) -> None:
        self._components = components
        self._bias = float(bias)
        self._batches: list[_Batch | None] = [None] * (_MAX_WIDTH // _LANES + 1)

    def evaluate(self, points: Array, n: int, out: Array) -> None:
        start = 0
        while start < n:
            count = n - start if n - start < _MAX_WIDTH else _MAX_WIDTH
            batch = self._batches[-(-count // _LANES)] or self._lay_out(count)
            _load(batch.shifts, batch.shifted, batch.sums, points, start, count)
            for call in batch.calls:
                call()
            _store(batch.values, batch.weights, self._bias, out, start, count)
            start += count

    def _lay_out(self, count: int) -> "_Batch":
        registers = -(-count // _LANES)
        batch = self._batches[registers] = _Batch(self._components, registers * _LANES)
        return batch


class _Batch:
    def __init__(self, components: Sequence[Component], width: int) -> None:
        steps = Steps(width)
        shifts = np.array([component.shift for component in components], dtype=float)
        shifted = steps.buffer(*shifts.shape)
        owned = [
            (c, term)
            for c, component in enumerate(components)
            for term in component.terms(steps, shifted[c])
        ]
        values = steps.buffer(len(owned), 3)
        for (_, term), out in zip(owned, values, strict=True):
            steps.add(term.kernel, term.variables, out)
        weights = np.array([term.weight * components[c].height for c, term in owned])
        if len(components) > 1:
            owners = np.array([c for c, _ in owned])
            shapes = np.array([(each.sigma, each.offset) for each in components], dtype=float)
            steps.add(
                _blend, shifted, shapes, owners, weights, steps.buffer(len(shapes) + 2), values
            )
            weights = np.ones(1)
        self.calls, self.shifts, self.shifted = steps.calls, shifts, shifted
        self.values, self.sums, self.weights = values, values.reshape(-1), weights


@direct
@kernel
def _load(shifts: Array, shifted: Array, sums: Array, points: Array, start: int, n: int) -> None:
    components, dim, width = shifted.shape
    for k in range(width):
        row = start + min(k, n - 1)
        for j in range(dim):
            shifted[0, j, k] = points[row, j]
    # Backwards, since component 0 holds the points themselves until last.
    for c in range(components - 1, 0, -1):
        for j in range(dim):
            shift = shifts[c, j]
            for k in range(width):
                shifted[c, j, k] = shifted[0, j, k] - shift
    for j in range(dim):
        shift = shifts[0, j]
        for k in range(width):
            shifted[0, j, k] -= shift
    for k in range(len(sums)):
        sums[k] = 0.0


@brief_kernel
def _multiply(matrix: Array, v: Array, out: Array) -> None:
    """Five terms at a time, added in BLAS's order."""
    for i in range(len(matrix)):
        for j in range(0, len(v), 5):
            row = matrix[i, j:]
            a, b, c, d, e = row[0], row[1], row[2], row[3], row[4]
            for k in range(v.shape[1]):
                total = (out[i, k] if j else 0.0) + a * v[j, k] + b * v[j + 1, k]
                out[i, k] = total + c * v[j + 2, k] + d * v[j + 3, k] + e * v[j + 4, k]


@kernel
def _blend(
    shifted: Array, shapes: Array, owners: Array, heights: Array, w: Array, values: Array
) -> None:
    """Weigh the components by nearness to their shifts, and leave the result in values[0, 0]."""
    components, dim, width = shifted.shape
    total, result = components, components + 1  # the spare rows of w
    for c in range(len(w)):
        for k in range(width):
            w[c, k] = 0.0
    for c in range(components):
        for j in range(dim):
            for k in range(width):
                w[c, k] += shifted[c, j, k] * shifted[c, j, k]
        rate = -0.5 / (dim * shapes[c, 0] * shapes[c, 0])
        for k in range(width):
            near = el.exp(rate * w[c, k]) / math.sqrt(w[c, k])
            w[c, k] = 1e99 if w[c, k] == 0.0 else near
            w[total, k] += w[c, k]
    for c in range(components):
        offset = shapes[c, 1]
        for k in range(width):
            w[c, k] = 1.0 / components if w[total, k] == 0.0 else w[c, k] / w[total, k]
            w[result, k] += w[c, k] * offset
    for term in range(len(owners)):
        c, height = owners[term], heights[term]
        for k in range(width):
            w[result, k] += w[c, k] * height * values[term, 0, k]
    for k in range(width):
        values[0, 0, k] = w[result, k]


@direct
@brief_kernel
def _store(values: Array, weights: Array, bias: float, out: Array, start: int, n: int) -> None:
    for k in range(n):
        total = 0.0
        for term in range(len(weights)):
            total += weights[term] * values[term, 0, k]
        out[start + k] = total + bias

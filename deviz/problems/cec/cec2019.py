"""The three problems of CEC2019's 100-digit challenge that use no data."""

from collections.abc import Sequence

import numpy as np

from deviz.numerics import Array
from deviz.numerics.jit import exact_kernel, kernel
from deviz.problems.cec.suite import Instance, SuiteFunction
from deviz.problems.pipeline import Component, Kernel, PipelineTerm


@exact_kernel  # the solution lies on the edge of a jump, which a fused product can cross
def _chebyshev(v: Array, out: Array) -> None:
    n, width = v.shape
    previous, threshold = 1.0, 1.2
    for _ in range(n - 2):
        previous, threshold = threshold, 2.4 * threshold - previous
    samples, t = 32 * n, -1.0
    for sample in range(samples + 2):
        at_end = sample > samples
        t = 1.2 if at_end else t
        for k in range(width):
            out[1, k] = v[0, k]
        for j in range(1, n):
            for k in range(width):
                out[1, k] = t * out[1, k] + v[j, k]
        for k in range(width):
            p = out[1, k]
            if at_end:  # Quirk: +1.2 is tested twice, and the penalty is p^2.
                out[0, k] += 2.0 * p * p if p < threshold else 0.0
            else:
                out[0, k] += (1.0 - abs(p)) ** 2 if abs(p) > 1.0 else 0.0
        t += 2.0 / samples


@exact_kernel
def _inverse_hilbert(v: Array, out: Array) -> None:
    for row in range(4):
        for column in range(4):
            for k in range(v.shape[1]):
                product = 0.0
                for j in range(4):
                    product += 1.0 / (row + j + 1) * v[4 * j + column, k]
                out[0, k] += abs(product - (row == column))


@kernel
def _lennard_jones(v: Array, out: Array) -> None:
    for a in range(0, len(v), 3):
        for b in range(a + 3, len(v), 3):
            for k in range(v.shape[1]):
                squared = 0.0
                for axis in range(3):
                    squared += (v[a + axis, k] - v[b + axis, k]) ** 2
                u = squared**3
                out[0, k] += (1.0 / u - 2.0) / u if u > 1e-10 else 1e20
    for k in range(v.shape[1]):
        out[0, k] += 12.7120622568


def _entry(
    name: str, hint: str, formula: Kernel, dim: int, half_width: float, best: Sequence[float] = ()
) -> SuiteFunction:
    component = Component(np.zeros(dim), lambda _, d: [PipelineTerm(formula, d)])
    instance = Instance([component], np.array(best, dtype=float) if best else None)
    return SuiteFunction(name, "multimodal", hint, (dim,), 1, lambda _: instance, half_width)


# fmt: off
ENTRIES = (
    _entry("Chebyshev fit", "A polynomial's coefficients, which differ hugely in effect.",
           _chebyshev, 9, 8192, (128, 0, -256, 0, 160, 0, -32, 0, 1)),
    _entry("Inverse Hilbert matrix", "A very badly conditioned system with sharp creases.",
           _inverse_hilbert, 16, 16384,
           (16, -120, 240, -140, -120, 1200, -2700, 1680, 240, -2700, 6480, -4200,
            -140, 1680, -4200, 2800)),
    _entry("Lennard-Jones cluster", "Six atoms whose best shape is harder to find than the next.",
           _lennard_jones, 18, 4),
)
# fmt: on

"""The arithmetic by which the CEC competitions measure a machine's speed, T0."""

import math

from deviz.numerics.jit import exact_kernel


@exact_kernel
def competition_loop(x: float) -> float:
    for _ in range(1_000_000):
        x = (x + x) / 2.0
        x = math.exp(math.log(math.sqrt(x * x)))
        x = x / (x + 2.0)
    return x

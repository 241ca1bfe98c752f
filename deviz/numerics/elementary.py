"""Sine, cosine, exp and log as branch-free polynomials.

LLVM vectorises loops over these, while calls to the C library stay scalar. Each is a range
reduction followed by a Taylor series that is cut below the rounding error.
"""

import math

import numpy as np

from deviz.numerics.jit import inline

# Coefficients, highest power first.
_SIN_PI = tuple(
    (-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(10, -1, -1)
)
_EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_ATANH = tuple(2 / (2 * k + 1) for k in range(10, -1, -1))

_LN2 = math.log(2)
_LN2_HIGH = 0.693359375  # nine bits, so that its product with an exponent is exact
_LN2_LOW = -2.1219444005469058e-4
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inline
def _horner(coefficients: tuple[float, ...], x: float) -> float:
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


@inline
def sin_pi_near_zero(x: float) -> float:
    """sin(pi x) for |x| <= 1/2."""
    return x * _horner(_SIN_PI, x * x)


@inline
def sin_pi_squared(x: float) -> float:
    s = sin_pi_near_zero(x - np.rint(x))
    return s * s


@inline
def sin_pi(x: float) -> float:
    r = x - 2.0 * np.rint(0.5 * x)
    return sin_pi_near_zero(r - 2.0 * np.rint(r) * (abs(r) - 0.5))


@inline
def cos_2pi(x: float) -> float:
    return 1.0 - 2.0 * sin_pi_squared(x)


@inline
def sin(x: float) -> float:
    """The absolute error is about that of rounding x, as for `cos` and `sin_squared`."""
    return sin_pi(x * (1 / math.pi))


@inline
def cos(x: float) -> float:
    return cos_2pi(x * (0.5 / math.pi))


@inline
def sin_squared(x: float) -> float:
    return sin_pi_squared(x * (1 / math.pi))


@inline
def _two_to_the(k: float) -> float:
    # Adding 2^52 leaves the biased exponent in the lowest bits.
    bits = np.float64(k + (2.0**52 + 1023)).view(np.int64)
    return np.int64(bits << 52).view(np.float64)


@inline
def exp(x: float) -> float:
    x = -746.0 if x < -746.0 else x
    x = 710.0 if x > 710.0 else x
    k = np.rint(x * (1 / _LN2))
    half = np.rint(0.5 * k)  # two factors, since 2^k alone may not be a normal number
    r = (x - k * _LN2_HIGH) - k * _LN2_LOW
    return _horner(_EXP, r) * _two_to_the(half) * _two_to_the(k - half)


@inline
def log(x: float) -> float:
    """ln x for a normal, positive x; NaN for NaN and infinity."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    m = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    return float(exponent) * _LN2 + s * _horner(_ATANH, s * s) + (x - x)


@inline
def power(x: float, y: float) -> float:
    """x^y for x >= 0 and y > 0."""
    value = exp(y * log(x))
    return 0.0 if x == 0.0 else value

"""The basic functions from which the classics and the CEC suites are built.

A kernel takes `v`, n variables by w points, so that its inner loop runs over the points and is
vectorised without reordering any sum. It leaves the values in `out[0]`. `out` is (3, w) and
arrives zeroed; rows 1 and 2 are scratch. Each kernel's minimum is 0, at the origin.
"""

import math

import numpy as np

from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import inline, kernel

SCHWEFEL_BEST = 420.9687462275036
_SCHWEFEL_DEPTH = 418.9828872724338


@inline
def _add_squares(v: Array, first: float, rest: float, ratio: float, out: Array) -> None:
    """Weighted squares: `first` for variable 0, then rest, rest * ratio, and so on."""
    weight = first
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[0, k] += weight * v[i, k] * v[i, k]
        weight = rest if i == 0 else weight * ratio


@kernel
def sphere(v: Array, out: Array) -> None:
    _add_squares(v, 1.0, 1.0, 1.0, out)


@kernel
def elliptic(v: Array, out: Array) -> None:
    ratio = 10.0 ** (6.0 / (len(v) - 1))
    _add_squares(v, 1.0, ratio, ratio, out)


@kernel
def bent_cigar(v: Array, out: Array) -> None:
    _add_squares(v, 1.0, 1e6, 1.0, out)


@kernel
def discus(v: Array, out: Array) -> None:
    _add_squares(v, 1e6, 1.0, 1.0, out)


@kernel
def sum_of_powers(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[0, k] += el.power(abs(v[i, k]), i + 1.0)


@kernel
def zakharov(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[0, k] += v[i, k] * v[i, k]
            out[1, k] += 0.5 * (i + 1) * v[i, k]
    for k in range(v.shape[1]):
        q2 = out[1, k] * out[1, k]
        out[0, k] += q2 + q2 * q2


@kernel
def schwefel_12(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[1, k] += v[i, k]
            out[0, k] += out[1, k] * out[1, k]


@inline
def _valley(a: float, b: float) -> float:
    """One term of Rosenbrock's function at (a + 1, b + 1)."""
    gap = a * (a + 2.0) - b
    return 100.0 * gap * gap + a * a


@kernel
def rosenbrock(v: Array, out: Array) -> None:
    for i in range(len(v) - 1):
        for k in range(v.shape[1]):
            out[0, k] += _valley(v[i, k], v[i + 1, k])


@kernel
def rastrigin(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            # 10 - 10 cos(2 pi v), without the cancellation near the optimum
            out[0, k] += v[i, k] * v[i, k] + 20.0 * el.sin_pi_squared(v[i, k])


@inline
def finish_ackley(n: int, out: Array) -> None:
    """From the sums of v^2 in row 1 and of cos(2 pi v) in row 2."""
    for k in range(out.shape[1]):
        funnel = 1.0 - el.exp(-0.2 * math.sqrt(out[1, k] / n))
        out[0, k] = 20.0 * funnel + math.e * (1.0 - el.exp(out[2, k] / n - 1.0))


@kernel
def ackley(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[1, k] += v[i, k] * v[i, k]
            out[2, k] += el.cos_2pi(v[i, k])
    finish_ackley(len(v), out)


@kernel
def weierstrass(v: Array, out: Array) -> None:
    # Term j is 0.5^j (1 - cos(2 pi 3^j v)). Cubing cos + i sin triples the angle.
    for i in range(len(v)):
        for k in range(v.shape[1]):
            out[1, k] = el.cos_2pi(v[i, k])
            out[2, k] = el.sin_pi(2.0 * v[i, k])
        weight = 1.0
        for _ in range(21):
            for k in range(v.shape[1]):
                c, s = out[1, k], out[2, k]
                out[0, k] += weight * (1.0 - c)
                out[1, k] = c * (c * c - 3.0 * s * s)
                out[2, k] = s * (3.0 * c * c - s * s)
            weight *= 0.5


@kernel
def griewank(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        out[1, k] = 1.0
    for i in range(len(v)):
        rate = 1.0 / math.sqrt(i + 1.0)
        for k in range(v.shape[1]):
            out[0, k] += v[i, k] * v[i, k]
            out[1, k] *= el.cos(v[i, k] * rate)
    for k in range(v.shape[1]):
        out[0, k] = out[0, k] / 4000.0 + (1.0 - out[1, k])


@kernel
def schwefel(v: Array, out: Array) -> None:
    """Schwefel's function, folded back and penalised beyond +-500 as in the CEC suites."""
    penalty = 1e-4 / len(v)
    for i in range(len(v)):
        for k in range(v.shape[1]):
            t = v[i, k] + SCHWEFEL_BEST
            a = abs(t)
            beyond = a - 500.0 if a > 500.0 else 0.0
            m = 500.0 * (np.floor(a * 0.002) + 1.0) - a if a > 500.0 else a
            wave = (m if t > 0.0 else -m) * el.sin(math.sqrt(abs(m)))
            out[0, k] += (_SCHWEFEL_DEPTH - wave) + penalty * beyond * beyond


@kernel
def katsuura(v: Array, out: Array) -> None:
    n = len(v)
    for k in range(v.shape[1]):
        out[0, k] = 1.0
    for i in range(n):
        for k in range(v.shape[1]):
            out[1, k] = 0.0
        scale, inverse = 2.0, 0.5
        for _ in range(32):
            for k in range(v.shape[1]):
                t = scale * v[i, k]
                out[1, k] += abs(t - np.rint(t)) * inverse
            scale, inverse = 2.0 * scale, 0.5 * inverse
        # The product stays below 1e130 for the suites' n <= 100, so one power serves all factors.
        for k in range(v.shape[1]):
            out[0, k] *= 1.0 + (i + 1) * out[1, k]
    exponent = 10.0 / n**1.2
    for k in range(v.shape[1]):
        out[0, k] = (el.power(out[0, k], exponent) - 1.0) * (10.0 / (n * n))


@inline
def _cat_sums(v: Array, out: Array) -> None:
    """The sums of (v - 1)^2 in row 1 and of v - 1 in row 2, and the shared term in row 0."""
    for i in range(len(v)):
        for k in range(v.shape[1]):
            t = v[i, k] - 1.0
            out[1, k] += t * t
            out[2, k] += t
    for k in range(v.shape[1]):
        out[0, k] = (0.5 * out[1, k] + out[2, k]) / len(v) + 0.5


@kernel
def happy_cat(v: Array, out: Array) -> None:
    _cat_sums(v, out)
    for k in range(v.shape[1]):
        out[0, k] += math.sqrt(math.sqrt(abs(out[1, k] - len(v))))


@kernel
def hgbat(v: Array, out: Array) -> None:
    _cat_sums(v, out)
    for k in range(v.shape[1]):
        out[0, k] += math.sqrt(abs((out[1, k] - out[2, k]) * (out[1, k] + out[2, k])))


@kernel
def griewank_rosenbrock(v: Array, out: Array) -> None:
    for i in range(len(v)):
        after = (i + 1) % len(v)
        for k in range(v.shape[1]):
            t = _valley(v[i, k], v[after, k])
            out[0, k] += t * t * (1 / 4000) + 2.0 * el.sin_squared(0.5 * t)


@kernel
def schaffer_f6(v: Array, out: Array) -> None:
    for i in range(len(v)):
        after = (i + 1) % len(v)
        for k in range(v.shape[1]):
            q = v[i, k] * v[i, k] + v[after, k] * v[after, k]
            damping = 1.0 + 0.001 * q
            out[0, k] += 0.5 + (el.sin_squared(math.sqrt(q)) - 0.5) / (damping * damping)


@kernel
def schaffer_f7(v: Array, out: Array) -> None:
    pairs = len(v) - 1
    for i in range(pairs):
        for k in range(v.shape[1]):
            out[1, k] = el.power(v[i, k] * v[i, k] + v[i + 1, k] * v[i + 1, k], 0.05)
        for k in range(v.shape[1]):
            fifth_root = out[1, k] * out[1, k]  # of the pair's length s
            root = fifth_root * fifth_root * out[1, k]
            out[0, k] += root * (1.0 + el.sin_squared(50.0 * fifth_root))
    for k in range(v.shape[1]):
        out[0, k] = out[0, k] * out[0, k] / (pairs * pairs)


@inline
def _levy(v: Array, centre: float, out: Array) -> None:
    """With y = w - 1 = (v - centre) / 4; whole turns drop out of the squared sines."""
    last = len(v) - 1
    for k in range(v.shape[1]):
        y = 0.25 * (v[last, k] - centre)
        out[0, k] = el.sin_pi_squared(0.25 * (v[0, k] - centre))
        out[0, k] += y * y * (1.0 + el.sin_pi_squared(2.0 * y))
    for i in range(last):
        for k in range(v.shape[1]):
            y = 0.25 * (v[i, k] - centre)
            out[0, k] += y * y * (1.0 + 10.0 * el.sin_pi_squared(y + 1 / math.pi))


@kernel
def levy(v: Array, out: Array) -> None:
    _levy(v, 0.0, out)


@kernel
def levy_at_one(v: Array, out: Array) -> None:
    """CEC2017's form, whose minimum is at (1, ..., 1)."""
    _levy(v, 1.0, out)


@kernel
def lunacek(v: Array, out: Array) -> None:
    """The first half of `v` goes into the two funnels, the second half into the cosines."""
    n = len(v) // 2
    s = 1.0 - 1.0 / (2.0 * math.sqrt(n + 20.0) - 8.2)
    gap = 2.5 + math.sqrt(5.25 / s)
    for i in range(n):
        for k in range(v.shape[1]):
            t = v[i, k]
            out[0, k] += 20.0 * el.sin_pi_squared(v[n + i, k])
            out[1, k] += t * t
            out[2, k] += (t + gap) * (t + gap)
    for k in range(v.shape[1]):
        out[0, k] += min(out[1, k], n + s * out[2, k])

"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014).

The whole stream is one counter in a one-element array, so a run's state is cheap to copy, and
a loop can compute its k-th number without waiting for the one before.
"""

import math

import numpy as np

from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import brief_kernel, inline, kernel

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MAX_REJECTIONS = 100


def new_stream(seed: int) -> Array:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@inline
def reserve(rng: Array, count: int) -> np.uint64:
    """Take the next `count` numbers off the stream, to be read with `bits_at` or `uniform_at`."""
    start = rng[0]
    rng[0] = start + np.uint64(count) * _STEP
    return start


@inline
def bits_at(start: np.uint64, k: int) -> np.uint64:
    z = start + np.uint64(k) * _STEP
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def uniform_at(start: np.uint64, k: int) -> float:
    """In [0, 1)."""
    return float(np.int64(bits_at(start, k) >> np.uint64(11))) * 2.0**-53


@inline
def uniform(rng: Array) -> float:
    return uniform_at(reserve(rng, 1), 0)


@inline
def toss_row(rng: Array, chance: float, heads: Array, row: int) -> None:
    """`uniform(rng) < chance` for each column of a row of `heads`.

    It compares whole numbers, exactly: before AVX-512, turning them into floats is not vectorised.
    """
    limit = np.int64(math.ceil(min(chance, 1.0) * 2.0**53)) if chance > 0.0 else 0
    place = reserve(rng, heads.shape[1])
    for j in range(heads.shape[1]):
        heads[row, j] = np.int64(bits_at(place, 0) >> np.uint64(11)) < limit
        place += _STEP


@brief_kernel
def toss(rng: Array) -> float:
    """`uniform`, to be called from Python."""
    return uniform(rng)


@inline
def between(rng: Array, low: float, high: float) -> float:
    return min(low + uniform(rng) * (high - low), high)


@inline
def index(rng: Array, n: int) -> int:
    """Uniform in 0 .. n - 1, for n below 2^31."""
    return int(np.int64(bits_at(reserve(rng, 1), 0) >> np.uint64(32))) * n >> 32


@inline
def index_except(rng: Array, n: int, taken: tuple[int, ...]) -> int:
    """Uniform among the indices below n that are not taken. At least one must be free."""
    choice = 0
    for attempt in range(_MAX_REJECTIONS + len(taken)):
        choice = index(rng, n) if attempt < _MAX_REJECTIONS else (choice + 1) % n
        free = True
        for other in taken:
            free &= other != choice
        if free:
            break
    return choice


@inline
def decaying_index(rng: Array, n: int, decay: float) -> int:
    """k in 0 .. n - 1, with a chance in proportion to exp(-decay k / n)."""
    return min(int(-n / decay * el.log(1.0 - uniform(rng) * (1.0 - el.exp(-decay)))), n - 1)


@inline
def shuffle(rng: Array, n: int, items: Array) -> None:
    for last in range(n - 1, 0, -1):
        other = index(rng, last + 1)
        items[last], items[other] = items[other], items[last]


@kernel
def deal(rng: Array, n: int, chances: Array, labels: Array) -> None:
    """Stochastic universal sampling: label k goes to n chances[k] random rows, give or take one."""
    offset, label, reach = uniform(rng), 0, chances[0]
    for i in range(n):
        while (i + offset) / n >= reach and label < len(chances) - 1:
            label += 1
            reach += chances[label]
        labels[i] = label
    shuffle(rng, n, labels)


@inline
def pick_extreme(rng: Array, values: Array, sign: float) -> int:
    """The index of the greatest of sign * values, with ties broken at random."""
    found, ties = 0, 1
    for k in range(1, len(values)):
        if sign * values[k] > sign * values[found]:
            found, ties = k, 1
        elif values[k] == values[found]:
            ties += 1
            found = k if index(rng, ties) == 0 else found
    return found


@inline
def normal_from(u1: float, u2: float) -> float:
    """Box and Muller's transform of two uniform numbers."""
    return math.sqrt(abs(2.0 * el.log(1.0 - u1))) * el.cos_2pi(u2)


@inline
def normal_in_unit_range(rng: Array, mean: float, spread: float) -> float:
    """Drawn again until it lies in [0, 1], as `mean` must."""
    while True:
        value = mean + spread * normal_from(uniform(rng), uniform(rng))
        if 0.0 <= value <= 1.0:
            return value


@inline
def cauchy_from(u: float) -> float:
    """tan(pi (u - 1/2)), kept finite at u = 0."""
    return el.sin_pi_near_zero(u - 0.5) / el.sin_pi_near_zero(0.5 - abs(u - 0.5) + 2.0**-54)


@inline
def cauchy_above(rng: Array, centre: float, spread: float, floor: float) -> float:
    """Drawn again until it is above `floor`, which must not be far above `centre`."""
    while True:
        value = centre + spread * cauchy_from(uniform(rng))
        if value > floor:
            return value


@inline
def stable(rng: Array, alpha: float) -> float:
    """Symmetric and alpha-stable, by Chambers, Mallows and Stuck (Choi & Ahn 2021, Eq. 22)."""
    u = uniform(rng)
    if alpha == 1.0:
        return cauchy_from(u)
    v = math.pi * (u - 0.5)
    w = -math.log(1.0 - uniform(rng))
    tail = (math.cos(v - alpha * v) / w) ** ((1.0 - alpha) / alpha)
    return math.sin(alpha * v) / math.cos(v) ** (1.0 / alpha) * tail

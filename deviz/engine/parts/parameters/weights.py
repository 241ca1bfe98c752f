"""How much each success counts when the memories are written."""

import math
from dataclasses import dataclass

from deviz.engine.part import Part, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct, inline, kernel


@inline
def _normalise(count: int, w: Array) -> None:
    """To a sum of 1. Equal weights stand in if one is infinite; all zeros stay zeros."""
    largest = total = 0.0
    for s in range(count):
        largest = max(largest, w[s])
    if largest == 0.0:
        return
    for s in range(count):
        w[s] = w[s] / largest if largest < math.inf else 1.0  # so that the sum cannot overflow
        total += w[s]
    for s in range(count):
        w[s] /= total


@direct
@brief_kernel
def _gain(n: int, count: int, successes: Array, gain: Array, u: Array, x: Array, w: Array) -> None:
    for s in range(count):
        w[s] = gain[successes[s]]
    _normalise(count, w)


@direct
@kernel
def _distance(
    n: int, count: int, successes: Array, gain: Array, u: Array, x: Array, w: Array
) -> None:
    for s in range(count):
        i, squares = successes[s], 0.0
        for j in range(u.shape[1]):
            squares += (u[i, j] - x[i, j]) ** 2
        w[s] = math.sqrt(squares)
    _normalise(count, w)


@direct
@brief_kernel
def _deviation(
    n: int, count: int, successes: Array, gain: Array, u: Array, x: Array, w: Array
) -> None:
    total, finite = 0.0, 0
    for i in range(n):
        if abs(gain[i]) < math.inf:
            total += abs(gain[i])
            finite += 1
    for s in range(count):
        own = gain[successes[s]]
        w[s] = abs(own - total / finite) / own if 0.0 < own < math.inf else own
    _normalise(count, w)


@direct
@brief_kernel
def _equal(n: int, count: int, successes: Array, gain: Array, u: Array, x: Array, w: Array) -> None:
    for s in range(count):
        w[s] = 1.0 / count


_KINDS = {
    "gain": (_gain, "A success counts by how much it improved on its parent."),
    "distance": (_distance, "A success counts by how far it moved from its parent."),
    "deviation": (_deviation, "A success counts by how far its gain lies from the mean change."),
    "equal": (_equal, "All successes count alike."),
}


@dataclass(frozen=True)
class Weights(Part):
    title = "Success weights"
    source = "Tanabe & Fukunaga 2013; Viktorin et al. 2019, Eq. 17; Meng et al. 2023, Eq. 29"

    weights: str = setting(
        "gain",
        "Weights",
        "What makes a success count: its gain (SHADE), the distance it moved (DISH), "
        "its gain's deviation from the mean (FD-DE), or nothing (JADE).",
        choices=tuple(_KINDS),
    )

    def explain(self) -> str:
        return _KINDS[self.weights][1]

    def weigh(self, state: State, trials: Trials) -> None:
        if trials.success_count:
            _KINDS[self.weights][0](
                trials.n, trials.success_count, trials.successes, trials.gain,
                trials.u, trials.displaced, trials.weights,
            )  # fmt: skip


@inline
def normalise(count: int, w: Array) -> None:
    total = 0.0
    for s in range(count):
        total += w[s]
    for s in range(count if total > 0.0 else 0):
        w[s] /= total

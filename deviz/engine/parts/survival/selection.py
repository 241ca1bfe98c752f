"""The contest between each trial and its parent."""

import math
from dataclasses import dataclass

from deviz.engine.part import Part, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_TIES = {
    "reject": "A trial replaces its parent only if it is better.",
    "accept": "A trial replaces its parent unless it is worse; only a better one is a success.",
    "succeed": "A trial replaces its parent unless it is worse, and even a tie is a success.",
}
_ACCEPT, _SUCCEED = 1, 2
_LEVELS = {"reject": 0, "accept": _ACCEPT, "succeed": _SUCCEED}


@dataclass(frozen=True)
class Selection(Part):
    title = "Selection"
    source = "Storn & Price 1997"

    ties: str = setting(
        "accept",
        "Ties",
        "A trial as good as its parent is rejected, accepted, or also counted as a success.",
        choices=tuple(_TIES),
    )

    def explain(self) -> str:
        return _TIES[self.ties]

    def select(self, state: State, trials: Trials) -> None:
        if trials.gathered is not None:
            trials.success_count = _select_best(
                trials.n, _LEVELS[self.ties], trials.place,
                trials.gathered, trials.parent_f, state.x, state.f, trials.u, trials.f,
                trials.gain, trials.accepted, trials.displaced, trials.successes,
            )  # fmt: skip
            return
        trials.success_count = _select(
            trials.n, _LEVELS[self.ties], state.x, state.f, trials.u,
            trials.f, trials.gain, trials.accepted, trials.displaced, trials.successes,
        )  # fmt: skip


@direct
@kernel
def _select(
    n: int, ties: int, x: Array, f: Array, u: Array, f_u: Array,
    gain: Array, accepted: Array, displaced: Array, successes: Array,
) -> int:  # fmt: skip
    count = 0
    for i in range(n):
        better, tie = f_u[i] < f[i], f_u[i] == f[i]
        gain[i] = 0.0 if tie else f[i] - f_u[i]
        accepted[i] = better or (tie and ties >= _ACCEPT)
        if accepted[i]:
            successes[count] = i
            count += better or (ties == _SUCCEED and f_u[i] < math.inf)
            f[i] = f_u[i]
            for j in range(x.shape[1]):
                displaced[i, j] = x[i, j]
                x[i, j] = u[i, j]
    return count


@kernel
def _select_best(
    n: int, ties: int, place: Array, parents: Array, parent_f: Array,
    x: Array, f: Array, u: Array, f_u: Array,
    gain: Array, accepted: Array, displaced: Array, successes: Array,
) -> int:  # fmt: skip
    """Of the neighbouring trials that want one place, the best competes with its parent."""
    count = best = 0
    for i in range(n):
        gain[i], accepted[i] = 0.0 if f_u[i] == parent_f[i] else parent_f[i] - f_u[i], False
        if place[i] != place[best] or f_u[i] < f_u[best]:
            best = i
        if i + 1 < n and place[i + 1] == place[i]:
            continue
        value, row = f_u[best], place[best]
        if value < parent_f[best] or (ties >= _ACCEPT and value == parent_f[best]):
            accepted[best], successes[count], f[row] = True, best, value
            count += value < parent_f[best] or (ties == _SUCCEED and value < math.inf)
            for j in range(x.shape[1]):
                displaced[best, j], x[row, j] = parents[best, j], u[best, j]
    return count

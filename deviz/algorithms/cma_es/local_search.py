"""The iterated local search of iCMAES-ILS, which moves one point a coordinate at a time.

Trial i starts from that point, and takes the place of member i if the search goes on from it.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Store
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.state import CROSSED, REPAIRED, State, Trials
from deviz.engine.steps.cooperative import points_store
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import direct, kernel

_FIRST_STEP, _LEAST_STEP, _LEAST_PULL = 0.6703, 1e-20, 0.0191
_DOWN, _UP, _JUMP = range(3)
_VERDICTS = ("The search stays where it was.", "The search goes on from this point.")
FORMULAS = (
    Formula("step down", rule="v = x, but v_j = x_j − s", verdicts=_VERDICTS),
    Formula("step up", rule="v = x, but v_j = x_j + s / 2", verdicts=_VERDICTS),
    Formula("jump", rule="v = z + U (best − z), for a random point z", verdicts=_VERDICTS[1:]),
)
_CURRENT, _BEST = range(2)  # the rows of "local_points" and "local_values"
# In "local_course": the next move, its coordinate, the round's sweep, s in box widths, and whether
# the sweep has gained and the round has set a record.
_MOVE, _COORDINATE, _SWEEP, _STEP, _GAINED, _RECORD = range(6)


def stores(dim: int) -> Mapping[str, Store]:
    return {
        "local_points": points_store(2, dim),
        "local_values": Store(np.zeros(2), high=np.inf),
        "local_course": Store(np.zeros(6), 0, dim + 2),
    }


def start(state: State, point: Array, value: float, to_beat: float) -> None:
    state.stores["local_points"][:] = point.clip(state.low, state.high)
    state.stores["local_values"][:] = value, to_beat
    state.stores["local_course"][:] = _DOWN, 0, 0, _FIRST_STEP, 0, 0


def record(state: State) -> tuple[Array, float]:
    """The point stays the first one until the value to beat has been beaten."""
    return state.stores["local_points"][_BEST], state.stores["local_values"].item(_BEST)


def facts(trials: Trials, i: int) -> Sequence[Fact]:
    j, step = trials.buffer("local_move", 2)[i]
    return [] if math.isnan(trials.parent_f[i]) else [("j", f"{j + 1:.0f}"), ("s", step)]


def search(state: State, trials: Trials, evaluate: Evaluator) -> float:
    """Make the generation's trials one by one. Returns s, in box widths."""
    points, values = state.stores["local_points"], state.stores["local_values"]
    course, parents = state.stores["local_course"], trials.gather_parents()
    moves, count = trials.buffer("local_move", 2), 0
    for unused in (trials.F, trials.CR, trials.F_drawn, trials.CR_drawn):
        unused.fill(math.nan)
    for i in range(trials.n):
        _propose(
            state.rng, i, course, points, values, state.low, state.high, trials.strategy, moves,
            parents, trials.parent_f, trials.v, trials.u, trials.origin,
        )  # fmt: skip
        evaluate(trials.u[i:], 1, trials.f[i:])
        value = trials.f.item(i)
        trials.accepted[i] = _follow(state.rng, trials.u[i], value, course, points, values)
        if trials.accepted[i]:
            state.x[i], state.f[i], trials.successes[count] = trials.u[i], value, i
            count += 1
    trials.success_count = count
    return course.item(_STEP)


@direct
@kernel
def _propose(
    rng: Array, i: int, course: Array, points: Array, values: Array, low: Array, high: Array,
    strategy: Array, moves: Array, parents: Array, parent_f: Array, v: Array, u: Array,
    origin: Array,
) -> None:  # fmt: skip
    move = strategy[i] = min(int(course[_MOVE]), _JUMP)
    moved = int(course[_COORDINATE]) % len(low)
    step = course[_STEP] * (high[moved] - low[moved])
    moves[i, 0], moves[i, 1] = moved, step
    parent_f[i] = math.nan if move == _JUMP else values[_CURRENT]
    for j in range(len(low)):
        value = parents[i, j] = points[_CURRENT, j]
        if move == _JUMP:
            z = random.between(rng, low[j], high[j])
            value = z + random.between(rng, _LEAST_PULL, 1.0) * (points[_BEST, j] - z)
        elif j == moved:
            value += -step if move == _DOWN else 0.5 * step
        v[i, j], u[i, j] = value, min(max(value, low[j]), high[j])
        origin[i, j] = CROSSED * (move == _JUMP or j == moved) | REPAIRED * (u[i, j] != value)


@direct
@kernel
def _follow(
    rng: Array, u: Array, value: float, course: Array, points: Array, values: Array
) -> bool:
    """Set the next move, and say whether the search goes on from `u`."""
    move, old, dim = course[_MOVE], values[_CURRENT], len(u)
    accepted, is_record = move >= _JUMP or value < old, value < values[_BEST]
    for row in (_CURRENT, _BEST):
        if accepted if row == _CURRENT else is_record:
            values[row] = value
            for j in range(dim):
                points[row, j] = u[j]
    course[_RECORD] = is_record or course[_RECORD] > 0.0
    course[_MOVE] = _UP if move == _DOWN and value > old else _DOWN
    if move >= _JUMP or course[_MOVE] == _UP:
        return accepted
    course[_GAINED] = accepted or course[_GAINED] > 0.0
    course[_COORDINATE] = (course[_COORDINATE] + 1.0) % dim
    if course[_COORDINATE] == 0.0:
        course[_STEP] *= 1.0 if course[_GAINED] else 0.5
        if course[_STEP] < _LEAST_STEP:
            course[_STEP] = random.between(rng, 0.3, 0.6)
        course[_GAINED], course[_SWEEP] = 0.0, (course[_SWEEP] + 1.0) % dim
        if course[_SWEEP] == 0.0:
            course[_MOVE] = _DOWN if course[_RECORD] else _JUMP
            course[_STEP], course[_RECORD] = _FIRST_STEP, 0.0
    return accepted

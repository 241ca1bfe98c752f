"""Bringing a trial's coordinates back into the box."""

from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Part, setting
from deviz.engine.state import CROSSED, REPAIRED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

MIDPOINT, REDRAW, REFLECT, CLIP = range(4)
_RULES = {
    "midpoint": (MIDPOINT, "moves halfway from the parent to the bound"),
    "redraw": (REDRAW, "is drawn again, uniformly"),
    "reflect": (REFLECT, "is mirrored at the bound"),
    "clip": (CLIP, "is put on the bound"),
}


@dataclass(frozen=True)
class Repair(Part):
    title = "Bound repair"
    source = "Zhang & Sanderson 2009"

    repair: str = setting(
        "midpoint", "Repair", "What becomes of a coordinate outside the box.", choices=tuple(_RULES)
    )

    def explain(self) -> str:
        return f"A coordinate outside the box {_RULES[self.repair][1]}."

    def apply(self, state: State, trials: Trials, origin: int = CROSSED) -> None:
        """Repair the coordinates that have the given origin."""
        _repair_rows(
            state.rng, trials.n, _RULES[self.repair][0], origin, state.low, state.high,
            trials.parents(state), trials.u, trials.origin,
        )  # fmt: skip


@kernel
def repair_rows(
    rng: Array, n: int, rule: int, wanted: int, low: Array, high: Array,
    x: Array, u: Array, origin: Array,
) -> None:  # fmt: skip
    for i in range(n):
        inside = 0
        for j in range(len(low)):
            inside += (low[j] <= u[i, j]) & (u[i, j] <= high[j])
        if inside == len(low):
            continue
        for j in range(len(low)):
            value = u[i, j]
            if low[j] <= value <= high[j] or not origin[i, j] & wanted:
                continue
            bound = high[j] if value > high[j] else low[j]
            if rule == MIDPOINT:
                u[i, j] = 0.5 * (bound + x[i, j])
            elif rule == REDRAW:
                u[i, j] = random.between(rng, low[j], high[j])
            elif rule == REFLECT:
                u[i, j] = min(max(2.0 * bound - value, low[j]), high[j])
            else:
                u[i, j] = bound
            origin[i, j] |= REPAIRED


_repair_rows = direct(repair_rows)

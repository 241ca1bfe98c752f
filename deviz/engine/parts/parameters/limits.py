"""Floors and caps on F and CR, some of which depend on the run's progress t."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine.part import Part, Signal, setting
from deviz.engine.parts.stages import Stages, stage_value
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct


@dataclass(frozen=True)
class Limits(Part):
    title = "Limits"
    source = "Zhang & Sanderson 2009"

    F_max: float = 1.0

    def explain(self) -> str:
        return f"F is capped at {self.F_max:g}, and CR is clipped to [0, 1]."

    def apply(self, state: State, trials: Trials) -> None:
        _clip(trials.n, trials.F_drawn, trials.CR_drawn, self.F_max, 0.0, 1.0, trials.F, trials.CR)


@dataclass(frozen=True)
class StageLimits(Limits):
    title = "Stage limits"
    source = "Brest et al. 2017"

    F_caps: Stages = ()
    CR_floors: Stages = ()
    CR_uncapped_until: float = 0.0
    stage_limits: bool = setting(
        True, "Stage limits", "Keep F low and CR high early in the run, whatever was drawn."
    )

    def explain(self) -> str:
        if not self.stage_limits:
            return super().explain()
        rules = [f"F ≤ {cap:g} until t = {end:g}" for end, cap in self.F_caps]
        rules += [f"CR ≥ {floor:g} until t = {end:g}" for end, floor in self.CR_floors]
        if self.CR_uncapped_until:
            rules.append(f"CR may exceed 1 until t = {self.CR_uncapped_until:g}")
        return "; ".join(rules) + "."

    def signals(self, slots: int) -> Sequence[Signal]:
        return Signal("F_cap", "cap on F", "Schedules", "stage"), Signal(
            "CR_floor", "floor on CR", "Schedules", "stage"
        )

    def apply(self, state: State, trials: Trials) -> None:
        t = state.progress if self.stage_limits else 1.0
        cap = state.signals["F_cap"][0] = stage_value(self.F_caps, t, self.F_max)
        floor = state.signals["CR_floor"][0] = stage_value(self.CR_floors, t, 0.0)
        top = math.inf if t < self.CR_uncapped_until else 1.0
        _clip(trials.n, trials.F_drawn, trials.CR_drawn, cap, floor, top, trials.F, trials.CR)


@direct
@brief_kernel
def _clip(
    n: int, F_in: Array, CR_in: Array, cap: float, floor: float, top: float, F: Array, CR: Array
) -> None:
    for i in range(n):
        F[i] = min(F_in[i], cap)
        CR[i] = min(max(CR_in[i], floor), top)

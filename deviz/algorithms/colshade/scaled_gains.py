"""COLSHADE's weights, which tell a drop in the violation of constraints from a drop in value."""

import math
from dataclasses import dataclass

from deviz.engine.parts.parameters.weights import Weights, normalise
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct
from deviz.numerics.ranges import INFEASIBLE


@dataclass(frozen=True)
class ScaledGains(Weights):
    title = "Weights by gain in violation or in value"
    source = "Gurrola-Ramos et al. 2020"

    weights: str = "scaled gain"

    def explain(self) -> str:
        return (
            "A success counts by its drop in violation, as a share of the generation's largest, "
            "or, if its parent was feasible, likewise by its drop in value."
        )

    def weigh(self, state: State, trials: Trials) -> None:
        _scale_gains(trials.success_count, trials.successes, trials.gain, trials.f, trials.weights)


@direct
@brief_kernel
def _scale_gains(count: int, successes: Array, gain: Array, f_u: Array, w: Array) -> None:
    in_value = in_violation = 0.0
    for s in range(count):
        i = successes[s]
        if f_u[i] + gain[i] >= INFEASIBLE:
            in_violation = max(in_violation, gain[i])
        else:
            in_value = max(in_value, gain[i])
    for s in range(count):
        i = successes[s]
        largest = in_violation if f_u[i] + gain[i] >= INFEASIBLE else in_value
        w[s] = 0.0 if gain[i] == 0.0 else gain[i] / largest if gain[i] < math.inf else 1.0
    normalise(count, w)

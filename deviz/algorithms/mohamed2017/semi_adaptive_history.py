"""LSHADE-SPACMA's success history, whose F is uniform in the first half of the run."""

from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_FIRST_HALF = 0.5


@dataclass(frozen=True)
class SemiAdaptiveHistory(SuccessHistory):
    title = "Success history with a uniform first half"
    source = "Mohamed et al. 2017"

    def explain(self) -> str:
        return f"{super().explain()} Until t = {_FIRST_HALF}, F is uniform in [0.45, 0.55] instead."

    def sample(self, state: State, trials: Trials) -> None:
        super().sample(state, trials)
        if state.progress <= _FIRST_HALF:
            _near_half(state.rng, trials.n, trials.F_drawn)


@direct
@kernel
def _near_half(rng: Array, n: int, F: Array) -> None:
    start = random.reserve(rng, n)
    for i in range(n):
        F[i] = 0.45 + 0.1 * random.uniform_at(start, i)

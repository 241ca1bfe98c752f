"""How many of the best members a p-best donor is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Part, Signal, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import inline


@dataclass(frozen=True)
class Greed(Part):
    rounds_down: bool = False

    def size_pool(self, state: State, trials: Trials) -> None:
        low, high = self.shares(state)
        half = trials.pool_rounding = 0.0 if self.rounds_down else 0.5
        trials.pool = (low * state.size + half, high * state.size + half)
        state.signals["p"][0] = 0.5 * (low + high)

    def shares(self, state: State) -> tuple[float, float]:
        """The range from which each trial draws its p."""
        raise NotImplementedError

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("p", "p", "Schedules")]


@dataclass(frozen=True)
class ScheduledGreed(Greed):
    title = "p-best pool"
    source = "Zhang & Sanderson 2009; Brest et al. 2017, Eq. 1"

    p: float = setting(
        0.11, "p", "The share of best members that a p-best donor is drawn from.", slider=(0.01, 1)
    )
    p_final: float | None = setting(
        None, "Final p", "p moves linearly to this value. On auto it stays as it is.", float
    )

    def explain(self) -> str:
        moves = "" if self.p_final is None else f", moving to {self.p_final:g}"
        return f"The best share p = {self.p:g}{moves}, and at least two members."

    def shares(self, state: State) -> tuple[float, float]:
        p = self.p if self.p_final is None else self.p + (self.p_final - self.p) * state.progress
        return p, p


@dataclass(frozen=True)
class RandomGreed(Greed):
    title = "Random p-best pool"
    source = "Tanabe & Fukunaga 2013"

    p: float = setting(
        0.2,
        "Largest p",
        "Each trial draws its own share of best members, up to p.",
        slider=(0.01, 1),
    )

    def explain(self) -> str:
        return f"Each trial draws its share of best members from 2/N0 to {self.p:g}."

    def shares(self, state: State) -> tuple[float, float]:
        return min(2 / state.initial_size, self.p), self.p


@inline
def pool_size(rng: Array, low: float, high: float, size: int) -> int:
    """At least two, so that a donor other than the target can always be found."""
    return min(size, max(2, int(random.between(rng, low, high) if low < high else low)))

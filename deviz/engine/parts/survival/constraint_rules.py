"""Other ways than Deb's to compare points that break constraints.

An evaluation still gives Deb's cost, so the best point so far is always the best feasible one. A
rule then turns that cost into the fitness which the other parts compare.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine.part import Part, Signal, Store, setting
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.numerics.ranges import INFEASIBLE
from deviz.numerics.violations import cost_of_violation, violation_in

VIOLATION = "violation"  # the members' trait


@dataclass(frozen=True)
class ConstraintRule(Part):
    name: ClassVar[str]
    changes_in_time: ClassVar[bool] = False  # so that earlier points must be ranked anew

    def traits(self) -> Mapping[str, float]:
        return {VIOLATION: 0.0}

    def begin(self, state: State, violations: Array) -> None:
        """With those of the first population."""

    def fitness(self, state: State, values: Array, violations: Array) -> Array:
        """Of infeasible points, from the function's values at them."""
        raise NotImplementedError

    def revise(self, state: State) -> None:
        """After a generation, if the members' fitness depends on the time."""


@dataclass(frozen=True)
class StaticPenalty(ConstraintRule):
    title = "Static penalty"
    source = "Smith & Coit 1997"
    name = "penalty"

    penalty_weight: float = setting(
        1.0, "Weight",
        "What a unit of violation adds to the value. If it is too small, the population settles "
        "outside the feasible region; if too large, it creeps along the boundary.",
        low=1e-100, high=1e100, at_start=True,
    )  # fmt: skip

    def explain(self) -> str:
        return f"An infeasible point counts as its value plus {self.penalty_weight:g} × violation."

    def fitness(self, state: State, values: Array, violations: Array) -> Array:
        penalised = values + self.penalty_weight * violations
        return np.where(abs(penalised) < INFEASIBLE, penalised, np.inf)


@dataclass(frozen=True)
class EpsilonRule(ConstraintRule):
    title = "Epsilon rule"
    source = "Takahama & Sakai 2006"
    changes_in_time = True
    name = "epsilon"

    epsilon_share: float = setting(
        0.2, "First share", "ε starts at the violation that this share of the members are within.",
        at_start=True,
    )  # fmt: skip
    epsilon_until: float = setting(
        0.2, "Zero from", "The share of the budget at which ε reaches 0.", low=0.001, at_start=True
    )
    epsilon_power: float = setting(
        5.0, "Power", "The larger, the sooner ε falls.", low=0.1, high=100, at_start=True
    )

    def explain(self) -> str:
        return (
            "A violation up to ε counts as none, and otherwise Deb's rule holds. "
            f"ε = ε0 (1 − t / {self.epsilon_until:g})^{self.epsilon_power:g}, and at first "
            f"{self.epsilon_share:.0%} of the members are within it."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal("epsilon", "ε", "Violation", initial=(0,), log=True)]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {"first_epsilon": Store(np.zeros(1), 0)}

    def begin(self, state: State, violations: Array) -> None:
        within = int(self.epsilon_share * len(violations) + 1e-9)
        first = np.sort(violations)[within - 1] if within else 0.0
        state.stores["first_epsilon"][0] = state.signals["epsilon"][0] = first

    def fitness(self, state: State, values: Array, violations: Array) -> Array:
        tolerated = (violations <= state.signals["epsilon"]) & (abs(values) < INFEASIBLE)
        return np.where(tolerated, values, cost_of_violation(violations))

    def revise(self, state: State) -> None:
        left = max(0.0, 1 - state.nfev / (self.epsilon_until * state.budget))
        state.signals["epsilon"][:] = state.stores["first_epsilon"] * left**self.epsilon_power
        f, violations = state.f[: state.size], state.traits[VIOLATION][: state.size]
        beyond = (violations > state.signals["epsilon"]) & (f < INFEASIBLE)
        f[beyond] = cost_of_violation(violations[beyond])


RULES: dict[str, ConstraintRule | None] = {
    "deb": None,
    **{rule.name: rule for rule in (StaticPenalty(), EpsilonRule())},
}


def costs_of_members(state: State) -> Array:
    """By row, as Deb's rule has them, whichever rule is in use."""
    f = state.f[: state.size]
    if VIOLATION not in state.traits:
        return f
    violations = state.traits[VIOLATION][: state.size]
    return np.where(violations > 0, cost_of_violation(violations), f)


def violations_of_members(state: State) -> Array:
    return violation_in(costs_of_members(state))

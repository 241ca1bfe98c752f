"""Applying a constraint rule to evaluations, and following each point's violation."""

import numpy as np

from deviz.engine.parts.survival.constraint_rules import VIOLATION, ConstraintRule
from deviz.engine.state import State
from deviz.numerics import Array, Evaluator
from deviz.numerics.ranges import INFEASIBLE
from deviz.numerics.violations import MAX_VIOLATION, violation_in


class Fitness:
    """Parts move points and their fitness in many ways, so a violation is found again by those."""

    def __init__(self, rule: ConstraintRule, unconstrained: Evaluator) -> None:
        self._rule, self._unconstrained = rule, unconstrained
        self._by_point: dict[tuple[float, bytes], float] = {}
        self._by_fitness: dict[float, float] = {}  # a cooperative step evaluates other points

    def assign(self, state: State, points: Array, n: int, costs: Array) -> Array:
        """Replace each infeasible point's cost by its fitness, and return the violations."""
        violations, values = violation_in(costs[:n]).clip(max=MAX_VIOLATION), costs[:n].copy()
        infeasible = (costs[:n] >= INFEASIBLE) & (costs[:n] < np.inf)
        self._unconstrained(points, n, values)
        with np.errstate(all="ignore"):
            fitness = self._rule.fitness(state, values[infeasible], violations[infeasible])
        costs[:n][infeasible] = fitness
        return violations

    def after_evaluation(self, state: State, points: Array, n: int, costs: Array) -> None:
        if state.nfev == n:
            self._rule.begin(state, violation_in(costs[:n]).clip(max=MAX_VIOLATION))
        violations = self.assign(state, points, n, costs)
        self._note(points[:n], costs[:n], violations)

    def before_generation(self, state: State) -> None:
        self._by_point, self._by_fitness = {}, {}
        self._note(state.population, state.f[: state.size], state.traits[VIOLATION][: state.size])

    def after_generation(self, state: State) -> None:
        state.traits[VIOLATION][: state.size] = [
            self._by_point.get((f, x.tobytes()), self._by_fitness.get(f, 0.0))
            for x, f in zip(state.population, state.f.tolist(), strict=False)
        ]
        self._rule.revise(state)

    def _note(self, points: Array, fitness: Array, violations: Array) -> None:
        for x, f, violation in zip(points, fitness.tolist(), violations.tolist(), strict=True):
            self._by_point[f, x.tobytes()] = self._by_fitness[f] = violation

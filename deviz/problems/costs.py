"""The one number that the engine minimises, for a problem that maximises or has constraints.

Constraints follow Deb's (2000) rules: a feasible point beats an infeasible one, and of two
infeasible ones the smaller total violation wins. Giving infeasible points the very top of the
doubles' range makes plain comparison do that, so no part needs to know about constraints.
"""

import numpy as np

from deviz.numerics import Array, Evaluator
from deviz.numerics.ranges import INFEASIBLE
from deviz.numerics.violations import cost_of_violation
from deviz.support.stopping import set_points_done, take_points_done


def negated(objective: Evaluator) -> Evaluator:
    def evaluate(points: Array, n: int, out: Array) -> None:
        try:
            objective(points, n, out)
        finally:
            np.negative(out[:n], out=out[:n])

    return evaluate


def constrained(objective: Evaluator, violation: Evaluator) -> Evaluator:
    """The objective sees feasible points only, since it may be undefined at others."""

    def evaluate(points: Array, n: int, out: Array) -> None:
        try:
            violation(points, n, out)
        except BaseException as error:
            set_points_done(error, 0)  # no point has its cost yet
            raise
        rows = np.flatnonzero(out[:n] == 0)
        out[:n] = cost_of_violation(out[:n])
        if len(rows):
            values = np.zeros(len(rows))
            try:
                objective(points[rows], len(rows), values)
            except BaseException as error:
                set_points_done(error, int(np.append(rows, n)[take_points_done(error)]))
                raise
            finally:
                out[rows] = np.where(values < INFEASIBLE, values, np.inf)

    return evaluate


def unconstrained(objective: Evaluator) -> Evaluator:
    """Its output holds costs already, and it puts the function's values in the infeasible ones."""

    def evaluate(points: Array, n: int, out: Array) -> None:
        rows = np.flatnonzero((out[:n] >= INFEASIBLE) & (out[:n] < np.inf))
        if len(rows):
            values = np.zeros(len(rows))
            objective(points[rows], len(rows), values)
            out[rows] = values

    return evaluate

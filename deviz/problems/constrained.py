"""Built-in problems with constraints."""

from dataclasses import replace

import numpy as np

from deviz.problems.formula.building import from_formula
from deviz.problems.problem import Function, Problem


def _spring(_dim: int) -> Problem:
    """Meng et al. 2023, Eqs. 35-36: the wire's diameter, the coil's, and the number of coils."""
    problem = from_formula(
        "x1^2 x2 (x3 + 2)",
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        constraints=(
            "1 - x2^3 x3 / (71785 x1^4) <= 0",
            "(4 x2^2 - x1 x2) / (12566 (x2 x1^3 - x1^4)) + 1 / (5108 x1^2) - 1 <= 0",
            "1 - 140.45 x1 / (x2^2 x3) <= 0",
            "(x1 + x2) / 1.5 - 1 <= 0",
        ),
    )
    # The least weight along the curve on which the first two constraints are both tight.
    best = np.array([[0.05168906, 0.35671774, 11.288966]])
    return replace(
        problem, id="spring", name="Spring design", formula=None,
        optimum=0.0126652327883194, solutions=best,
    )  # fmt: skip


CONSTRAINED = (
    Function(
        "spring", "Spring design", "unimodal",
        "The lightest coil spring that meets four constraints; under 1% of the box is feasible.",
        "Constrained", (3,), _spring,
    ),
)  # fmt: skip

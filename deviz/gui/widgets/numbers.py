"""Numbers as people read them. No Qt here."""

import math

from deviz.numerics.violations import violation_in
from deviz.problems.problem import Problem

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(k: int) -> str:
    return {0: "1", 1: "10"}.get(k) or "10" + str(k).translate(_SUPERSCRIPTS)


def number(value: float, digits: int = 4) -> str:
    """For people: a real minus sign, and no padding in the exponent."""
    text = f"{value + 0.0:.{digits}g}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")
    return text.replace("-", "−").replace("inf", "∞")


def cost(problem: Problem, value: float, digits: int) -> str:
    """The function's value, or how far the point is from feasible."""
    if problem.constraints and 0 < (violation := float(violation_in(value))) < math.inf:
        return f"infeasible by {number(violation, digits)}"
    return number(float(problem.value_of(value)), digits)


def count(value: float) -> str:
    """Such as 250k or 1.5M."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.9g}{suffix}"
    return f"{value:.9g}"

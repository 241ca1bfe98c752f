"""deviz: watch adaptive Differential Evolution think.

The names in `__all__` are the public library; everything else may change.
"""

from deviz.optimize import Result, minimize
from deviz.problems.catalogue import problem
from deviz.problems.problem import Problem

__all__ = ["Problem", "Result", "minimize", "problem"]

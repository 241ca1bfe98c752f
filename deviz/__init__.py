"""deviz: watch adaptive Differential Evolution think.

The names in `__all__` are the public library; everything else may change.
"""

from deviz.analysis.saved_run import SavedRun, load
from deviz.library import minimize, show, variant
from deviz.problems.catalogue import problem
from deviz.problems.problem import Problem
from deviz.runs.result import Result

__all__ = ["Problem", "Result", "SavedRun", "load", "minimize", "problem", "show", "variant"]

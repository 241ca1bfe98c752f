"""deviz: watch adaptive Differential Evolution think.

The names in `__all__` are the public library; everything else may change.
"""

from deviz.analysis.saved_run import SavedRun, load
from deviz.library import minimize, show
from deviz.problems.catalogue import problem
from deviz.problems.problem import Problem
from deviz.runs.result import Result
from deviz.variants import variant

__all__ = ["Problem", "Result", "SavedRun", "load", "minimize", "problem", "show", "variant"]


def __getattr__(name: str) -> str:
    """`__version__` is read when it is asked for, since that searches the installed packages."""
    if name != "__version__":
        raise AttributeError(f"module 'deviz' has no attribute {name!r}")
    from importlib.metadata import version

    return version("deviz")

"""deviz: watch adaptive Differential Evolution think.

The names in `__all__` are the public library; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deviz.library.minimizing import minimize, show
    from deviz.library.saved_run import SavedRun, load
    from deviz.library.variants import variant
    from deviz.problems.catalogue import problem
    from deviz.problems.problem import Problem
    from deviz.runs.result import Result

__all__ = ["Problem", "Result", "SavedRun", "load", "minimize", "problem", "show", "variant"]

# Each loads at first use, so that a process that only runs a user's code need not wait for Numba.
_MODULES = {
    "Problem": "problems.problem",
    "Result": "runs.result",
    "SavedRun": "library.saved_run",
    "load": "library.saved_run",
    "minimize": "library.minimizing",
    "problem": "problems.catalogue",
    "show": "library.minimizing",
    "variant": "library.variants",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("deviz")
    if name not in _MODULES:
        raise AttributeError(f"module 'deviz' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"deviz.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

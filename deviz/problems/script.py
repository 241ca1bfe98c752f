"""A function from a Python file. This runs the file, so it is only for one that the user names."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.problems.problem import Problem, box_for, checked_bounds
from deviz.problems.watched import watched
from deviz.support import names, user_code
from deviz.support.files import read_small
from deviz.support.stopping import stoppably

MAX_BYTES = 2**20
_USUAL_NAMES = ("f", "objective", "fun")
_USUAL_DIM = 2


@dataclass(frozen=True, eq=False)
class Script:
    path: Path
    functions: dict[str, Callable[[Array], Any]]
    bounds: Array | None
    vectorized: bool

    @property
    def obvious(self) -> str | None:
        """The function that is meant when none is named."""
        usual = [name for name in _USUAL_NAMES if name in self.functions]
        return usual[0] if usual else min(self.functions) if len(self.functions) == 1 else None

    def problem(self, name: str | None, bounds: ArrayLike | None, dim: int | None) -> Problem:
        name = name or self.obvious
        if name is None:
            raise ValueError(
                f"{self.path.name} has several functions; "
                f"name one, as in {self.path.name}:{next(iter(self.functions))}."
            )
        if name not in self.functions:
            name = names.match(name, self.functions, f"function in {self.path.name}")
        bounds = self.bounds if bounds is None else bounds
        if bounds is None:
            raise ValueError(f"{self.path.name} sets no bounds; give them, as in --bounds=-5:5.")
        problem = watched(self.functions[name], box_for(bounds, dim, _USUAL_DIM), self.vectorized)
        return replace(problem, name=f"{name} in {self.path.name}", script=f"{self.path}:{name}")


def split_reference(text: str) -> tuple[Path, str | None]:
    """A path, and the function's name if one follows it after a colon."""
    path, _, name = text.rpartition(":")
    return (Path(path), name) if path and name.isidentifier() else (Path(text), None)


def run_script(path: Path) -> Script:
    path = path.absolute()
    source = read_small(path, MAX_BYTES)
    if source.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise ValueError(f"{path.name} is in UTF-16, which Python does not read; save it as UTF-8.")
    module = stoppably(lambda: _execute(path, source))
    functions = {
        name: value
        for name, value in vars(module).items()
        if _is_candidate(name, value, module.__name__)
    }
    if not functions:
        raise ValueError(f"{path.name} defines no function; write one like: def f(x): return x @ x")
    bounds = getattr(module, "bounds", None)
    try:
        box = None if bounds is None else checked_bounds(bounds)
    except ValueError as error:
        raise ValueError(f"In {path.name}: {error}") from None
    return Script(path, functions, box, getattr(module, "vectorized", False) is True)


def _execute(path: Path, source: bytes) -> ModuleType:
    module = ModuleType("deviz_user_function")  # not "__main__", so a guarded demo does not run
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up here
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # its neighbours may be imported, but shadow nothing
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(
            f"Cannot run {path.name}: {user_code.account(error, str(path))}."
        ) from None
    return module


def _is_candidate(name: str, value: object, module: str) -> bool:
    if name.startswith("_") or not callable(value) or inspect.isclass(value):
        return False
    return name in _USUAL_NAMES or getattr(value, "__module__", None) == module

"""A function from a Python file. This runs the file, so it is only for one that the user names."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.numerics import Array
from deviz.problems.custom import checked_constraints, doubting_bounds, limited_by
from deviz.problems.formula.building import subject_to
from deviz.problems.guarded_function import guarded
from deviz.problems.problem import Problem, box_for, checked_bounds
from deviz.support import folders, names, user_code
from deviz.support.files import read_small
from deviz.support.python_file import MAX_BYTES
from deviz.support.stopping import stoppably

_USUAL_NAMES = ("f", "objective", "fun")
_USUAL_DIM = 2


@dataclass(frozen=True, eq=False)
class Script:
    path: Path
    functions: dict[str, Callable[[Array], Any]]
    bounds: Array | None
    vectorized: bool
    constraints: Sequence[Callable[[Array], Any]] = ()
    maximise: bool = False
    written_bounds: object = None  # as the file has them
    text: str = ""

    @property
    def settings_text(self) -> str:
        """What the file asks for besides its bounds, such as "maximise, 2 constraints"."""
        count = len(self.constraints)
        counted = [f"{count} constraint{'s' * (count > 1)}"] * bool(count)
        return ", ".join(["maximise"] * self.maximise + counted)

    @property
    def obvious(self) -> str | None:
        """The function that is meant when none is named."""
        usual = [name for name in _USUAL_NAMES if name in self.functions]
        others = [name for name, each in self.functions.items() if each not in self.constraints]
        return usual[0] if usual else others[0] if len(others) == 1 else None

    def chosen(self, name: str | None) -> str:
        name = name or self.obvious
        if name is None:
            raise ValueError(
                f"{self.path.name} has several functions; "
                f"name one, as in {self.path.name}:{next(iter(self.functions))}."
            )
        what = f"function in {self.path.name}"
        return name if name in self.functions else names.match(name, self.functions, what)

    def box(self, bounds: ArrayLike | None) -> ArrayLike:
        bounds = self.bounds if bounds is None else bounds
        if bounds is None:
            raise ValueError(f"{self.path.name} sets no bounds; give them, as in --bounds=-5:5.")
        return bounds

    def problem(
        self, name: str | None, bounds: ArrayLike | None, dim: int | None,
        constraints: Sequence[str] = (), maximise: bool = False,
    ) -> Problem:  # fmt: skip
        """`bounds` replace the file's own, while typed `constraints` and `maximise` add to it."""
        name, written = self.chosen(name), self.written_bounds if bounds is None else bounds
        box = box_for(self.box(bounds), dim, _USUAL_DIM)
        problem = guarded(self.functions[name], box, self.vectorized)
        problem = replace(
            doubting_bounds(problem, written),
            name=f"{name} in {self.path.name}",
            script=f"{self.path}:{name}",
            maximise=maximise or self.maximise,
        )
        typed = subject_to(problem, constraints)
        return limited_by(typed, self.constraints, self.vectorized, guarded)


def split_reference(text: str) -> tuple[Path, str | None]:
    """A path, and the function's name if one follows it after a colon."""
    path, _, name = text.rpartition(":")
    return (Path(path), name) if path and name.isidentifier() else (Path(text), None)


def run_script(path: Path, text: str | None = None) -> Script:
    """With `text`, that is run in place of what the file holds now."""
    path = folders.as_typed(path)
    source = read_small(path, MAX_BYTES) if text is None else text
    if isinstance(source, bytes) and source.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise ValueError(f"{path.name} is in UTF-16, which Python does not read; save it as UTF-8.")
    module = stoppably(lambda: user_code.execute(str(path), source, "deviz_user_function"))
    functions = {
        name: value
        for name, value in vars(module).items()
        if _is_candidate(name, value, module.__name__)
    }
    bounds, constraints = getattr(module, "bounds", None), getattr(module, "constraints", None)
    try:
        box = None if bounds is None else checked_bounds(bounds)
        absent = constraints is None or inspect.ismodule(constraints)
        limits = () if absent else checked_constraints(constraints)
        maximise = any(_switch(module, name) for name in ("maximise", "maximize"))
    except ValueError as error:
        raise ValueError(f"In {path.name}: {error}") from None
    if all(each in limits for each in functions.values()):
        raise ValueError(f"{path.name} defines no function; write one like: def f(x): return x @ x")
    vectorized = getattr(module, "vectorized", False) is True
    text = decode_source(source) if isinstance(source, bytes) else source
    return Script(path, functions, box, vectorized, limits, maximise, bounds, text)


def _switch(module: ModuleType, name: str) -> bool:
    value = getattr(module, name, None)
    if value is None or callable(value):  # a function of that name is no setting
        return False
    if not (isinstance(value, int | np.bool_) and value in (0, 1)):
        raise ValueError(f"{name} must be True or False, not {names.brief(value)}.")
    return bool(value)


def _is_candidate(name: str, value: object, module: str) -> bool:
    if name.startswith("_") or not callable(value) or inspect.isclass(value):
        return False
    return name in _USUAL_NAMES or getattr(value, "__module__", None) == module

"""A user's own algorithms and functions as text, which is what stores keep and workers are sent.

Making a `Source` from a store runs nothing. `recipe` and `problem` run its code.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.algorithms import recipe_from_source
from deviz.algorithms.python_files import read_source
from deviz.engine.recipe import Recipe
from deviz.problems.catalogue_entry import function_of
from deviz.problems.formula.building import from_formula
from deviz.problems.formula.stored import GRAMMAR, from_stored
from deviz.problems.problem import MAX_DIM, OWN, Function, Problem, checked_bounds
from deviz.problems.script import run_script, split_reference
from deviz.support.user_code import visible

OWN_SUITE = "own"  # a user's function has an id like own:bowl.py:f


@dataclass(frozen=True)
class Source:
    name: str  # as in the cells
    label: str  # as in the tables
    path: str = ""  # of the Python file, where there is one
    code: str = ""
    member: str = ""  # what the file calls the algorithm or the function
    settings: str = ""  # an algorithm's changes, in brackets
    formula: str = ""
    grammar: int = GRAMMAR
    bounds: tuple[tuple[float, ...], ...] = ()  # a single pair stands for every variable
    constraints: tuple[str, ...] = ()
    maximise: bool = False
    edition: int = 1  # goes up for each other text that an experiment gets under one name

    @property
    def is_function(self) -> bool:
        return self.name.startswith(f"{OWN_SUITE}:")

    @property
    def digest(self) -> str:
        """Of all that decides the runs, so a file may move."""
        content = asdict(replace(self, name="", label="", path="", edition=1))
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    @property
    def is_outdated(self) -> bool:
        """Whether the file is still there, with another text."""
        path = Path(self.path)
        try:
            return path.is_file() and read_source(path) != self.code
        except (OSError, ValueError):
            return False

    def as_edition(self, edition: int) -> "Source":
        old, new = (f" #{n}" * (n > 1) for n in (self.edition, edition))
        name, label = (text.removesuffix(old) + new for text in (self.name, self.label))
        return replace(self, name=name, label=label, edition=edition)

    def recipe(self) -> Recipe:
        spec = f"{self.path}:{self.member}{self.settings}"
        return recipe_from_source(spec, self.code, afresh=True)

    def with_code(self) -> "Source":
        """A function that was only named, with what its file holds now. That runs the file."""
        if self.code or not self.path:
            return self
        reference = f"{self.path}:{self.member}"
        return python_source(reference, self.bounds, self.constraints, self.maximise)

    def problem(self, dim: int | None) -> Problem:
        if self.code:
            script = run_script(Path(self.path), self.code)
            return script.problem(self.member, self.bounds, dim, self.constraints, self.maximise)
        texts = self.constraints
        if dim is None:
            return from_formula(self.formula, self.bounds, None, texts, self.maximise)
        return from_stored(self.formula, self.bounds, dim, texts, self.maximise, self.grammar)

    def function(self, dims: Sequence[int] | None) -> Function:
        """With a pair of bounds for each variable it has one dimension, whatever `dims` asks."""
        if len(self.bounds) > 1 or not dims:
            dims = [len(self.bounds) if len(self.bounds) > 1 else self.problem(None).dim]
        return Function(self.name, self.label, "multimodal", "", OWN, dims, self.problem)

    def as_row(self) -> tuple[str, str, str, str, str]:
        rest = {k: v for k, v in asdict(self).items() if k not in ("name", "path", "code")}
        return self.name, self.digest, self.path, self.code, json.dumps(rest)

    @classmethod
    def from_row(cls, name: str, digest: str, path: str, code: str, details: str) -> "Source":
        source = cls(name=name, path=path, code=code, **json.loads(details))
        bounds = _pairs(checked_bounds(source.bounds)) if source.bounds else ()
        source = replace(source, bounds=bounds, constraints=tuple(source.constraints))
        texts = (name, path, code, source.label, source.member, source.formula, source.settings)
        if source.digest != digest or not all(isinstance(text, str) for text in texts):
            raise ValueError
        return source


def algorithm_source(recipe: Recipe) -> Source | None:
    """None unless it comes from a Python file."""
    if not (origin := recipe.origin):
        return None
    settings = recipe.spec.removeprefix(f"{origin.path}:{origin.variable}")
    name = f"{Path(origin.path).name}:{origin.variable}{settings}"
    return Source(name, recipe.label, origin.path, origin.source, origin.variable, settings)


def formula_source(
    text: str, bounds: ArrayLike | None, constraints: Sequence[str] = (), maximise: bool = False
) -> Source:
    if bounds is None:
        raise ValueError("A formula needs bounds; give them, as in --bounds=-5:5.")
    problem = from_formula(text, bounds, None, constraints, maximise)
    return Source(
        f"{OWN_SUITE}:{problem.name}", problem.name, formula=problem.formula or "",
        bounds=_pairs(bounds), constraints=problem.constraint_texts, maximise=maximise,
    )  # fmt: skip


def python_source(
    reference: str, bounds: ArrayLike | None, constraints: Sequence[str] = (),
    maximise: bool = False,
) -> Source:  # fmt: skip
    """Runs the file that `reference` names, as FILE or FILE:NAME."""
    path, member = split_reference(reference)
    script = run_script(path)
    member = script.chosen(member)
    label = f"{path.name}:{member}"
    return Source(
        f"{OWN_SUITE}:{label}", label, str(script.path), script.text, member,
        bounds=_pairs(script.box(bounds)), constraints=tuple(constraints),
        maximise=maximise or script.maximise,
    )  # fmt: skip


def source_of(problem: Problem) -> Source:
    """For a problem from the window. Only a formula over any number of variables is resized."""
    is_scalable = len(function_of(problem).dims) > 1
    bounds = problem.bounds[: 1 if is_scalable else MAX_DIM]
    texts, maximise = problem.constraint_texts, problem.maximise
    if not problem.script:
        return formula_source(problem.formula or "", bounds, texts, maximise)
    path, member = split_reference(problem.script)
    label = f"{path.name}:{member}"
    return Source(  # its code is read when the experiment starts
        f"{OWN_SUITE}:{label}", label, str(path), member=member or "", bounds=_pairs(bounds),
        constraints=texts, maximise=maximise,
    )  # fmt: skip


def placed(source: Source, taken: Iterable[Source]) -> Source:
    """`source` under the name that the same text has in `taken`, or else under a free one."""
    first = source.as_edition(1).name
    kin = [each for each in taken if each.as_edition(1).name == first]
    same = [each.edition for each in kin if each.digest == source.digest]
    return source.as_edition(same[0] if same else 1 + max((k.edition for k in kin), default=0))


def listing(sources: Iterable[Source]) -> str:
    """The code that `sources` would run, for a person to read first."""
    files = {(each.path, each.code): each for each in sources if each.code}
    changed = "; the file has changed since, and this is the stored text"
    text = "\n\n".join(
        f"# ---- {path}{changed * each.is_outdated} ----\n{code.rstrip()}"
        for (path, code), each in files.items()
    )
    return visible(text)


def _pairs(bounds: Any) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.asarray(bounds, dtype=float).tolist()))

"""A user's own algorithms and functions, under the names that they have in an experiment."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from deviz.engine.recipe import Recipe
from deviz.problems.catalogue_entry import function_of
from deviz.problems.formula.building import from_formula
from deviz.problems.problem import OWN, Function, Problem, checked_bounds
from deviz.problems.script import run_script, split_reference
from deviz.runs.specs import AlgorithmSpec, ProblemSpec, as_pairs
from deviz.support.python_file import PythonFile

OWN_SUITE = "own"  # a user's function has an id like own:bowl.py:f
_OF_PROBLEM = ("formula", "grammar", "bounds", "constraints", "maximise")


@dataclass(frozen=True)
class OwnSpec:
    name: str  # as in the cells
    label: str  # as in the tables
    spec: AlgorithmSpec | ProblemSpec
    edition: int = 1  # goes up for each other text that an experiment gets under one name

    @property
    def function_spec(self) -> ProblemSpec | None:
        return self.spec if isinstance(self.spec, ProblemSpec) else None

    @property
    def digest(self) -> str:
        """A digest of all that decides the runs. The path is left out, so a file may move."""
        content = self._fields() | {"name": "", "label": "", "path": "", "edition": 1}
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    def as_edition(self, edition: int) -> "OwnSpec":
        old, new = (f" #{n}" * (n > 1) for n in (self.edition, edition))
        name, label = (text.removesuffix(old) + new for text in (self.name, self.label))
        return replace(self, name=name, label=label, edition=edition)

    def with_code(self) -> "OwnSpec":
        """Read and run the file of a function that was only named."""
        spec = self.function_spec
        if not (spec and spec.script) or spec.code:
            return self
        reference = f"{spec.script.path}:{spec.member}"
        return own_python(reference, spec.bounds, spec.constraints, spec.maximise)

    def function(self, dims: Sequence[int] | None) -> Function:
        """A catalogue entry at `dims`, or at its only dimension if each variable has bounds."""
        spec = self.function_spec
        assert spec
        if len(spec.bounds) > 1 or not dims:
            dims = [len(spec.bounds) if len(spec.bounds) > 1 else spec.problem().dim]
        return Function(
            self.name, self.label, "multimodal", "", OWN, dims,
            lambda dim: replace(spec, dim=dim).problem(),
        )  # fmt: skip

    def as_row(self) -> tuple[str, str, str, str, str]:
        rest = self._fields()
        name, path, code = rest.pop("name"), rest.pop("path"), rest.pop("code")
        return name, self.digest, path, code, json.dumps(rest)

    @classmethod
    def from_row(cls, name: str, digest: str, path: str, code: str, details: str) -> "OwnSpec":
        """Raise ValueError, TypeError or KeyError if the row is damaged."""
        rest = json.loads(details)
        texts = (name, path, code, *(rest[k] for k in ("label", "member", "formula", "settings")))
        if not all(isinstance(text, str) for text in texts):
            raise ValueError
        spec: AlgorithmSpec | ProblemSpec
        if name.startswith(f"{OWN_SUITE}:"):
            rest["bounds"] = as_pairs(checked_bounds(rest["bounds"]))
            rest["constraints"] = tuple(rest["constraints"])
            script = PythonFile(path, code) if code else None
            spec = ProblemSpec(script=script, **{k: rest[k] for k in ("member", *_OF_PROBLEM)})
        else:
            spec = AlgorithmSpec(f"{path}:{rest['member']}{rest['settings']}", code)
        own = cls(name, rest["label"], spec, rest["edition"])
        if own.digest != digest:
            raise ValueError
        return own

    def _fields(self) -> dict[str, Any]:
        """The fields as a store has them. Their order is part of the digest."""
        problem, settings = self.function_spec or ProblemSpec(), ""
        file, member = self.spec.code or problem.script or PythonFile("", ""), problem.member
        if isinstance(self.spec, AlgorithmSpec):
            member, *brackets = self.spec.text.removeprefix(f"{file.path}:").partition("(")
            settings = "".join(brackets)
        return {
            "name": self.name, "label": self.label, "path": file.path, "code": file.source,
            "member": member, "settings": settings,
            **{name: getattr(problem, name) for name in _OF_PROBLEM}, "edition": self.edition,
        }  # fmt: skip


def own_algorithm(recipe: Recipe) -> OwnSpec | None:
    """Name a recipe that comes from a Python file. Any other gives None."""
    if not (origin := recipe.origin):
        return None
    name = origin.file.file_name + recipe.spec.removeprefix(origin.file.path)
    return OwnSpec(name, recipe.label, AlgorithmSpec(recipe.spec, origin.file.source))


def own_formula(
    text: str, bounds: ArrayLike | None, constraints: Sequence[str] = (), maximise: bool = False
) -> OwnSpec:
    if bounds is None:
        raise ValueError("A formula needs bounds; give them, as in --bounds=-5:5.")
    return _named(from_formula(text, bounds, None, constraints, maximise), bounds)


def own_python(
    reference: str, bounds: ArrayLike | None, constraints: Sequence[str] = (),
    maximise: bool = False,
) -> OwnSpec:  # fmt: skip
    """Run the file that `reference` names, as FILE or FILE:NAME, and keep its text."""
    path, member = split_reference(reference)
    script = run_script(path)
    spec = ProblemSpec(
        script=PythonFile(str(script.path), script.text), member=script.chosen(member),
        bounds=as_pairs(script.box(bounds)), constraints=tuple(constraints),
        maximise=maximise or script.maximise,
    )  # fmt: skip
    label = f"{path.name}:{spec.member}"
    return OwnSpec(f"{OWN_SUITE}:{label}", label, spec)


def own_problem(problem: Problem) -> OwnSpec:
    """A function from the window. Its file, if it has one, is read when the experiment starts."""
    is_scalable = len(function_of(problem).dims) > 1
    return _named(problem, problem.bounds[:1] if is_scalable else problem.bounds)


def _named(problem: Problem, bounds: ArrayLike) -> OwnSpec:
    spec = replace(ProblemSpec.of(problem), id="", dim=None, bounds=as_pairs(bounds), built=None)
    label = f"{spec.script.file_name}:{spec.member}" if spec.script else problem.name
    return OwnSpec(f"{OWN_SUITE}:{label}", label, spec)


def placed(own: OwnSpec, taken: Iterable[OwnSpec]) -> OwnSpec:
    """`own` under the name that the same text has in `taken`, or else under a free one."""
    first = own.as_edition(1).name
    kin = [each for each in taken if each.as_edition(1).name == first]
    same = [each.edition for each in kin if each.digest == own.digest]
    return own.as_edition(same[0] if same else 1 + max((k.edition for k in kin), default=0))

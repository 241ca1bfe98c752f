"""A run as plain data, for files, stores, workers, lessons and the window.

Making a spec runs no code. `recipe`, `problem` and `setup` run whatever is in its `code`, so call
them only for files that the user has named or has agreed to.

A spec of something that this process has made keeps that as `built`, so that a function or a rule
in a user's program can be described too. Only a portable spec means the same without it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from deviz.algorithms.python_files import recipe_from_source
from deviz.algorithms.specs import read_spec, split_python_spec
from deviz.engine.plugin import python_parts, rule_of
from deviz.engine.recipe import Recipe
from deviz.problems import catalogue
from deviz.problems.formula.stored import GRAMMAR, from_stored
from deviz.problems.problem import Problem
from deviz.problems.script import run_script, split_reference
from deviz.runs.options import RunOptions
from deviz.runs.setup import MAX_SEED, Setup
from deviz.support.python_file import PythonFile

Pairs = tuple[tuple[float, ...], ...]


class _Sendable:
    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"built": None}


@dataclass(frozen=True)
class AlgorithmSpec(_Sendable):
    text: str = ""  # such as "jso(H=4)" or "mine.py:mine(H=4)"
    source: str = field(default="", repr=False)  # what that file held
    built: Recipe | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, recipe: Recipe) -> Self:
        # The rule of an opened run has no functions until the user agrees, and must not run.
        has_run = all(rule_of(recipe).functions.values())
        source = recipe.origin.file.source if recipe.origin and has_run else ""
        return cls(recipe.spec, source, recipe)

    @property
    def code(self) -> PythonFile | None:
        found = self.source and split_python_spec(self.text)
        return PythonFile(found[0], self.source) if found else None

    @property
    def is_portable(self) -> bool:
        if self.built is None:
            return True
        with suppress(ValueError):
            if not self.source:
                return read_spec(self.text).parts == self.built.parts
            again = recipe_from_source(self.text, self.source)
            same_roles = python_parts(again).keys() == python_parts(self.built).keys()
            return same_roles and again.built_in_spec == self.built.built_in_spec
        return False

    def recipe(self, afresh: bool = False) -> Recipe:
        """Make the recipe. `afresh` runs a rule's file again, so no run inherits its state."""
        if self.built and not (afresh and self.source and self.is_portable):
            return self.built
        if self.source:
            return recipe_from_source(self.text, self.source, afresh)
        return read_spec(self.text)


@dataclass(frozen=True)
class ProblemSpec(_Sendable):
    """A built-in function by its `id`, a `formula`, or the function `member` of a `script`."""

    id: str = ""
    dim: int | None = None  # None leaves it to the function
    stand_in: bool = False  # whether it must run on other data than the organisers'
    formula: str = ""
    grammar: int = GRAMMAR
    script: PythonFile | None = None  # with no source, the file as it is when it is run
    member: str = ""
    bounds: Pairs = ()  # a single pair stands for every variable
    constraints: tuple[str, ...] = ()
    maximise: bool = False
    built: Problem | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, problem: Problem) -> Self:
        path, member = split_reference(problem.script or "")
        return cls(
            problem.id, problem.dim, problem.stand_in, problem.formula or "", GRAMMAR,
            PythonFile(str(path), "") if problem.script else None, member or "",
            as_pairs(problem.bounds), problem.constraint_texts, problem.maximise, problem,
        )  # fmt: skip

    @property
    def code(self) -> PythonFile | None:
        return self.script if self.script and self.script.source else None

    @property
    def is_portable(self) -> bool:
        """A user's function that is built stays here: it may not be safe to call side by side."""
        if self.built is None:
            return True
        if self.script or self.built.calls_python or self.built.evaluator is None:
            return False
        with suppress(ValueError):
            return _facts(_without_python(self)) == _facts(self.built)
        return False

    def problem(self) -> Problem:
        if self.built:
            return self.built
        if not self.script:
            return _without_python(self)
        script = run_script(Path(self.script.path), self.script.source or None)
        return script.problem(self.member, self.bounds, self.dim, self.constraints, self.maximise)


@dataclass(frozen=True, eq=False)
class RunSpec(RunOptions):
    algorithm: AlgorithmSpec
    problem: ProblemSpec
    budget: int | str | None  # text such as "1000*D", or None for the usual number
    seed: int
    size: int | None = None  # of the first population; None leaves it to the algorithm
    # After so many evaluations, another algorithm takes over.
    switches: tuple[tuple[int, AlgorithmSpec], ...] = ()

    @classmethod
    def of(cls, setup: Setup, switches: Sequence[tuple[int, Recipe]] = ()) -> Self:
        return cls(
            AlgorithmSpec.of(setup.recipe), ProblemSpec.of(setup.problem), setup.budget,
            setup.seed, setup.size, tuple((at, AlgorithmSpec.of(each)) for at, each in switches),
            **setup.options,
        )  # fmt: skip

    @property
    def parts(self) -> list[AlgorithmSpec | ProblemSpec]:
        return [self.algorithm, *(each for _, each in self.switches), self.problem]

    @property
    def code(self) -> list[PythonFile]:
        """The stored Python that making this run would execute."""
        return [code for each in self.parts if (code := each.code)]

    def with_later_seed(self, offset: int) -> Self:
        return replace(self, seed=(self.seed + offset) % (MAX_SEED + 1))

    def setup(self, afresh: bool = False) -> Setup:
        """Raise ValueError if the run cannot be made. See `AlgorithmSpec.recipe` for `afresh`."""
        problem, recipe = self.problem.problem(), self.algorithm.recipe(afresh)
        if self.size is None or not isinstance(self.budget, int):
            return Setup.checked(problem, recipe, self.budget, self.seed, **self.options)
        return Setup(problem, recipe, self.budget, self.seed, self.size, **self.options)


def as_pairs(bounds: ArrayLike) -> Pairs:
    return tuple(map(tuple, np.asarray(bounds, dtype=float).tolist()))


_formula = lru_cache(maxsize=4)(from_stored)  # each run of a batch would parse it again


def _without_python(spec: ProblemSpec) -> Problem:
    if spec.formula:
        texts = spec.constraints
        return _formula(spec.formula, spec.bounds, spec.dim, texts, spec.maximise, spec.grammar)
    problem = catalogue.problem(spec.id, spec.dim)
    if spec.stand_in != problem.stand_in:
        planned = "stand-in" if spec.stand_in else "the organisers'"
        raise ValueError(f"{spec.id} was planned on {planned} data, which are not in use here.")
    return problem


def _facts(problem: Problem) -> tuple[object, ...]:
    return (
        problem.bounds.tolist(), problem.optimum, problem.maximise, problem.constraint_texts,
        bool(problem.constraints), problem.integers is None,
    )  # fmt: skip

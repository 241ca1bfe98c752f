"""Which runs an experiment consists of."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from deviz.algorithms import find_algorithm
from deviz.engine.recipe import Recipe
from deviz.experiments.running.own_specs import OWN_SUITE, OwnSpec
from deviz.numerics.checks import whole_number
from deviz.problems import catalogue
from deviz.problems.cec.suite import Protocol
from deviz.problems.problem import OWN, Function
from deviz.runs.setup import MAX_SEED, Setup
from deviz.runs.specs import AlgorithmSpec, ProblemSpec, RunSpec
from deviz.support.python_file import PythonFile

MAX_RUNS = 10_000  # per cell
MAX_JOBS = 1_000_000
_CLASSIC_PROTOCOL = Protocol()
_OWN_PROTOCOL = Protocol(target=None)  # no optimum is known, so no value counts as solved


class Cell(NamedTuple):
    """One algorithm on one function in one dimension."""

    algorithm: str
    function: str
    dim: int
    budget: int
    runs: int
    stand_in: bool
    imported: bool = False  # another program's results, under a name that the user chose

    @property
    def key(self) -> tuple[str, str, int]:
        return self.algorithm, self.function, self.dim

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.function} at D = {self.dim}"


class PlannedRun(NamedTuple):
    cell: Cell
    run: int  # from 1
    spec: RunSpec
    clusters: bool
    own: tuple[OwnSpec, ...] = ()  # the algorithm and the function, where they are the user's


@dataclass(frozen=True)
class Plan:
    cells: tuple[Cell, ...]
    seed: int
    paper: str | None = None
    clusters: bool = False  # note each run's first cluster, at some cost in time
    sources: tuple[OwnSpec, ...] = ()

    def __post_init__(self) -> None:
        whole_number(self.seed, "The seed", 0, MAX_SEED)
        if self.size > MAX_JOBS:
            raise ValueError(f"The plan has {self.size:,} runs; the limit is {MAX_JOBS:,}.")

    @property
    def size(self) -> int:
        return sum(cell.runs for cell in self.cells)

    @cached_property
    def by_name(self) -> dict[str, OwnSpec]:
        return {source.name: source for source in self.sources}

    @cached_property
    def _specs(self) -> dict[Cell, tuple[AlgorithmSpec, ProblemSpec]]:
        """Each cell's, which its many runs share."""
        own: dict[str, Any] = {name: each.spec for name, each in self.by_name.items()}
        return {
            cell: (
                own.get(cell.algorithm) or AlgorithmSpec(cell.algorithm),
                replace(
                    own.get(cell.function) or ProblemSpec(cell.function, stand_in=cell.stand_in),
                    dim=cell.dim,
                ),
            )
            for cell in self.cells
        }

    @cached_property
    def code(self) -> set[PythonFile]:
        return {code for each in self.sources if (code := each.spec.code)}

    def job(self, cell: Cell, run: int) -> PlannedRun:
        """One run of a cell. Its seed ignores the algorithm and the rest of the plan."""
        digest = hashlib.sha256(f"{self.seed}/{cell.function}/{cell.dim}/{run}".encode()).digest()
        spec = RunSpec(*self._specs[cell], cell.budget, int.from_bytes(digest[:6], "big"))
        own = tuple(filter(None, map(self.by_name.get, cell.key[:2])))
        return PlannedRun(cell, run, spec, self.clusters, own)

    def jobs(self) -> Iterator[PlannedRun]:
        return (self.job(cell, run) for cell in self.cells for run in range(1, cell.runs + 1))

    def vouched(self, jobs: Iterable[PlannedRun]) -> list[PlannedRun]:
        """Those of a store's jobs that run no Python but this plan's."""
        return [job for job in jobs if self.code.issuperset(job.spec.code)]

    def conflict(self, other: "Plan") -> str | None:
        """Why the runs of this plan cannot stand beside those of `other`, if they cannot."""
        if self.seed != other.seed:
            return f"its seed is {self.seed}, not {other.seed}"
        if self.clusters != other.clusters:
            return "it notes clusters" if self.clusters else "it does not note clusters"
        others = {cell.key: cell for cell in other.cells}
        for cell in self.cells:
            twin = others.get(cell.key, cell)
            if twin.budget != cell.budget:
                return f"it gives {cell} {cell.budget:,} evaluations, not {twin.budget:,}"
            if twin.stand_in != cell.stand_in:
                data = "stand-in" if cell.stand_in else "the organisers'"
                return f"it ran {cell.function} on {data} data"
        return None

    def joined(self, other: "Plan") -> "Plan":
        cells = {cell.key: cell for cell in self.cells}
        for cell in other.cells:
            cells[cell.key] = max(cell, cells.get(cell.key, cell))  # they differ in runs alone
        paper = self.paper if self.paper == other.paper else None
        sources = tuple((self.by_name | other.by_name).values())
        return replace(self, cells=tuple(cells.values()), paper=paper, sources=sources)

    def with_sources(self, sources: Sequence[OwnSpec]) -> "Plan":
        """This plan with `sources` in place of its own, one for one, in the cells too."""
        new = {old.name: each.name for old, each in zip(self.sources, sources, strict=True)}
        cells = (
            cell._replace(
                algorithm=new.get(cell.algorithm, cell.algorithm),
                function=new.get(cell.function, cell.function),
            )
            for cell in self.cells
        )
        return replace(self, cells=tuple(dict.fromkeys(cells)), sources=tuple(sources))


def suite_name(function_id: str) -> str:
    return function_id.partition(":")[0] if ":" in function_id else "classics"


def suite_title(suite: str) -> str:
    if suite.startswith(("cec", "bbob")):
        return suite.upper()
    return "Your functions" if suite == OWN_SUITE else suite


def protocol_of(function_id: str) -> Protocol:
    if suite_name(function_id) == OWN_SUITE:
        return _OWN_PROTOCOL
    suite = catalogue.suite_of(function_id)
    return suite.protocol if suite else _CLASSIC_PROTOCOL


def make_cells(
    algorithms: Sequence[str] | Mapping[str, Recipe],
    functions: Sequence[Function],
    dims: Sequence[int] | None = None,
    runs: int | None = None,
    max_evals: int | str | None = None,
) -> list[Cell]:
    """Every combination that exists, checked. None stands for each suite's own choice."""
    if not isinstance(algorithms, Mapping):
        algorithms = {recipe.spec: recipe for recipe in map(find_algorithm, algorithms)}
    if runs is not None:
        runs = whole_number(runs, "The number of runs", 1, MAX_RUNS)
    cells = []
    for function in functions:
        protocol = protocol_of(function.id)
        usual = [dim for dim in protocol.dims if dim in function.dims] or [function.default_dim]
        for dim in dict.fromkeys(function.dims if function.group == OWN else dims or usual):
            if function.lacks(dim):
                continue
            problem = function.build(dim)
            for spec, recipe in algorithms.items():
                budget = Setup.checked(problem, recipe, max_evals).budget
                count = runs or protocol.runs
                cells.append(Cell(spec, function.id, dim, budget, count, problem.stand_in))
    return cells


def make_plan(
    algorithms: Sequence[str] | Mapping[str, Recipe],
    functions: Sequence[Function],
    dims: Sequence[int] | None = None,
    runs: int | None = None,
    max_evals: int | str | None = None,
    seed: int = 1,
) -> Plan:
    if not algorithms or not functions:
        raise ValueError("An experiment needs at least one algorithm and one function.")
    for dim in dims or ():
        if all(function.group != OWN and function.lacks(dim) for function in functions):
            raise ValueError(functions[0].lacks(dim))
    return Plan(tuple(make_cells(algorithms, functions, dims, runs, max_evals)), seed)

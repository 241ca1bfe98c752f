"""An experiment as a user describes it, on the command line or in the window."""

from dataclasses import dataclass, replace
from typing import Any

from deviz.algorithms import find_algorithm
from deviz.algorithms.constraint_rules import with_constraint_rule
from deviz.algorithms.specs import read_spec
from deviz.engine.recipe import Recipe
from deviz.experiments.running.own_specs import OwnSpec, own_algorithm, placed
from deviz.experiments.running.papers import paper_plan, paper_remarks
from deviz.experiments.running.plan import Plan, make_plan
from deviz.problems.function_lists import parse_dims, parse_functions
from deviz.runs.specs import AlgorithmSpec
from deviz.support import names
from deviz.support.names import split_list

MAX_SWEEP = 50


@dataclass(frozen=True)
class ExperimentRequest:
    """The lists are as typed. None leaves a choice to the paper or the suite."""

    paper: str | None = None
    algorithms: str | tuple[str, ...] | None = None  # a tuple where a path has a comma
    functions: str | None = None
    dims: str | None = None
    runs: int | None = None
    max_evals: int | str | None = None
    seed: int = 1
    clusters: bool = False
    own: tuple[OwnSpec, ...] = ()  # further functions, and stored algorithms that the list names
    constraint_rule: str | None = None  # for every algorithm that is not among `own`

    @property
    def specs(self) -> list[str] | None:
        if isinstance(self.algorithms, tuple):
            return list(self.algorithms)
        return None if self.algorithms is None else split_list(self.algorithms)

    def plan(self) -> tuple[Plan, list[str]]:
        """The checked plan, and what the user should know about it. It runs any files named."""
        specs = self.specs
        functions = None if self.functions is None else parse_functions(split_list(self.functions))
        dims = None if self.dims is None else parse_dims(split_list(self.dims))
        sizes = (dims, self.runs, self.max_evals, self.seed)
        sources: list[OwnSpec] = []
        remarks = []
        for source in (each.with_code() for each in self.own if each.function_spec):
            sources.append(_distinct(source, sources))
        own = [source.function(dims) for source in dict.fromkeys(sources)]
        if self.paper is not None:
            if own:
                raise ValueError("A paper's preset has its own functions, and takes no others.")
            if self.constraint_rule:
                raise ValueError("A paper's preset has its own constraint rules.")
            plan = paper_plan(self.paper, specs, functions, *sizes)
            remarks += paper_remarks(plan)
        elif specs is None or not (functions or own):
            raise ValueError("Name the algorithms and the functions, or choose a paper (--paper).")
        else:
            recipes = dict(self._algorithm(spec, sources) for spec in specs)
            plan = make_plan(recipes, [*(functions or ()), *own], *sizes)
            plan = replace(plan, sources=tuple(dict.fromkeys(sources)))
            if absent := [
                f"{f.id} at D = {d}" for d in dims or () for f in functions or () if f.lacks(d)
            ]:
                more = f" and {len(absent) - 3} more" * (len(absent) > 3)
                remarks.append(f"Left out, as they are not defined: {', '.join(absent[:3])}{more}.")
            remarks += [f"{f.name} runs at D = {f.dims_text}." for f in own if f.dims != dims]
        if any(cell.stand_in for cell in plan.cells):
            remarks.append("CEC2015 runs on stand-in data until the organisers' are imported.")
        return replace(plan, clusters=plan.clusters or self.clusters), remarks

    def _algorithm(self, typed: str, sources: list[OwnSpec]) -> tuple[str, Recipe]:
        """An algorithm's name in the cells, and its recipe. A user's own is added to `sources`."""
        source = next((each for each in self.own if each.name == typed), None)
        if source and isinstance(source.spec, AlgorithmSpec):
            recipe = source.spec.recipe()
        else:
            recipe = with_constraint_rule(find_algorithm(typed), self.constraint_rule)
        if source := source or own_algorithm(recipe):
            sources.append(_distinct(source, sources))
            return sources[-1].name, recipe
        return recipe.spec, recipe


def _distinct(source: OwnSpec, others: list[OwnSpec]) -> OwnSpec:
    return placed(source, others) if any(each.name == source.name for each in others) else source


def sweep(spec: str, setting: str, values: str) -> list[str]:
    """`spec` once for each of a setting's values, which commas or semicolons separate."""
    items = [item.strip() for item in values.replace(";", ",").split(",") if item.strip()]
    if not 1 <= len(items) <= MAX_SWEEP:
        raise ValueError(f"A sweep takes 1 to {MAX_SWEEP} values, not {names.brief(values)}.")
    return list(dict.fromkeys(find_algorithm(spec, {setting: item}).spec for item in items))


def swept_setting(specs: list[str]) -> tuple[str, dict[str, Any]] | None:
    """The one setting in which two or more of `specs` differ, with each one's value of it."""
    recipes = [read_spec(spec) for spec in specs]
    best: tuple[str, dict[str, Any]] | None = None
    for first in recipes:
        for name in first.values():
            others = {key: value for key, value in first.changes if key != name}
            family: dict[str, Any] = {
                recipe.spec: recipe.values()[name]
                for recipe in recipes
                if recipe.id == first.id
                and {k: v for k, v in recipe.changes if k != name} == others
            }
            if len(family) > (len(best[1]) if best else 1):
                best = name, family
    return best

"""An experiment as a user describes it, on the command line or in the window."""

from dataclasses import dataclass, replace
from typing import Any

from deviz.algorithms import find_algorithm
from deviz.experiments.running.papers import paper_plan
from deviz.experiments.running.plan import Plan, make_plan, parse_dims, parse_functions, split_list
from deviz.support import names

MAX_SWEEP = 50


@dataclass(frozen=True)
class Request:
    """The lists are as typed. None leaves a choice to the paper or the suite."""

    paper: str | None = None
    algorithms: str | None = None
    functions: str | None = None
    dims: str | None = None
    runs: int | None = None
    max_evals: int | str | None = None
    seed: int = 1
    clusters: bool = False

    def plan(self) -> tuple[Plan, list[str]]:
        """The checked plan, and what the user should know about it."""
        specs = None if self.algorithms is None else split_list(self.algorithms)
        functions = None if self.functions is None else parse_functions(split_list(self.functions))
        dims = None if self.dims is None else parse_dims(split_list(self.dims))
        sizes, remarks = (dims, self.runs, self.max_evals, self.seed), []
        if self.paper is not None:
            plan = paper_plan(self.paper, specs, functions, *sizes)
        elif specs is None or functions is None:
            raise ValueError("Name the algorithms and the functions, or choose a paper (--paper).")
        else:
            plan = make_plan(specs, functions, *sizes)
            if absent := [
                f"{f.id} at D = {dim}" for dim in dims or () for f in functions if f.lacks(dim)
            ]:
                more = f" and {len(absent) - 3} more" * (len(absent) > 3)
                remarks.append(f"Left out, as they are not defined: {', '.join(absent[:3])}{more}.")
        if any(cell.stand_in for cell in plan.cells):
            remarks.append("CEC2015 runs on stand-in data until the organisers' are imported.")
        return replace(plan, clusters=plan.clusters or self.clusters), remarks


def sweep(spec: str, setting: str, values: str) -> list[str]:
    """`spec` once for each of a setting's values, which commas or semicolons separate."""
    items = [item.strip() for item in values.replace(";", ",").split(",") if item.strip()]
    if not 1 <= len(items) <= MAX_SWEEP:
        raise ValueError(f"A sweep takes 1 to {MAX_SWEEP} values, not {names.brief(values)}.")
    return list(dict.fromkeys(find_algorithm(spec, {setting: item}).spec for item in items))


def swept_setting(specs: list[str]) -> tuple[str, dict[str, Any]] | None:
    """The one setting in which two or more of `specs` differ, with each one's value of it."""
    recipes = [find_algorithm(spec) for spec in specs]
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

"""Parts that users write as plain NumPy functions. docs/own-rule.md describes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from deviz.engine.plugin import adaptation, variation
from deviz.engine.plugin.part_input import KEYWORDS
from deviz.engine.plugin.python_part import PartFunction, PythonPart
from deviz.engine.recipe import Recipe

__all__ = ["ROLE_OF", "PythonPart", "Rule", "plugged", "python_parts", "rule_of"]

# The role that each keyword of `deviz.variant` fills.
ROLE_OF = {keyword: keyword for keyword in KEYWORDS} | {
    "sample": "control",
    "learn": "update",
    "size": "population",
}
_PLAIN: dict[str, type[PythonPart]] = {
    "limits": adaptation.PythonLimits,
    "mutation": variation.PythonMutation,
    "crossover": variation.PythonCrossover,
    "repair": variation.PythonRepair,
    "perturbation": variation.PythonPerturbation,
    "weights": adaptation.PythonWeights,
}


@dataclass(frozen=True)
class Rule:
    """All of a variant that is in Python."""

    functions: Mapping[str, PartFunction | None]  # by keyword
    signals: Sequence[str] = ()
    memory: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    def __or__(self, other: "Rule") -> "Rule":
        return Rule(
            {**self.functions, **other.functions},
            tuple(dict.fromkeys([*self.signals, *other.signals])),
            {**self.memory, **other.memory},
        )


def python_parts(recipe: Recipe) -> dict[str, PythonPart]:
    return {role: part for role, part in recipe.parts.items() if isinstance(part, PythonPart)}


def rule_of(recipe: Recipe) -> Rule:
    rule = Rule({})
    for part in python_parts(recipe).values():
        rule |= Rule({part.keyword: part.function}, part.signal_names, dict(part.memory))
    return rule


def plugged(recipe: Recipe, rule: Rule) -> Recipe:
    """A recipe of built-in parts with the rule's in their roles, not yet checked together."""
    if not rule.functions:
        return recipe
    if recipe.step:
        raise ValueError(f"{recipe.name} has a step of its own, so no part of it can be replaced.")
    control = recipe.control.fitted(rule.memory, "learn" in rule.functions, recipe.name)
    population = recipe.population
    parts: dict[str, Any] = {"control": control}
    for keyword, function in rule.functions.items():
        own: dict[str, Any] = {"function": function, "signal_names": tuple(rule.signals)}
        own["memory"] = tuple(rule.memory.items())
        if keyword == "sample":
            parts["control"] = adaptation.sampling_for(control, **own)
        elif keyword == "learn":
            weighed = bool(recipe.weights) or "weights" in rule.functions
            parts["update"] = adaptation.PythonLearn(weighed=weighed, **own)
        elif keyword == "size":
            own |= {"pop_size": population.pop_size, "final_size": population.min_size}
            parts["population"] = adaptation.PythonSize(rule=population.rule, **own)
        else:
            parts[keyword] = _PLAIN[keyword](**own)
    return replace(recipe, **parts)

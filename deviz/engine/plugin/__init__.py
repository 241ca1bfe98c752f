"""Parts that users write as plain NumPy functions. docs/own-rule.md describes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from deviz.engine.parts.parameters.control import Control, SuccessHistory
from deviz.engine.parts.parameters.groups import Groups
from deviz.engine.parts.parameters.power_means import PowerMeans
from deviz.engine.plugin import adaptation, variation
from deviz.engine.plugin.part_input import KEYWORDS
from deviz.engine.plugin.python_part import PAIR_MEMORIES, PartFunction, PythonPart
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
    control, population = _control_for(recipe, rule), recipe.population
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


def _control_for(recipe: Recipe, rule: Rule) -> Control:
    """The built-in control, fitted to the rule's memories, whose lengths its kernels trust."""
    control = recipe.control
    given = {name: len(rule.memory[name]) for name in PAIR_MEMORIES if name in rule.memory}
    if isinstance(control, SuccessHistory) and given:
        if len(given) == 1 or given["M_F"] != given["M_CR"]:
            raise ValueError(
                f"{recipe.name} keeps F and CR in pairs, so give both M_F and M_CR, with equally "
                'many slots, or neither. Start from "de" for memories of any other shape.'
            )
        return replace(
            control, memory_size=given["M_F"], pinned="none",
            initial_F=rule.memory["M_F"][0], initial_CR=rule.memory["M_CR"][0],
        )  # fmt: skip
    if isinstance(control, Groups):
        for name, slots in (("M_F", 1), ("M_CR", control.CR_slots)):
            if given.get(name, slots) != slots:
                raise ValueError(f"The groups of {recipe.name} need {name} to have length {slots}.")
    if isinstance(control, Groups | PowerMeans):
        return replace(control, remembers="learn" not in rule.functions)
    return control

"""Reading "penalty(weight=1)". In a recipe that is constraint_rule=penalty, penalty_weight=1."""

import re

from deviz.algorithms.specs import adjusted, changed, split_spec, unchanged
from deviz.engine.parts.survival.constraint_rules import RULES
from deviz.engine.recipe import CONSTRAINT_RULE, Recipe
from deviz.support import names


def with_constraint_rule(recipe: Recipe, typed: object) -> Recipe:
    """In place of the one that it has. None leaves it as it is."""
    if typed is None:
        return recipe
    if not isinstance(typed, str) or not re.fullmatch(r"[^()/]*(\([^()]*\)\s*)?", typed):
        raise ValueError(
            f"Write the constraint rule like 'penalty(weight=1)', not {names.brief(typed)}."
        )
    name, settings = split_spec(typed)
    name = names.match(name, RULES, "constraint rule")
    known = {each.removeprefix(f"{name}_"): each for each in _settings(name)}
    if settings and not known:
        raise ValueError("Deb's rule has no settings.")
    own = {known[names.match(key, known, f"{name} setting")]: v for key, v in settings.items()}
    return adjusted(_without(recipe), {CONSTRAINT_RULE: name, **own})


def with_rule_of(other: Recipe, recipe: Recipe) -> Recipe:
    """`recipe` with the other's constraint rule, unless it has one."""
    if recipe.constraint_rule or not (rule := other.constraint_rule):
        return recipe
    own = {name: getattr(rule, name) for name in rule.settings()}
    return adjusted(recipe, {CONSTRAINT_RULE: rule.name, **own})


def _settings(name: str) -> list[str]:
    return list(rule.settings()) if (rule := RULES[name]) else []


def _without(recipe: Recipe) -> Recipe:
    if not recipe.constraint_rule:
        return recipe
    dropped = CONSTRAINT_RULE, *recipe.constraint_rule.settings()
    return changed(unchanged(recipe), {k: v for k, v in recipe.changes if k not in dropped})

"""Reading "jso(weights=distance)", and changing a recipe by the same names."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from deviz.algorithms.registry import ALGORITHMS
from deviz.engine.parts.survival.constraint_rules import RULES
from deviz.engine.plugin import ROLE_OF, Rule, plugged, rule_of
from deviz.engine.recipe import CONSTRAINT_RULE, FROM_SUFFIX, ROLES, Recipe
from deviz.support import names

MAX_NAME = 40
_NAME = "name"
_PYTHON_SPEC = re.compile(r"(?is)\s*+(.+\.py)(?:\s*+:\s*+(\w++))?\s*+(?:\(([^()]*+)\)\s*+)?")
# A part in Python that builds on the built-in one: on its memories, or its first size.
_BUILT_ON = ("control", "population")
_FROM_KEYS = {names.fold(role + FROM_SUFFIX): role for role in ROLES}
_PAPERS_SYMBOLS = {
    names.fold(symbol): setting
    for setting, symbols in {
        "pop_size": ("NP", "NP_init", "NP_max", "N_init", "population_size"),
        "final_size": ("NP_min", "N_min"),
        "memory_size": ("H",),
        "archive_rate": ("r_arc",),
    }.items()
    for symbol in symbols
}


def read_spec(spec: str, options: Mapping[str, object] | None = None) -> Recipe:
    """Without looking at saved variants, so that a stored spec means the same everywhere."""
    if split_python_spec(spec):
        raise ValueError(f"{names.brief(spec)} names a Python file, which is never run from here.")
    name, inline = split_spec(spec)
    base, options = _by_name(name), options or {}
    if _NAME in map(names.fold, inline):
        return adjusted(changed(base, inline), options)
    return changed(base, {**inline, **options}) if inline or options else base


def adjusted(recipe: Recipe, options: Mapping[str, object]) -> Recipe:
    """`recipe` with further changes. A variant that is changed loses its name."""
    if not options:
        return recipe
    result = changed(unchanged(recipe), {**dict(recipe.changes), **options})
    keeps_name = result.parts == recipe.parts and not result.alias
    return replace(result, alias=recipe.alias) if keeps_name else result


def unchanged(recipe: Recipe) -> Recipe:
    """The algorithm that `recipe` started from, with any parts that were written in Python."""
    base, rule = ALGORITHMS[recipe.id], rule_of(recipe)
    if not rule.functions:
        return base
    return replace(
        _with_rule(base, rule, recipe.name), origin=recipe.origin, original=recipe.original
    )


def with_python(recipe: Recipe, name: object, rule: Rule) -> Recipe:
    """A variant with the rule's functions as parts. The old parts' settings go with them."""
    name, rule = checked_name(name), rule_of(recipe) | rule
    base = _with_rule(ALGORITHMS[recipe.id], rule, name)
    borrowed = {k: v for k, v in recipe.changes if k.endswith(FROM_SUFFIX) or k == CONSTRAINT_RULE}
    left = changed(base, borrowed).settings()
    kept = {key: value for key, value in recipe.changes if key in left}
    return replace(changed(base, borrowed | kept), alias=name, original=recipe.original or recipe)


def _with_rule(base: Recipe, rule: Rule, name: str) -> Recipe:
    return replace(plugged(base, rule), name=name, parent=base)


def _with_parts(base: Recipe, borrowed: Mapping[str, Recipe]) -> Recipe:
    """`base` is unchanged. Its parts in Python go on top of the borrowed ones."""
    rule = rule_of(base)
    if not rule.functions:
        return base.with_parts_of(borrowed)
    taken = {ROLE_OF[keyword] for keyword in rule.functions}.difference(_BUILT_ON)
    built_in = ALGORITHMS[base.id].borrowing({r: o for r, o in borrowed.items() if r not in taken})
    recipe = plugged(replace(built_in, name=base.name), rule)
    return replace(recipe, parent=base.parent, origin=base.origin, original=base.original).checked()


def part_sources(recipe: Recipe, role: str) -> list[Recipe]:
    """An algorithm for each kind of part that works in `role`, starting with the recipe's own."""
    base = unchanged(recipe)
    borrowed = {
        name.removesuffix(FROM_SUFFIX): ALGORITHMS[str(value)]
        for name, value in recipe.changes
        if name.endswith(FROM_SUFFIX)
    }
    found: dict[object, Recipe] = {}
    for other in (
        borrowed.get(role, ALGORITHMS[base.id]),
        ALGORITHMS[base.id],
        *ALGORITHMS.values(),
    ):
        part = other.parts.get(role)
        if (kind := part and part.structure()) not in found:
            with suppress(ValueError):
                _with_parts(base, borrowed | {role: other})
                found[kind] = other
    return list(found.values())


def checked_name(typed: object) -> str:
    """Its characters mean nothing in a spec, a list of specs or a shell's double quotes."""
    name = " ".join(unicodedata.normalize("NFC", typed).split()) if isinstance(typed, str) else ""
    if len(name) > MAX_NAME or not re.fullmatch(r"[^\W_][\w .+'-]*", name):
        raise ValueError(
            f"A variant's name has up to {MAX_NAME} letters, digits, spaces and . + - _ ' and "
            f"starts with a letter or a digit; {names.brief(typed)} does not fit."
        )
    return name


def changed(base: Recipe, changes: Mapping[str, object]) -> Recipe:
    """`base`, which has no changes yet, with these parts, settings and name."""
    borrowed, settings, alias, rule = {}, {}, "", "deb"
    for key, value in changes.items():
        if role := _FROM_KEYS.get(names.fold(str(key))):
            borrowed[role] = _by_name(value)
        elif names.fold(str(key)) == _NAME:
            alias = checked_name(value)
        elif names.fold(str(key)) == names.fold(CONSTRAINT_RULE):
            rule = names.match(value, RULES, "constraint rule")
        else:
            settings[key] = value
    recipe = _with_parts(base, borrowed)
    if RULES[rule]:
        listed = (*recipe.changes, (CONSTRAINT_RULE, rule))
        recipe = replace(recipe, constraint_rule=RULES[rule], changes=listed).checked()
    settings = {_setting_for(key, recipe): value for key, value in settings.items()}
    return replace(recipe.configured(settings), alias=alias)


def _setting_for(typed: str, recipe: Recipe) -> str:
    setting = _PAPERS_SYMBOLS.get(names.fold(str(typed)))
    if setting and setting not in recipe.settings():
        raise ValueError(f"{typed} stands for {setting}, which {recipe.name} does not have.")
    return setting or typed


def _by_name(name: object) -> Recipe:
    return ALGORITHMS[names.match(name, ALGORITHMS, "algorithm")]


def split_python_spec(spec: object) -> tuple[str, str | None, dict[str, str]] | None:
    """The path, the variable and the settings in "mine.py:mine(H=4)"; None for other specs."""
    found = _PYTHON_SPEC.fullmatch(spec) if isinstance(spec, str) else None
    return found and (found[1], found[2], _in_brackets(found[3]))


def _in_brackets(text: str | None) -> dict[str, str]:
    return parse_settings(item for item in (text or "").split(",") if item.strip())


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """The name as typed, and the settings in "jso(H=4)" or in "DE/rand/1/bin"."""
    if python := split_python_spec(spec):
        path, variable, settings = python
        return f"{path}:{variable}" if variable else path, settings
    if not isinstance(spec, str) or not set(spec) & set("()/"):
        return spec, {}
    found = re.fullmatch(r"([^()/]*)(?:/([^()]*))?(?:\(([^()]*)\)\s*)?", spec)
    if not found:
        raise ValueError(f"Cannot read {names.brief(spec)}; write it like 'jso(pop_size=60)'.")
    settings = _in_brackets(found[3])
    return found[1], settings if found[2] is None else _strategy(spec, found[2]) | settings


def _strategy(spec: str, notation: str) -> dict[str, str]:
    """The settings that Storn & Price's DE/x/y/z stands for."""
    parts = [part.strip() for part in notation.split("/")]
    if len(parts) not in (2, 3) or not parts[1].isdecimal():
        raise ValueError(f"Cannot read {names.brief(spec)}; write it like 'DE/rand/1/bin'.")
    base = parts[0].lower().replace("target-to", "current-to")
    return dict(zip(("strategy", "crossover"), (f"{base}/{parts[1]}", *parts[2:]), strict=False))


def parse_settings(items: Iterable[str]) -> dict[str, str]:
    settings = {}
    for item in items:
        name, equals, value = item.partition("=")
        if not equals:
            raise ValueError(f"The setting {names.brief(item)} must have the form name=value.")
        settings[name.strip()] = value.strip()
    return settings

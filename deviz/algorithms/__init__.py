"""The algorithms, as recipes, and their look-up by name."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from deviz import names
from deviz.algorithms.registry import ALGORITHMS
from deviz.engine.recipe import LENDER_SUFFIX, ROLES, Recipe


def find_algorithm(spec: str, options: Mapping[str, object] | None = None) -> Recipe:
    """The recipe for an id such as "jso" or "ilshade-rsp(pj=0.1)". `options` win over brackets."""
    if not isinstance(options, Mapping | None):
        raise ValueError(f"The options must be a dict of settings, not {names.brief(options)}.")
    name, inline = split_spec(spec)
    roles = {names.fold(role + LENDER_SUFFIX): role for role in ROLES}
    borrowed, settings = {}, {}
    for key, value in {**inline, **(options or {})}.items():
        if role := roles.get(names.fold(str(key))):
            borrowed[role] = _by_name(value)
        else:
            settings[key] = value
    return _by_name(name).with_parts_of(borrowed).configured(settings)


def lenders(recipe: Recipe, role: str) -> list[Recipe]:
    """An algorithm for each kind of part that works in `role`, starting with the recipe's own."""
    base = ALGORITHMS[recipe.id]
    borrowed = {name: value for name, value in recipe.changes if name.endswith(LENDER_SUFFIX)}
    chosen = [
        ALGORITHMS[str(id_)] for name, id_ in borrowed.items() if name == role + LENDER_SUFFIX
    ]
    found: dict[object, Recipe] = {}
    for other in (*chosen, base, *ALGORITHMS.values()):
        with suppress(ValueError):
            find_algorithm(base.id, borrowed | {role + LENDER_SUFFIX: other.id})
            part = other.parts.get(role)
            found.setdefault(part and part.structure(), other)
    return list(found.values())


def _by_name(name: object) -> Recipe:
    return ALGORITHMS[names.match(name, ALGORITHMS, "algorithm")]


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """The name and the bracketed settings, both as typed."""
    if not isinstance(spec, str) or not ("(" in spec or ")" in spec):
        return spec, {}
    found = re.fullmatch(r"([^()]*)\(([^()]*)\)\s*", spec)
    if not found:
        raise ValueError(f"Cannot read {names.brief(spec)}; write it like 'jso(pop_size=60)'.")
    return found[1], parse_settings(item for item in found[2].split(",") if item.strip())


def parse_settings(items: Iterable[str]) -> dict[str, str]:
    settings = {}
    for item in items:
        name, equals, value = item.partition("=")
        if not equals:
            raise ValueError(f"The setting {names.brief(item)} must have the form name=value.")
        settings[name.strip()] = value.strip()
    return settings

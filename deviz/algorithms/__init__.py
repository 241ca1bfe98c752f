"""The algorithms, as recipes, and their look-up by name."""

from collections.abc import Mapping

from deviz.algorithms.python_files import recipe_from_file, recipe_from_source
from deviz.algorithms.registry import ALGORITHMS
from deviz.algorithms.specs import (
    adjusted,
    parse_settings,
    part_sources,
    read_spec,
    split_python_spec,
    split_spec,
)
from deviz.algorithms.variants import find_variant, saved_variants, variant_faults
from deviz.engine.recipe import Recipe
from deviz.support import names

__all__ = [
    "ALGORITHMS",
    "find_algorithm",
    "parse_settings",
    "part_sources",
    "recipe_from_source",
    "split_python_spec",
    "split_spec",
]


def find_algorithm(spec: str | Recipe, options: Mapping[str, object] | None = None) -> Recipe:
    """The recipe for "jso", "ilshade-rsp(pj=0.1)", a saved variant's name or "mine.py:mine".

    `options` win over brackets. The last form runs the file, so this is only for what a user has
    just typed. Read a stored spec with `read_spec`, or with `recipe_from_source` once asked to.
    """
    if not isinstance(options, Mapping | None):
        raise ValueError(f"The options must be a dict of settings, not {names.brief(options)}.")
    if isinstance(spec, Recipe):
        return adjusted(spec, options or {})
    name, inline = split_spec(spec)
    if isinstance(name, str) and names.fold(name) not in map(names.fold, ALGORITHMS):
        if variant := find_variant(name):
            return adjusted(variant, {**inline, **(options or {})})
        if split_python_spec(spec):
            return recipe_from_file(spec, options)
        known = [*ALGORITHMS, *(each.alias for each in saved_variants())]
        try:
            names.match(name, known, "algorithm")
        except ValueError as error:  # the name may be in a file that cannot be read
            raise ValueError(" ".join([str(error), *variant_faults()[:3]])) from None
    return read_spec(spec, options)

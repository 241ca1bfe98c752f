"""The algorithms, as recipes, and their look-up by name."""

from collections.abc import Mapping

from deviz.algorithms.registry import ALGORITHMS
from deviz.algorithms.specs import adjusted, parse_settings, part_sources, read_spec, split_spec
from deviz.algorithms.variants import find_variant, saved_variants, variant_faults
from deviz.engine.recipe import Recipe
from deviz.support import names

__all__ = ["ALGORITHMS", "find_algorithm", "parse_settings", "part_sources", "split_spec"]


def find_algorithm(spec: str | Recipe, options: Mapping[str, object] | None = None) -> Recipe:
    """The recipe for "jso", "ilshade-rsp(pj=0.1)" or a saved variant's name.

    `options` win over brackets.
    """
    if not isinstance(options, Mapping | None):
        raise ValueError(f"The options must be a dict of settings, not {names.brief(options)}.")
    if isinstance(spec, Recipe):
        return adjusted(spec, options or {})
    name, inline = split_spec(spec)
    if isinstance(name, str) and names.fold(name) not in map(names.fold, ALGORITHMS):
        if variant := find_variant(name):
            return adjusted(variant, {**inline, **(options or {})})
        known = [*ALGORITHMS, *(each.alias for each in saved_variants())]
        try:
            names.match(name, known, "algorithm")
        except ValueError as error:  # the name may be in a file that cannot be read
            raise ValueError(" ".join([str(error), *variant_faults()[:3]])) from None
    return read_spec(spec, options)

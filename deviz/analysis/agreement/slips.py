"""The mistakes that implementations of this family usually make, as variants of a recipe."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from deviz.algorithms.specs import adjusted
from deviz.engine.recipe import Recipe


class Slip(NamedTuple):
    text: str
    recipe: Recipe


def slips_of(recipe: Recipe, size: int) -> list[Slip]:
    """Those that this recipe can make. `size` is its first population's."""
    found: list[Slip] = []
    for text, changes in _slips(recipe.values(), size):
        with suppress(ValueError):  # it has no such setting
            changed = adjusted(recipe, changes)
            if all(changed.parts != other.parts for other in (recipe, *(s.recipe for s in found))):
                found.append(Slip(text, changed))
    return found


def _slips(values: Mapping[str, object], size: int) -> Iterator[tuple[str, dict[str, object]]]:
    yield "the trial is archived in place of its parent", {"archived": "trial"}
    yield "the parent is archived in place of the trial", {"archived": "parent"}
    yield "the archive is never used", {"archive_rate": 0}
    yield "the mean of F is arithmetic, not Lehmer's", {"F_mean": "arithmetic"}
    yield "the mean of CR is arithmetic, not Lehmer's", {"CR_mean": "arithmetic"}
    yield "the mean of CR is Lehmer's, not arithmetic", {"CR_mean": "lehmer"}
    yield "both means are arithmetic", {"F_mean": "arithmetic", "CR_mean": "arithmetic"}
    yield "the means are not weighted", {"weights": "equal"}
    yield "a slot is replaced, not averaged", {"rate_F": 1, "rate_CR": 1}
    yield "the memories never change", {"rate_F": 0, "rate_CR": 0}
    if values.get("p_final") is not None:
        yield "p is reversed", {"p": values["p_final"], "p_final": values["p"]}
    yield "the population never shrinks", {"final_size": size}
    root = round(0.1**0.5, 3)
    yield "CR's spread is the root of 0.1", {"spread_CR": root}
    yield "both spreads are the root of 0.1", {"spread_F": root, "spread_CR": root}
    yield "both spreads are 1", {"spread_F": 1, "spread_CR": 1}
    yield "both spreads are 0.01", {"spread_F": 0.01, "spread_CR": 0.01}
    yield "the early limits on F and CR are missing", {"stage_limits": False}
    yield "coordinates outside the box are clipped", {"repair": "clip"}
    yield "coordinates outside the box are redrawn", {"repair": "redraw"}

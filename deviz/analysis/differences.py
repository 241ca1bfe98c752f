"""The differences between two algorithms, split as finely as they can be typed and still run."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.specs import adjusted
from deviz.engine.part import Part
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import FROM_SUFFIX, ROLES, Recipe, spell
from deviz.runs.setup import Setup

WHOLE = "the whole algorithm"


class Difference(NamedTuple):
    role: str
    setting: str = ""  # without one, the part itself, but for the settings that both parts have


Group = tuple[Difference, ...]


class Differences:
    """Between the set-up's recipe and a second one, at its dimension and budget."""

    def __init__(self, setup: Setup, second: Recipe) -> None:
        self._setup = setup
        self.setups = setup, self._checked(second)
        self._first, self._second = (_sized(each) for each in self.setups)
        self.is_whole = type(setup.recipe.step) is not type(second.step)
        self._all = [Difference("step")] if self.is_whole else list(self._find())
        self.groups = self._grouped()

    def added(self, group: Collection[Difference]) -> Setup:
        """The first algorithm with these differences. ValueError if that cannot run."""
        if len(group) == len(self._all):
            return self.setups[1]
        return self._mixed(self._first, self._second, group)

    def removed(self, group: Collection[Difference]) -> Setup:
        """The second algorithm without them."""
        if len(group) == len(self._all):
            return self.setups[0]
        return self._mixed(self._second, self._first, group)

    def spelt(self, group: Group) -> str:
        """Such as "F=0.5" or "greed_from=jade, mutation_from=jade"."""
        if self.is_whole:
            return WHOLE
        return ", ".join(dict.fromkeys(word for each in group for word in self._words(each)))

    def meaning(self, group: Group) -> str:
        """Such as "Initial M_F, from 0.5 to 0.3."."""
        if self.is_whole:
            return f"{self._second.label} in place of {self._first.label}."
        return " ".join(self._meaning(each, group) for each in group)

    def _find(self) -> Iterable[Difference]:
        for role in ROLES:
            old, new = self._parts(role)
            if _kind(old) != _kind(new):
                yield Difference(role)
            yield from (Difference(role, name) for name in _unequal_settings(old, new))

    def _grouped(self) -> list[Group]:
        """One that cannot be added or removed alone joins the fewest others with which it can."""
        groups: list[Group] = [(each,) for each in self._all]
        while stuck := next((group for group in groups if not self._works(group)), None):
            others = [group for group in groups if group != stuck]
            choices = (c for n in (1, 2, 3, 4, len(others)) for c in combinations(others, n))
            joined = next(c for c in choices if self._works(sum(c, stuck)))
            groups = [group for group in others if group not in joined]
            groups.append(tuple(sorted(sum(joined, stuck), key=self._all.index)))
        return sorted(groups, key=lambda group: self._all.index(group[0]))

    def _works(self, group: Group) -> bool:
        try:
            self.added(group), self.removed(group)
        except ValueError:
            return False
        return True

    def _mixed(self, host: Recipe, donor: Recipe, group: Collection[Difference]) -> Setup:
        parts: dict[str, Any] = {}
        for role in {each.role for each in group}:
            own, other = host.parts.get(role), donor.parts.get(role)
            part = other if Difference(role) in group else own
            values = {
                name: getattr(other if Difference(role, name) in group else own, name)
                for name in _unequal_settings(own, other)
            }
            parts[role] = part and replace(
                part, **{name: part.settings()[name].check(name, v) for name, v in values.items()}
            )
        recipe = replace(host, **parts, alias="").with_parts_of({})  # which checks their needs
        if python_parts(recipe):
            return self._checked(recipe)
        sources = {
            role + FROM_SUFFIX: _source(donor if Difference(role) in group else host, role)
            for role in ROLES
        }
        base = ALGORITHMS[host.id]
        sized = self._checked(adjusted(base, sources | recipe.values()))
        plain = self._checked(adjusted(sized.recipe, {"pop_size": None}))
        return plain if plain.size == sized.size else sized

    def _checked(self, recipe: Recipe) -> Setup:
        return Setup.checked(self._setup.problem, recipe, self._setup.budget, self._setup.seed)

    def _parts(self, role: str) -> tuple[Part | None, Part | None]:
        return self._first.parts.get(role), self._second.parts.get(role)

    def _words(self, difference: Difference) -> list[str]:
        role, setting = difference
        old, new = self._parts(role)
        if setting:
            return [f"{setting}={spell(getattr(new, setting))}"]
        if own := python_parts(self._second).get(role):
            return [f"{role}={own.name}"]
        source = _source(self._second, role)
        shared = old.settings() if old else {}
        return [f"{role}{FROM_SUFFIX}={source}"] + [
            f"{name}={spell(getattr(new, name))}"
            for name in _unequal_settings(ALGORITHMS[source].parts.get(role), new)
            if name not in shared
        ]

    def _meaning(self, difference: Difference, group: Group) -> str:
        role, setting = difference
        old, new = self._parts(role)
        if new is None:
            return f"No {old.title.lower() if old else role}."
        if setting:
            was, is_ = (spell(getattr(part, setting)) for part in (old, new))
            return f"{new.settings()[setting].label}, from {was} to {is_}."
        held = {
            name: getattr(old, name)
            for name in _unequal_settings(old, new)
            if Difference(role, name) not in group
        }
        kept = ", ".join(f"{name}={spell(value)}" for name, value in held.items())
        return f"{new.title}: {replace(new, **held).explain()}" + f" It keeps {kept}." * bool(kept)


def _sized(setup: Setup) -> Recipe:
    """With the initial size as a setting, so that it is told apart from the schedule."""
    recipe = setup.recipe
    if "pop_size" not in recipe.population.settings():
        return recipe
    return replace(recipe, population=replace(recipe.population, pop_size=setup.size))


def _kind(part: Part | None) -> object:
    if part and "pop_size" in part.settings():  # which `_sized` has put in place of the rule
        part = replace(part, rule=None)  # type: ignore[call-arg]
    return part and part.structure()


def _unequal_settings(old: Part | None, new: Part | None) -> Sequence[str]:
    if not (old and new):
        return []
    shared = [name for name in new.settings() if name in old.settings()]
    return [name for name in shared if getattr(old, name) != getattr(new, name)]


def _source(recipe: Recipe, role: str) -> str:
    return str(dict(recipe.changes).get(role + FROM_SUFFIX, recipe.id))

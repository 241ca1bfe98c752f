"""The differences between two algorithms, split as finely as they can be typed and still run."""

import inspect
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.constraint_rules import with_rule_of
from deviz.algorithms.specs import adjusted, changed, with_python
from deviz.engine.part import Part, Value
from deviz.engine.plugin import ROLE_OF, Rule, python_parts, rule_of
from deviz.engine.recipe import CONSTRAINT_RULE, FROM_SUFFIX, ROLES, Recipe, spell
from deviz.runs.setup import Setup

WHOLE = "the whole algorithm"
_PYTHON, _MEMORY = "python", "memory"
_BUILT_ON = ("control", "population")  # a part in Python keeps the built-in one beneath it
_TRIAL_GENERATIONS = 3


class Difference(NamedTuple):
    """A setting; without one, the part itself, but for the settings that both parts have."""

    role: str  # or _PYTHON, with a keyword of `deviz.variant` as the setting
    setting: str = ""


Group = tuple[Difference, ...]


@dataclass(frozen=True)
class _Side:
    """An algorithm taken apart: built-in parts, their settings, and Python on top of them."""

    recipe: Recipe
    sources: dict[str, str]  # by role, the algorithm whose part it has
    values: dict[str, Value]

    @classmethod
    def of(cls, setup: Setup, other: Recipe) -> "_Side":
        recipe, sources = setup.recipe, {}
        for role in ROLES:
            # What lies hidden under a part in Python is no difference.
            is_hidden = role in python_parts(recipe) and role not in _BUILT_ON and not other.step
            owner = other if is_hidden and role not in python_parts(other) else recipe
            sources[role] = str(dict(owner.changes).get(role + FROM_SUFFIX, owner.id))
        # The first size as a setting, so that it is told apart from the schedule.
        return cls(recipe, sources, recipe.values() | {"pop_size": setup.size})

    def part(self, role: str) -> Part | None:
        part = ALGORITHMS[self.sources[role]].parts.get(role)
        own: dict[str, Any] = {n: self.values[n] for n in _settings(part) if n in self.values}
        return part and replace(part, **own)


class Differences:
    """Between the set-up's recipe and a second one, at its dimension and budget."""

    def __init__(self, setup: Setup, second: Recipe) -> None:
        self._setup, second = setup, with_rule_of(setup.recipe, second)
        if second.constraint_rule != setup.recipe.constraint_rule:
            raise ValueError("Give both algorithms the same constraint rule.")
        self.setups = setup, self._checked(second)
        self._first, self._second = _Side.of(setup, second), _Side.of(self.setups[1], setup.recipe)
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
        """The differences as they are typed, such as "F=0.5, greed_from=jade"."""
        return WHOLE if self.is_whole else ", ".join(map(self._words, group))

    def meaning(self, group: Group) -> str:
        """The differences in words, such as "Initial M_F, from 0.5 to 0.3."."""
        if self.is_whole:
            return f"{self._second.recipe.label} in place of {self._first.recipe.label}."
        return " ".join(self._meaning(each, group) for each in group)

    def _find(self) -> Iterable[Difference]:
        first, second = self._first, self._second
        for role in ROLES:
            if _kind(first.part(role)) != _kind(second.part(role)):
                yield Difference(role)
            for name in self._shared(role):
                if first.values[name] != second.values[name]:
                    yield Difference(role, name)
        old, new = rule_of(first.recipe), rule_of(second.recipe)
        same = [k for k in ROLE_OF if _same_function(first.recipe, second.recipe, k)]
        yield from (Difference(_PYTHON, keyword) for keyword in ROLE_OF if keyword not in same)
        if old.memory != new.memory and any(keyword in old.functions for keyword in same):
            yield Difference(_PYTHON, _MEMORY)

    def _shared(self, role: str) -> list[str]:
        """The settings that both algorithms have in this role."""
        first, second = (
            [n for n in _settings(side.part(role)) if n in side.values]
            + [n for n in _settings(side.recipe.parts.get(role)) if n in side.values]
            for side in (self._first, self._second)
        )
        return [name for name in dict.fromkeys(second) if name in first]

    def _grouped(self) -> list[Group]:
        """One that cannot be added or removed alone joins the fewest others with which it can."""
        groups: list[Group] = [(each,) for each in self._all]
        while stuck := next((group for group in groups if not self._works(group)), None):
            others = [group for group in groups if group != stuck]
            joined = self._needed_by(stuck, others)
            groups = [group for group in others if group not in joined]
            groups.append(tuple(sorted(sum(joined, stuck), key=self._all.index)))
        return sorted(groups, key=lambda group: self._all.index(group[0]))

    def _needed_by(self, stuck: Group, others: list[Group]) -> list[Group]:
        """One or two if that will do; else all, less any one or two that can be spared."""

        def few(groups: list[Group]) -> list[list[Group]]:
            return [list(each) for n in (1, 2) for each in combinations(groups, n)]

        def first_working(choices: Iterable[list[Group]]) -> list[Group]:
            return next((each for each in choices if self._works(sum(each, stuck))), [])

        needed = first_working(few(others)) or others
        while fewer := first_working([g for g in needed if g not in out] for out in few(needed)):
            needed = fewer
        return needed

    def _works(self, group: Group) -> bool:
        try:
            for setup in (self.added(group), self.removed(group)):
                if python_parts(setup.recipe) and setup not in self.setups:
                    _try_out(setup)
        except ValueError:
            return False
        return True

    def _mixed(self, host: _Side, donor: _Side, group: Collection[Difference]) -> Setup:
        sources, values = {}, donor.values | host.values
        for role in ROLES:
            side = donor if Difference(role) in group else host
            sources[role + FROM_SUFFIX] = side.sources[role]
            for name in self._shared(role):
                values[name] = (donor if Difference(role, name) in group else host).values[name]
        base, rule = ALGORITHMS[host.recipe.id], _mixed_rule(host.recipe, donor.recipe, group)
        base = with_python(base, "Mixed", rule) if rule.functions else base
        if constraint_rule := host.recipe.constraint_rule:
            sources[CONSTRAINT_RULE] = constraint_rule.name
        settings = changed(base, sources).settings()
        sized = changed(base, sources | {n: v for n, v in values.items() if n in settings})
        plain = self._checked(adjusted(sized, {"pop_size": None}))
        return plain if plain.size == values["pop_size"] else self._checked(sized)

    def _checked(self, recipe: Recipe) -> Setup:
        like = self._setup
        return Setup.checked(like.problem, recipe, like.budget, like.seed, **like.options)

    def _words(self, difference: Difference) -> str:
        (role, setting), second = difference, self._second
        if role == _PYTHON:
            own = python_parts(second.recipe).get(ROLE_OF.get(setting, ""))
            return setting if setting == _MEMORY else f"{setting}={own.name if own else 'built-in'}"
        if setting:
            return f"{setting}={spell(second.values[setting])}"
        source, new = second.sources[role], second.part(role)
        usual = ALGORITHMS[source].parts.get(role)
        return f"{role}{FROM_SUFFIX}={source}" + "".join(
            f", {name}={spell(getattr(new, name))}"
            for name in _settings(new)
            if name not in self._shared(role) and getattr(new, name) != getattr(usual, name)
        )

    def _meaning(self, difference: Difference, group: Group) -> str:
        (role, setting), first, second = difference, self._first, self._second
        if role == _PYTHON:
            own = python_parts(second.recipe).get(ROLE_OF.get(setting, ""))
            absent = "The rule's memories." if setting == _MEMORY else f"No {setting} in Python."
            return own.explain() if own else absent
        if setting:
            label = (first.recipe.settings() | second.recipe.settings())[setting].label
            return (
                f"{label}, from {spell(first.values[setting])} to {spell(second.values[setting])}."
            )
        if (new := second.part(role)) is None:
            return f"No {role}."
        held: dict[str, Any] = {
            name: first.values[name]
            for name in _settings(new)
            if Difference(role, name) in self._all and Difference(role, name) not in group
        }
        kept = ", ".join(f"{name}={spell(value)}" for name, value in held.items())
        return f"{new.title}: {replace(new, **held).explain()}" + f" It keeps {kept}." * bool(kept)


def _settings(part: Part | None) -> Sequence[str]:
    return list(part.settings()) if part else []


def _kind(part: Part | None) -> object:
    if part and "pop_size" in part.settings():  # which stands in for the rule
        part = replace(part, rule=None)  # type: ignore[call-arg]
    return part and part.structure()


def _same_function(first: Recipe, second: Recipe, keyword: str) -> bool:
    """A file that is named twice is run twice, which makes two objects of each function."""
    old, new = (rule_of(each).functions.get(keyword) for each in (first, second))
    a, b = first.origin, second.origin
    if not (a and b and a.file.source == b.file.source):
        return old == new
    if inspect.isfunction(old) and inspect.isfunction(new) and not old.__closure__:
        return old.__code__ == new.__code__
    return a.variable == b.variable or old is new


def _mixed_rule(host: Recipe, donor: Recipe, group: Collection[Difference]) -> Rule:
    """Mix two rules. Each function brings its own rule's memories and signals."""
    own, other = rule_of(host), rule_of(donor)
    kept = {k: f for k, f in own.functions.items() if Difference(_PYTHON, k) not in group}
    taken = {k: f for k, f in other.functions.items() if Difference(_PYTHON, k) in group}
    rule = replace(other, functions=taken) if taken else Rule({})
    rule |= replace(own, functions=kept) if kept else Rule({})
    return replace(rule, memory=other.memory) if Difference(_PYTHON, _MEMORY) in group else rule


def _try_out(setup: Setup) -> None:
    """Run a mixture briefly, since only that shows whether one function relies on another."""
    loop = setup.start(lambda points, n, out: np.copyto(out[:n], (points[:n] ** 2).sum(axis=1)))
    while loop.state.generation < _TRIAL_GENERATIONS and not loop.finished:
        loop.step()

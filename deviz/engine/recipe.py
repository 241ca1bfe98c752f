"""An algorithm as a choice of parts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from deviz.engine.origin import Origin
from deviz.engine.part import Part, Setting, Value
from deviz.engine.parts.parameters.control import Control
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.constraint_rules import ConstraintRule
from deviz.engine.parts.survival.population import Population, Restart
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.greed import Greed
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.perturbation import Perturbation
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.steps import Step
from deviz.support import names

# In the order of the loop.
ROLES = (
    "population", "step", "control", "limits", "greed", "mutation", "crossover", "repair",
    "perturbation", "selection", "archive", "weights", "update", "restart",
)  # fmt: skip
FROM_SUFFIX = "_from"  # mutation_from=jade takes JADE's mutation
CONSTRAINT_RULE = "constraint_rule"  # a role too, but of no algorithm's own
_BESIDE_A_STEP = ("population", "step", "archive")
_NEEDS = {
    "greed": "a p-best pool",
    "weights": "success weights",
    "history": "a success history",
    "ensemble": "an ensemble to assign its strategies",
    "pool": "a pool of strategies as the mutation",
    "flights": "a control that chooses the Lévy flights",
    "blend": "a mutation that blends the best members",
    "pairs": "one trial for each member, which an ensemble does not give",
}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    id: str
    name: str
    summary: str
    source: str
    departures: tuple[str, ...] = ()  # where the recipe differs from the source's text
    parent: "Recipe | None" = field(default=None, repr=False)
    changes: tuple[tuple[str, Value], ...] = ()  # the user's parts and settings
    alias: str = ""  # the user's name for this variant
    origin: Origin | None = None  # the file that its parts in Python were read from
    # What those parts were put into, with the settings of the parts that they replaced.
    original: "Recipe | None" = field(default=None, repr=False, compare=False)

    population: Population
    step: Step | None = None  # it stands in for all below but the archive
    control: Control = field(default_factory=Control)
    limits: Limits = field(default_factory=Limits)
    greed: Greed | None = None
    mutation: Mutation = field(default_factory=Mutation)
    crossover: Crossover = field(default_factory=Crossover)
    repair: Repair = field(default_factory=Repair)
    perturbation: Perturbation | None = None
    selection: Selection = field(default_factory=Selection)
    archive: Archive | None = None
    weights: Weights | None = None
    update: MemoryUpdate | None = None
    restart: Restart | None = None
    constraint_rule: ConstraintRule | None = None  # None is Deb's

    @property
    def parts(self) -> dict[str, Part]:
        """The parts by role, in the order of the loop."""
        roles = *(_BESIDE_A_STEP if self.step else ROLES), CONSTRAINT_RULE
        return {role: part for role in roles if (part := getattr(self, role))}

    @property
    def formulas(self) -> Sequence[Formula]:
        """What `Trials.strategy` indexes."""
        return (self.step or self.mutation).formulas

    @property
    def min_size(self) -> int:
        return max(part.min_size for part in self.parts.values())

    @property
    def spec(self) -> str:
        """The id with any changed settings, in a form that names this recipe again."""
        if not (origin := self.origin):
            return self.built_in_spec
        own, now = dict(origin.changes), dict(self.changes)
        defaults = self.values() | {role + FROM_SUFFIX: self.id for role in ROLES}
        defaults[CONSTRAINT_RULE] = "deb"
        now |= {name: defaults[name] for name in own if name not in now and name in defaults}
        typed = [item for item in now.items() if item not in origin.changes]
        typed += [("name", self.alias)] * (self.alias not in ("", self.name))
        return f"{origin.file.path}:{origin.variable}{_bracketed(typed)}"

    @property
    def built_in_spec(self) -> str:
        """The `spec` without any parts in Python, so that reading it runs no code."""
        named = [("name", self.alias)] * bool(self.alias)
        return self.id + _bracketed([*self.changes, *named])

    @property
    def label(self) -> str:
        return self.alias or f"{self.name} {_bracketed(self.changes)}".strip()

    def settings(self) -> dict[str, Setting]:
        parts = self.parts.values()
        idle = {name for part in parts for name in part.overrides}
        return {n: s for part in parts for n, s in part.settings().items() if n not in idle}

    def values(self) -> dict[str, Value]:
        parts, settings = self.parts.values(), self.settings()
        return {n: getattr(part, n) for part in parts for n in part.settings() if n in settings}

    def derive(self, id: str, name: str, summary: str, source: str, **changed: Any) -> "Recipe":
        """A new algorithm that differs from this one in the given parts."""
        changed = {"departures": (), "parent": self, **changed}
        return replace(self, id=id, name=name, summary=summary, source=source, **changed)

    def with_parts_of(self, sources: Mapping[str, "Recipe"]) -> "Recipe":
        """This recipe with the part that another has in each given role, or has not."""
        return self.borrowing(sources).checked()

    def borrowing(self, sources: Mapping[str, "Recipe"]) -> "Recipe":
        """Take other recipes' parts, without checking that they work together."""
        taken = {r: o for r, o in sources.items() if o.parts.get(r) != self.parts.get(r)}
        for each in (self, *taken.values()) if taken else ():
            if each.step:
                raise ValueError(
                    f"{each.name} has a step of its own, so it neither lends nor borrows parts."
                )
        parts = {role: getattr(other, role) for role, other in taken.items()}
        changes = tuple((role + FROM_SUFFIX, other.id) for role, other in taken.items())
        return replace(self, **parts, changes=tuple(sorted(changes)))

    def checked(self) -> "Recipe":
        """This recipe, if every part has what it needs."""
        present = {tag for role, part in self.parts.items() for tag in (role, *part.offers)}
        for part in self.parts.values():
            for need in sorted(set(part.needs) - present):
                raise ValueError(f"In {self.label}, the part '{part.title}' lacks {_NEEDS[need]}.")
        if self.step and self.constraint_rule and self.constraint_rule.changes_in_time:
            raise ValueError(
                f"{self.name} keeps earlier points in a step of its own, where the epsilon rule "
                "cannot rank them anew. Choose Deb's rule or a penalty."
            )
        return self

    def configured(self, options: Mapping[str, object]) -> "Recipe":
        """This recipe with a user's settings, checked. Call it once, after any change of parts."""
        settings = self.settings()
        chosen = {}
        for typed, value in options.items():
            name = names.match(typed, settings, f"{self.name} setting")
            chosen[name] = settings[name].check(name, value)
        implied: dict[str, Value] = {}
        for part in self._with(chosen).parts.values():
            implied |= part.implied_settings()
        defaults = self.values() | implied
        changes = tuple(sorted(item for item in chosen.items() if item[1] != defaults[item[0]]))
        return replace(self._with(implied | chosen), changes=self.changes + changes)

    def _with(self, values: Mapping[str, Any]) -> "Recipe":
        parts: dict[str, Any] = {
            role: replace(part, **own)
            for role, part in self.parts.items()
            if (own := {name: values[name] for name in part.settings() if name in values})
        }
        return replace(self, **parts)


def spell(value: Value) -> str:
    """A setting's value as users type it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value
    return "auto" if value is None else str(value).removesuffix(".0")


def _bracketed(changes: Iterable[tuple[str, Value]]) -> str:
    listed = ", ".join(f"{name}={spell(value)}" for name, value in changes)
    return f"({listed})" if listed else ""


def differences(old: Recipe | None, new: Recipe) -> list[tuple[str, Part | None, Part | None]]:
    """Each role in which two recipes differ, with the part that each has there.

    The parts for which the new one's step stands in are left out.
    """
    had, has = old.parts if old else {}, new.parts
    roles = *(_BESIDE_A_STEP if new.step else ROLES), CONSTRAINT_RULE
    pairs = [(role, had.get(role), has.get(role)) for role in roles]
    return [(role, before, after) for role, before, after in pairs if before != after]

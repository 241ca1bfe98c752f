"""The numbers behind one member's trial, and behind one write to the memories."""

import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deviz.engine.part import Fact
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.plugin import rule_of
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.recording.recording import Recording
from deviz.recording.replay import ReplayedGeneration

Pair = tuple[float, float]  # (F, CR)


@dataclass(frozen=True, eq=False)
class Donor:
    role: str
    x: Array
    member: int | None  # its id, or None in the archive
    rank: int | None  # 1 is the best; None in the archive, and for a point that has just arrived


class SiblingTrial(NamedTuple):
    """One of a member's trials in a generation."""

    row: int
    formula: str
    value: float


@dataclass(frozen=True, eq=False)
class TrialExplanation:
    """mutant = donors[0] + Fw (donors[1] - donors[2]) + F (donors[3] - donors[4]) + ..., or
    as `formula.rule` says if there are no donors.
    """

    generation: int
    member: int
    row: int
    attempts: tuple[SiblingTrial, ...]  # all the member's trials, this one among them
    facts: tuple[Fact, ...]  # what the parts have to add
    vectors: dict[str, Array]  # and their points that are no donors
    slot: int | None
    slot_held: Pair | None
    drawn: Pair
    F: float
    CR: float
    Fw: float  # NaN if it differs by coordinate
    factors: Array  # Fw, per coordinate
    formula: Formula
    donors: tuple[Donor, ...]
    parent: Array
    mutant: Array
    trial: Array
    origin: Array  # per coordinate: the bits CROSSED, PERTURBED, REPAIRED and ROTATED
    parent_value: float  # NaN if the trial has no parent
    trial_value: float
    accepted: bool
    weight: float | None  # if it was a success and successes are weighed
    success: bool
    removed: bool  # at the end of this generation

    @property
    def differences(self) -> list[Array]:
        """The scaled differences that lead from the first donor to the mutant."""
        _, b, c, *rest = (donor.x for donor in self.donors)
        others = (self.F * (d - e) for d, e in zip(rest[::2], rest[1::2], strict=True))
        return [self.factors * (b - c), *others]

    @property
    def has_parent(self) -> bool:
        return not np.isnan(self.parent_value)


@dataclass(frozen=True, eq=False)
class Weighing:
    name: str
    weights: Array  # one per success
    means: Pair | None  # None if it would have written nothing
    written: Pair


@dataclass(frozen=True, eq=False)
class WriteExplanation:
    generation: int
    slot: int
    lost: bool  # the turn fell on the pinned slot
    F: Array  # of every trial
    CR: Array
    successes: Array  # indices into F and CR
    old: Pair
    new: Pair
    weighings: tuple[Weighing, ...]  # the one in use comes first


def row_of(state: State, member: int) -> int | None:
    rows = np.flatnonzero(state.ids[: state.size] == member)
    return int(rows[0]) if len(rows) else None


def ranks(state: State) -> Array:
    """Each row's rank, from 1."""
    return np.argsort(state.order[: state.size]) + 1


def shown_trials(step: ReplayedGeneration) -> Array:
    """For each member, its winning or else its best trial; -1 if it made none."""
    trials, n = step.trials, step.trials.n
    best_first = np.lexsort((trials.f[:n], ~trials.accepted[:n]))
    owners, firsts = np.unique(trials.owner[best_first], return_index=True)
    shown = np.full(step.before.size, -1)
    shown[owners] = best_first[firsts]
    return shown


def explain_trial(step: ReplayedGeneration, member: int) -> TrialExplanation | None:
    """Of the member's best trial. None if the member is gone, or if it had no turn."""
    row = row_of(step.before, member)
    if row is None or (i := int(shown_trials(step)[row])) < 0:
        return None
    return explain_row(step, i)


def explain_row(step: ReplayedGeneration, i: int) -> TrialExplanation:
    """Of any of the generation's trials."""
    recipe, before, trials = step.recipe, step.before, step.trials
    formula, member = recipe.formulas[trials.strategy[i]], int(before.ids[trials.owner[i]])
    has_slot = recipe.control.draws_from_slot and trials.slot[i] >= 0
    slot = int(trials.slot[i]) if has_slot and {"M_F", "M_CR"} <= before.signals.keys() else None
    places = np.flatnonzero(trials.successes[: trials.success_count] == i)
    siblings = np.flatnonzero(trials.owner[: trials.n] == trials.owner[i]).tolist()
    Fw = np.nan if formula.per_coordinate else float(trials.Fw[i])
    return TrialExplanation(
        generation=step.after.generation,
        member=member,
        row=i,
        attempts=tuple(
            SiblingTrial(k, recipe.formulas[trials.strategy[k]].name, float(trials.f[k]))
            for k in siblings
        ),
        facts=tuple(fact for p in recipe.parts.values() for fact in p.facts(before, trials, i)),
        vectors={
            k: x for p in recipe.parts.values() for k, x in p.vectors(before, trials, i).items()
        },
        slot=slot,
        slot_held=None if slot is None else _held(before, slot),
        drawn=(float(trials.F_drawn[i]), float(trials.CR_drawn[i])),
        F=float(trials.F[i]),
        CR=float(trials.CR[i]),
        Fw=Fw,
        factors=trials.buffer("factors")[i] if formula.per_coordinate else np.full(before.dim, Fw),
        formula=formula,
        donors=_donors(step, formula, i),
        parent=trials.parents(before)[i],
        mutant=trials.v[i],
        trial=trials.u[i],
        origin=trials.origin[i],
        parent_value=float((before.f if trials.gathered is None else trials.parent_f)[i]),
        trial_value=float(trials.f[i]),
        accepted=bool(trials.accepted[i]),
        weight=float(trials.weights[places[0]])
        if len(places) and (recipe.weights or (recipe.step and trials.weights[places[0]]))
        else None,
        success=bool(len(places)),
        removed=row_of(step.after, member) is None,
    )


def _donors(step: ReplayedGeneration, formula: Formula, i: int) -> tuple[Donor, ...]:
    before, trials, rank = step.before, step.trials, ranks(step.before)

    def donor(role: str, row: int) -> Donor:
        if row < 0:
            return Donor(role, trials.u[-1 - row], int(before.ids[trials.place[-1 - row]]), None)
        if row >= before.size:
            return Donor(role, before.x[row], None, None)
        return Donor(role, before.x[row], int(before.ids[row]), int(rank[row]))

    return tuple(map(donor, formula.roles, trials.donors[i]))


def takes_turns(recipe: Recipe) -> bool:
    """Whether a generation writes one slot at most, by a rule that can be explained."""
    update = recipe.update
    if update is None or not update.has_known_means:
        return False
    return any(signal.name == "last_slot" for signal in update.signals(0))


def explain_write(step: ReplayedGeneration) -> WriteExplanation | None:
    """None if the generation wrote nothing."""
    update, used, slot = step.recipe.update, step.recipe.weights, step.trials.written
    if update is None or used is None or slot < 0 or not update.has_known_means:
        return None
    old = _held(step.before, slot)
    lost = slot == step.recipe.control.pinned_slot
    trials = copy.copy(step.trials)
    weighings: list[Weighing] = []
    for name in dict.fromkeys([used.weights, *Weights().settings()["weights"].choices]):
        trials.weights = step.trials.weights[: trials.success_count].copy()
        if weighings:  # the first is the one that the run used
            Weights(name).weigh(step.after, trials)
        means = update.means(trials)
        written = old if means is None or lost else update.blend(old, means)
        weighings.append(Weighing(name, trials.weights, means, written))
    return WriteExplanation(
        step.after.generation, slot, lost, trials.F[: trials.n], trials.CR[: trials.n],
        trials.successes[: trials.success_count], old, _held(step.after, slot), tuple(weighings),
    )  # fmt: skip


def memory_changes(step: ReplayedGeneration) -> list[tuple[str, int, float, float]]:
    """Each slot of a memory that the generation changed, with its old and its new value."""
    before, after = step.before.signals, step.after.signals
    return [
        (name, slot, float(before[name][slot]), float(after[name][slot]))
        for name in dict.fromkeys([*step.recipe.control.memories, *rule_of(step.recipe).memory])
        if name in before and name in after
        for slot in np.flatnonzero(before[name] != after[name]).tolist()
    ]


def last_write(recording: Recording, slot: int | None, generation: int) -> int | None:
    """The last generation up to `generation` whose turn was `slot`, or any slot."""
    if "writes" not in recording.columns:
        return None
    wrote = np.diff(recording.series("writes", generation + 1), prepend=0) > 0
    if slot is not None:
        wrote &= recording.series("last_slot", generation + 1) == slot
    found = np.flatnonzero(wrote)
    return int(found[-1]) if len(found) else None


def _held(state: State, slot: int) -> Pair:
    """All slots may share one M_F or M_CR."""
    F, CR = (float(state.signals[name].take(slot, mode="clip")) for name in ("M_F", "M_CR"))
    return F, CR

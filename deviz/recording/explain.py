"""The numbers behind one member's trial, and behind one write to the memories."""

import copy
from dataclasses import dataclass

import numpy as np

from deviz.engine.parts.mutation import Formula
from deviz.engine.parts.weights import Weights
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.recording.recording import Recording
from deviz.recording.replay import Generation

Pair = tuple[float, float]  # (F, CR)


@dataclass(frozen=True, eq=False)
class Donor:
    role: str
    x: Array
    member: int | None  # its id, or None in the archive
    rank: int | None  # 1 is the best


@dataclass(frozen=True, eq=False)
class TrialStory:
    """mutant = donors[0] + Fw (donors[1] - donors[2]) + F (donors[3] - donors[4]), given donors."""

    generation: int
    member: int
    slot: int | None
    slot_held: Pair | None
    drawn: Pair
    F: float
    CR: float
    Fw: float
    formula: Formula
    donors: tuple[Donor, ...]
    parent: Array
    mutant: Array
    trial: Array
    origin: Array  # per coordinate: the bits CROSSED, PERTURBED and REPAIRED
    parent_value: float
    trial_value: float
    accepted: bool
    weight: float | None  # if it was a success and successes are weighed
    success: bool
    removed: bool  # at the end of this generation

    @property
    def differences(self) -> tuple[Array, Array]:
        _, b, c, d, e = (donor.x for donor in self.donors)
        return self.Fw * (b - c), self.F * (d - e)


@dataclass(frozen=True, eq=False)
class Weighing:
    name: str
    weights: Array  # one per success
    means: Pair | None  # None if it would have written nothing
    written: Pair


@dataclass(frozen=True, eq=False)
class WriteStory:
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


def explain_trial(step: Generation, member: int) -> TrialStory | None:
    """None if the member is gone, or if the budget ended before its turn."""
    before, trials = step.before, step.trials
    i = row_of(before, member)
    if i is None or i >= trials.n:
        return None
    formula, rank = step.recipe.mutation.formulas[trials.strategy[i]], ranks(before)
    donors = tuple(
        Donor(role, before.x[row], int(before.ids[row]), int(rank[row]))
        if row < before.size
        else Donor(role, before.x[row], None, None)
        for role, row in zip(formula.roles, trials.donors[i], strict=False)
    )
    slot = int(trials.slot[i]) if "M_F" in before.signals else None
    places = np.flatnonzero(trials.successes[: trials.success_count] == i)
    return TrialStory(
        generation=step.after.generation,
        member=member,
        slot=slot,
        slot_held=None if slot is None else _held(before, slot),
        drawn=(float(trials.F_drawn[i]), float(trials.CR_drawn[i])),
        F=float(trials.F[i]),
        CR=float(trials.CR[i]),
        Fw=float(trials.Fw[i]),
        formula=formula,
        donors=donors,
        parent=before.x[i],
        mutant=trials.v[i],
        trial=trials.u[i],
        origin=trials.origin[i],
        parent_value=float(before.f[i]),
        trial_value=float(trials.f[i]),
        accepted=bool(trials.accepted[i]),
        weight=float(trials.weights[places[0]]) if len(places) and step.recipe.weights else None,
        success=bool(len(places)),
        removed=row_of(step.after, member) is None,
    )


def explain_write(step: Generation) -> WriteStory | None:
    """None if the generation wrote nothing."""
    update, used, slot = step.recipe.update, step.recipe.weights, step.trials.written
    if update is None or used is None or slot < 0:
        return None
    old = _held(step.before, slot)
    lost = slot == getattr(step.recipe.control, "pinned_slot", None)
    trials = copy.copy(step.trials)
    weighings = []
    for name in dict.fromkeys([used.weights, *used.settings()["weights"].choices]):
        trials.weights = np.zeros(trials.success_count)
        Weights(name).weigh(trials)
        means = update.means(trials)
        written = old if means is None or lost else update.blend(old, means)
        weighings.append(Weighing(name, trials.weights, means, written))
    return WriteStory(
        step.after.generation, slot, lost, trials.F[: trials.n], trials.CR[: trials.n],
        trials.successes[: trials.success_count], old, _held(step.after, slot), tuple(weighings),
    )  # fmt: skip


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
    return float(state.signals["M_F"][slot]), float(state.signals["M_CR"][slot])

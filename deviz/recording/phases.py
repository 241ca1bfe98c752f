"""A generation as six phases, with pseudo-code written from the recipe."""

from typing import NamedTuple

import numpy as np

from deviz.engine.part import Part
from deviz.engine.recipe import Recipe
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED
from deviz.recording.replay import Generation

PHASES = ("sample", "mutate", "cross over", "select", "learn", "shrink")

_STATEMENTS = {  # by role: the phase, and what the loop does there
    "control": ("sample", "draw F and CR for each member"),
    "limits": ("sample", "limit F and CR"),
    "greed": ("mutate", "find the p-best pool"),
    "mutation": ("mutate", "v ← mutant from the donors"),
    "crossover": ("cross over", "u ← crossover of x and v"),
    "repair": ("cross over", "bring u into the box"),
    "perturbation": ("cross over", "perturb u"),
    "selection": ("select", "evaluate u; x ← the winner of x and u"),
    "archive": ("select", "archive the beaten parents"),
    "weights": ("learn", "weigh the successes"),
    "update": ("learn", "write the next memory slot"),
    "restart": ("shrink", "restart if stuck"),
    "population": ("shrink", "resize the population"),
}


class Line(NamedTuple):
    phase: str
    statement: str
    part: Part | None


def pseudo_code(recipe: Recipe) -> list[Line]:
    parts = recipe.parts
    lines = [Line(*entry, parts[role]) for role, entry in _STATEMENTS.items() if role in parts]
    if all(line.phase != "learn" for line in lines):
        adapts = bool(recipe.control.traits())
        statement = "winners keep their trial's F and CR" if adapts else "(nothing is learnt)"
        lines.append(Line("learn", statement, None))
    return sorted(lines, key=lambda line: PHASES.index(line.phase))


def outcome(step: Generation, phase: str) -> str:
    """What the phase came to in this generation, in a sentence."""
    trials, before, after = step.trials, step.before, step.after
    n = trials.n
    if phase == "sample":
        F, CR = trials.F[:n], trials.CR[:n]
        limited = np.count_nonzero((trials.F_drawn[:n] != F) | (trials.CR_drawn[:n] != CR))
        return (
            f"{n} pairs, with mean F {F.mean():.3f} and CR {CR.mean():.3f}; {limited} were limited."
        )
    if phase == "mutate":
        has_donors = np.array([bool(each.roles) for each in step.recipe.mutation.formulas])
        donors = trials.donors[:n][has_donors[trials.strategy[:n]]]
        if not len(donors):
            return f"{n} mutants, formed without donors."
        archived = np.count_nonzero((donors >= before.size).any(axis=1))
        return f"{n} mutants, of which {archived} use a donor from the archive."
    if phase == "cross over":
        crossed, perturbed, repaired = (
            np.count_nonzero(trials.origin[:n] & bit) for bit in (CROSSED, PERTURBED, REPAIRED)
        )
        return (
            f"Of {n * before.dim:,} coordinates, {crossed:,} come from mutants, "
            f"{perturbed:,} are perturbed and {repaired:,} repaired."
        )
    if phase == "select":
        return f"{np.count_nonzero(trials.accepted[:n])} of {n} trials replace their parents."
    if phase == "learn":
        written = f"slot {trials.written + 1} has its turn" if trials.written >= 0 else "no write"
        return f"{trials.success_count} successes; {written}."
    restarted = " after a restart" if after.nfev > before.nfev + n else ""
    return f"{before.size - after.size} of {before.size} members leave{restarted}."

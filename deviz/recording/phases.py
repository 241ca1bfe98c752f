"""A generation as six phases, with pseudo-code written from the recipe."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from deviz.engine.part import Part
from deviz.engine.plugin import PythonPart
from deviz.engine.recipe import Recipe
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, ROTATED
from deviz.recording.replay import ReplayedGeneration

PHASES = ("sample", "mutate", "cross over", "select", "learn", "shrink")

_STATEMENTS = {  # by role: the phase, and what the loop does there
    "limits": ("sample", "limit F and CR"),
    "greed": ("mutate", "find the p-best pool"),
    "mutation": ("mutate", "v ← mutant from the donors"),
    "crossover": ("cross over", "u ← crossover of x and v"),
    "repair": ("cross over", "bring u into the box"),
    "perturbation": ("cross over", "perturb u"),
    "selection": ("select", "evaluate u; x ← the winner of x and u"),
    "archive": ("select", "archive the {}"),
    "weights": ("learn", "weigh the successes"),
    "update": ("learn", "write the next memory slot"),
    "restart": ("shrink", "restart if stuck"),
    "population": ("shrink", "resize the population"),
}


class PseudoCodeLine(NamedTuple):
    phase: str
    statement: str
    part: Part | None


def pseudo_code(recipe: Recipe) -> list[PseudoCodeLine]:
    parts, control = recipe.parts, recipe.control
    if step := recipe.step:
        lines = [
            PseudoCodeLine(phase, statement, step) for phase, statement in step.statements.items()
        ]
        lines += [
            PseudoCodeLine("learn", "merge the successes into the archive", recipe.archive)
        ] * bool(recipe.archive)
        return [*lines, PseudoCodeLine(*_STATEMENTS["population"], recipe.population)]
    lines = [PseudoCodeLine("sample", control.statement, control)]
    entries = recipe.archive.entries if recipe.archive else ""
    lines += [
        PseudoCodeLine(phase, statement.format(entries), parts[role])
        for role, (phase, statement) in _STATEMENTS.items()
        if role in parts
    ]
    lines = [
        line._replace(statement=f"{line.part.name}(g), in Python")
        if isinstance(line.part, PythonPart)
        else line
        for line in lines
    ]
    if control.lesson or all(line.phase != "learn" for line in lines):
        lines.append(PseudoCodeLine("learn", control.lesson or "(nothing is learnt)", None))
    return sorted(lines, key=lambda line: PHASES.index(line.phase))


def outcome(step: ReplayedGeneration, phase: str) -> str:
    """What the phase came to in this generation, in a sentence."""
    trials, before, after = step.trials, step.before, step.after
    n = trials.n
    if phase == "sample":
        return _sampled(step)
    if phase == "mutate":
        return _mutated(step)
    if phase == "cross over":
        return _crossed(step)
    if phase == "select":
        wins = np.count_nonzero(trials.accepted[:n])
        return f"{wins} of {n} trials replace {'members' if step.recipe.step else 'their parents'}."
    if phase == "learn":
        written = f"slot {trials.written + 1} has its turn" if trials.written >= 0 else "no write"
        takes_turns = "last_slot" in after.signals
        return f"{trials.success_count} successes{f'; {written}' * takes_turns}."
    restarted = " after a restart" if after.nfev > before.nfev + n else ""
    return f"{before.size - after.size} of {before.size} members leave{restarted}."


def _sampled(step: ReplayedGeneration) -> str:
    trials, n = step.trials, step.trials.n
    F, CR = trials.F[:n], trials.CR[:n]
    if np.isnan(F).all():
        return "This algorithm has no F or CR."
    limited = np.count_nonzero((trials.F_drawn[:n] != F) | (trials.CR_drawn[:n] != CR))
    return f"{n} pairs, with mean F {F.mean():.3f} and CR {CR.mean():.3f}; {limited} were limited."


def _mutated(step: ReplayedGeneration) -> str:
    trials, n, formulas = step.trials, step.trials.n, step.recipe.formulas
    has_donors = np.array([bool(each.roles) for each in formulas])
    donors = trials.donors[:n][has_donors[trials.strategy[:n]]]
    if not len(donors):
        return f"{n} mutants, formed without donors."
    archived = np.count_nonzero((donors >= step.before.size).any(axis=1))
    counts = Counter(formulas[k].name for k in sorted(trials.strategy[:n]))
    listed = ", ".join(f"{count} by {name}" for name, count in counts.items())
    by_formula = f" There are {listed}." * (len(formulas) > 1)
    return f"{n} mutants, of which {archived} use a donor from the archive.{by_formula}"


def _crossed(step: ReplayedGeneration) -> str:
    origin = step.trials.origin[: step.trials.n]
    crossed, perturbed, repaired, rotated = (
        np.count_nonzero(origin & bit) for bit in (CROSSED, PERTURBED, REPAIRED, ROTATED)
    )
    if rotated:
        return f"All are crossed along the principal axes; {repaired:,} coordinates are repaired."
    return (
        f"Of {origin.size:,} coordinates, {crossed:,} come from mutants, "
        f"{perturbed:,} are perturbed and {repaired:,} repaired."
    )

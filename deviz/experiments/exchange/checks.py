"""Whether runs may stand beside an experiment's own.

A flaw that touches a final error is refused. Any other earns a warning.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deviz.experiments.exchange.layouts import BUDGET_SLACK
from deviz.experiments.exchange.results import MAX_COUNT, ImportedRun, Notes, Results
from deviz.experiments.running.job import RunOutcome
from deviz.experiments.running.plan import Cell, protocol_of
from deviz.experiments.running.store import Runs
from deviz.problems import catalogue
from deviz.problems.cec.suite import Protocol, Suite
from deviz.problems.cec.versions import other_version
from deviz.problems.problem import ZERO_ERROR

_ROUNDING = 1e-3  # a smaller rise, as a share of the error, comes from printing few digits
_NEGATIVE = -1e-6
_NEAR_OPTIMUM = 1.2


def checked_cell(
    key: tuple[str, str, int], results: Results, peers: Sequence[ImportedRun],
    present: Sequence[Cell], notes: Notes,
) -> tuple[Cell, Runs]:  # fmt: skip
    """Results on another budget or on other data must not pass for comparable ones.

    `peers` are the runs on all the function's instances, which a logger's budget is judged by.
    """
    _, function, dim = key
    runs = [results.runs[number] for number in sorted(results.runs)]
    rivals = [cell for cell in present if cell.key[1:] == key[1:]]
    if rivals and all(cell.stand_in != results.stand_in for cell in rivals):
        raise ValueError(f"{runs[0].where}: only one side ran {function} on stand-in data.")
    protocol = protocol_of(function)
    target = protocol.target or 0.0
    pooled = results if results.series is None else replace(results, runs=dict(enumerate(peers)))
    budget = _budget(pooled, [cell.budget for cell in rivals], protocol)
    if not rivals and budget != protocol.budget(dim):
        notes.warn(results.file, f"the budget is {budget:,} evaluations, which is not the suite's")
    outcomes = [_outcome(run, budget, target, results.file, notes) for run in runs]
    finals = np.array([outcome.error for outcome in outcomes])
    optimum = _optimum(function, dim)
    if optimum > 1 and ((finals >= optimum) & (finals <= _NEAR_OPTIMUM * optimum)).all():
        notes.warn(
            results.file,
            "every run ends just above the function's optimum; these are taken as errors, "
            "so subtract the optimum if they are function values",
        )
    if len(runs) > 2 and all(
        len(r.errors) > 1 and r.errors[-2] > 1 and r.errors[-1] == 0 for r in runs
    ):
        notes.warn(results.file, "every run drops to 0 at the very end; was that row recorded?")
    if version := other_version(function, dim):
        notes.warn(results.file, version.remark)
    cell = Cell(*key, budget, len(runs), results.stand_in, imported=True)
    return cell, dict(enumerate(outcomes, start=1))


def _optimum(function: str, dim: int) -> float:
    """Of a suite's function, and else 0. A CEC function's data are not loaded for it."""
    suite = catalogue.suite_of(function)
    if isinstance(suite, Suite):
        return suite.entries[catalogue.numbers_of(function)[0] - 1].bias
    return (suite and catalogue.problem(function, dim).optimum) or 0.0


def _end(run: ImportedRun) -> int | None:
    if run.nfev is None and run.evaluations is not None:
        return int(run.evaluations[-1])
    return run.nfev


def _budget(results: Results, ours: list[int], protocol: Protocol) -> int:
    longest = max(results.runs.values(), key=lambda run: _end(run) or 0)
    used, usual = results.budget or _end(longest), protocol.budget(results.dim)
    if used is None:
        return ours[0] if ours else usual
    if not 0 < used <= MAX_COUNT:
        raise ValueError(f"{longest.where}: the run has {used:,} evaluations.")
    # Runs that all reached the target do not show their budget, unless their checkpoints do.
    marks = np.unique(protocol.checkpoints(results.dim, used))
    shown = results.budget or np.array_equal(longest.evaluations, marks)  # type: ignore[arg-type]
    target = protocol.target or 0.0
    is_hidden = not results.budget and _stopped_early(results, used, target)
    is_hidden |= not shown and all((run.errors <= target).any() for run in results.runs.values())
    for budget in sorted(ours or [results.budget or usual], key=lambda each: abs(each - used)):
        if abs(used - budget) <= BUDGET_SLACK * budget or (is_hidden and used < budget):
            return budget
    if ours:
        raise ValueError(
            f"{longest.where}: the run has {used:,} evaluations, and ours have {ours[0]:,}."
        )
    return used


def _stopped_early(results: Results, longest: int, target: float) -> bool:
    """Whether the unsolved runs ended by a rule of their own, and not at one shared budget."""
    runs = [run for run in results.runs.values() if not (run.errors <= target).any()]
    if not runs or any(run.nfev is None for run in runs):
        return False
    ends = np.array([run.nfev for run in runs])
    together = int(np.count_nonzero(ends >= (1 - BUDGET_SLACK) * longest))
    marks = runs[0].evaluations
    if marks is not None and marks[-1] > longest:  # a matrix, whose checkpoints go on
        return together <= len(runs) / 2 or (together == 1 and len(results.runs) > 1)
    return together <= len(runs) / 2 and int(np.count_nonzero(ends == longest)) < 2


def _outcome(run: ImportedRun, budget: int, target: float, file: str, notes: Notes) -> RunOutcome:
    known = np.isfinite(run.errors)
    errors = run.errors[known]
    if not known[-1] and not (errors.size and errors[-1] <= target):
        raise ValueError(f"{run.where}: the final error is missing or not finite.")
    if not known.all():
        notes.warn(file, "checkpoints that are empty, infinite or NaN are passed over")
    final = float(errors[-1])
    if final < _NEGATIVE:
        raise ValueError(f"{run.where}: the error is negative; give the value less the optimum.")
    floored = np.maximum(errors, 0)
    rises = np.diff(floored) > np.maximum(ZERO_ERROR, _ROUNDING * floored[:-1])
    if rises[-1:].any():
        raise ValueError(
            f"{run.where}: the error rises from {errors[-2]:g} to {final:g} at the end, "
            "so the last number is not the run's best error."
        )
    if rises.any():
        notes.warn(file, "an error rises at an early checkpoint; the last one is taken as final")
    nfev = min(_end(run) or budget, MAX_COUNT)
    if nfev < (1 - BUDGET_SLACK) * budget and final > target:
        if run.nfev is None:
            raise ValueError(
                f"{run.where}: the run has {nfev:,} evaluations, and the others have {budget:,}."
            )
        notes.warn(file, "some runs stopped before the end of the budget, short of the target")
    at = np.array([nfev]) if run.evaluations is None else run.evaluations[known]
    trace = np.column_stack([np.minimum(at, budget), errors])
    reached = None
    if final < target:
        first = int(trace[np.flatnonzero(np.r_[True, errors[:-1] >= target])[-1], 0])
        # A matrix knows only the checkpoint that followed, unless it also counts evaluations.
        reached = min(first, nfev) if run.x.size or run.nfev is None else nfev
    return RunOutcome(final, nfev, reached, run.outside_box, None, None, run.x, trace)

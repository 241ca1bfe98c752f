"""Another program's runs, from result files or from its log, with what was understood."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deviz.analysis.agreement.choices import (
    Choices,
    Place,
    chosen_algorithm,
    chosen_places,
    function_called,
    logs_of_one_algorithm,
)
from deviz.analysis.agreement.curves import (
    SERIES,
    Curves,
    Precision,
    RunLog,
    checkpoints_for,
    stacked,
)
from deviz.analysis.agreement.log_files import LogTable, lacking_columns, read_log
from deviz.analysis.agreement.running_counts import counted_from_starts
from deviz.engine.loop import signals_of
from deviz.engine.recipe import Recipe
from deviz.experiments.exchange.cec_files import UNKNOWN_FORM, MatrixReader
from deviz.experiments.exchange.gathering import SUFFIX
from deviz.experiments.exchange.importing import Imported, read_results
from deviz.experiments.exchange.layouts import BUDGET_SLACK
from deviz.experiments.exchange.results import Hints, Notes, printable
from deviz.experiments.exchange.sources import File, files_of
from deviz.experiments.running.plan import Cell, protocol_of
from deviz.experiments.running.store import Runs
from deviz.numerics import Array
from deviz.problems import catalogue
from deviz.problems.formula.quantities import parse_budget
from deviz.problems.problem import ZERO_ERROR
from deviz.support.stopping import Progress

# Dense at first, where a slip has not yet spread from its own series to the others.
_LOG_SHARES = np.r_[np.geomspace(0.001, 0.1, 14), np.arange(3, 21) / 20]
_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".log", ".dat", ".out")
_BELOW_OPTIMUM = 1e-5  # of its size, which printing six digits may cause


@dataclass(frozen=True)
class ProgramRuns:
    name: str
    curves: list[Curves]
    notes: list[str]


def read_program(
    sources: Sequence[Path],
    reference: Recipe,
    hints: Hints,
    choices: Choices,
    progress: Progress = lambda *_: None,
) -> ProgramRuns:
    notes, logs, others = Notes(), [], []
    with ExitStack() as archives:
        files = [file for source in sources for file in files_of(source, archives)]
        for done, file in enumerate(files):
            progress(done, len(files))
            try:
                may_be = file.chosen or file.path.suffix.lower() in _LOG_SUFFIXES
                found = read_log(file, hints.encoding, notes) if may_be else []
            except ValueError as error:
                raise ValueError(printable(f"Cannot read {file}: {error}.")) from None
            logs += found
            others += [file] * (not found)
        if not logs:
            try:
                results = read_results(sources, hints, notes, (), progress)
            except ValueError as error:
                if UNKNOWN_FORM not in str(error):
                    raise
                raise ValueError(_as_neither(others, hints.encoding)) from None
            if choices.budget:
                raise ValueError("Only a log takes a budget; result files have their own.")
            return _from_results(results, hints, choices, notes)
    for file in others:
        notes.leave_out(str(file), "it is not a log, with the columns run, evaluations and best")
    return _from_logs(logs, reference, hints, choices, notes)


def _as_neither(files: list[File], encoding: str | None) -> str:
    """The refusal of files that are neither logs nor results."""
    tables = (each for each in files if each.chosen or each.path.suffix.lower() in _LOG_SUFFIXES)
    gaps = ((file, lacking_columns(file, encoding)) for file in tables)
    first = next((f"{file} has none for {' or '.join(gap)}. " for file, gap in gaps if gap), "")
    return printable(
        f"A log needs the columns run, evaluations and best. {first}Results need the columns "
        "function, dimension, run and error, or a name like a CEC file's, jSO_5_30.txt."
    )


def _from_results(
    results: dict[Cell, Runs], hints: Hints, choices: Choices, notes: Notes
) -> ProgramRuns:
    known = sorted({cell.algorithm.removesuffix(SUFFIX) for cell in results})
    name = chosen_algorithm(known, choices.only)
    cells = [cell for cell in results if cell.algorithm == name + SUFFIX]
    places = chosen_places([cell.key[1:] for cell in cells], hints, choices, notes)
    cells = [cell for cell in cells if cell.key[1:] in places]
    precision = Precision.of(
        np.concatenate([run.trace[:, 1] for cell in cells for run in results[cell].values()])
    )
    curves = []
    for cell in cells:
        if catalogue.problem(cell.function, cell.dim).stand_in != cell.stand_in:
            raise ValueError(
                f"Only one side would run {cell.function} on stand-in data; see 'deviz data'."
            )
        runs = list(results[cell].values())
        wanted_marks = np.array(protocol_of(cell.function).checkpoints(cell.dim, cell.budget))
        marks = checkpoints_for([run.trace[:, 0] for run in runs], wanted_marks)
        errors = np.array([run.errors_at(marks) for run in runs])
        curves.append(
            Curves(cell.function, cell.dim, cell.budget, marks, {"error": errors}, precision)
        )
    return ProgramRuns(name, curves, Imported(cells, notes.lines()).message("Read").split("\n"))


def _from_logs(
    logs: list[LogTable], reference: Recipe, hints: Hints, choices: Choices, notes: Notes
) -> ProgramRuns:
    groups: dict[Place, list[LogTable]] = defaultdict(list)
    name, logs = logs_of_one_algorithm(logs, choices.only, notes)
    for log in logs:
        try:
            groups[_place(log, hints, choices, notes)].append(log)
        except ValueError as error:
            raise ValueError(printable(f"Cannot read {log.file}: {error}")) from None
    counted = counted_from_starts([_runs_in(tables) for tables in groups.values()])
    runs_at = dict(zip(groups, counted, strict=True))
    groups = {place: groups[place] for place in chosen_places([*groups], hints, choices, notes)}
    logs = [log for tables in groups.values() for log in tables]
    optima = {place: _optimum(*place) for place in groups}
    are_errors = all(log.has_errors for log in logs) or any(
        _cannot_be_values(run.series["error"], optima[place])
        for place, tables in groups.items()
        for log in tables
        for run in log.runs
    )
    curves, lines = [], []
    for (function, dim), tables in groups.items():
        file, offset = str(tables[0].file), 0.0 if are_errors else optima[function, dim]
        if optima[function, dim]:
            notes.understood(file, _BEST_AS[are_errors])
        if len({tuple(sorted(log.runs[0].series)) for log in tables}) > 1:
            raise ValueError(f"The logs of {function} do not all have the same columns.")
        printed = runs_at[function, dim]
        if any(a.nfev[0] != b.nfev[0] for a, b in zip(printed, _runs_in(tables), strict=True)):
            notes.understood(
                file,
                "its count goes on across runs, so evaluations are counted from each run's start",
            )
        precision = Precision.of(np.concatenate([run.series["error"] for run in printed]), offset)
        runs = [_tidied(run, offset, reference, dim, file, notes) for run in printed]
        budget = _budget(runs, function, dim, choices.budget)
        if any(r.nfev[-1] < 0.9 * budget and r.series["error"][-1] >= ZERO_ERROR for r in runs):
            notes.warn(file, "some runs end early, unsolved, and count only as far as they go")
        wanted = np.round(_LOG_SHARES * budget)
        marks = checkpoints_for(
            [run.nfev[run.nfev <= max(budget, run.nfev[0])] for run in runs], wanted
        )
        series = stacked([_until_its_end(run, marks) for run in runs])
        curves.append(Curves(function, dim, budget, marks, series, precision))
        lines.append(
            f"Read a log of {len(runs):,} run{'s' * (len(runs) > 1)} on {curves[-1].place}, with a "
            f"budget of {budget:,}: {', '.join(SERIES[name] for name in reversed(series))}."
        )
    return ProgramRuns(printable(hints.name or name), curves, notes.lines() + lines)


def _runs_in(tables: list[LogTable]) -> list[RunLog]:
    return [run for log in tables for run in log.runs]


_BEST_AS = {
    True: "the best values are taken as errors",
    False: "the best values are taken as the function's own, and its optimum is subtracted; "
    "if they are errors already, call the column 'error'",
}


def _place(log: LogTable, hints: Hints, choices: Choices, notes: Notes) -> Place:
    typed, suite, dim = log.function or choices.function, log.suite or hints.suite, log.dim
    if not typed:
        try:
            named = MatrixReader(hints, None, notes).subject(log.file)
        except ValueError:
            raise ValueError(
                "it has no column for the function; name the function (--function)."
            ) from None
        typed, suite, dim = str(named.function), named.suite, dim or named.dim
    if not (dim := dim or hints.dim):
        raise ValueError("it has no column for the dimension; name the dimension (--dim).")
    return function_called(typed, suite, dim, hints), dim


def _optimum(function: str, dim: int) -> float:
    return catalogue.problem(function, dim).optimum or 0.0


def _cannot_be_values(best: Array, optimum: float) -> bool:
    """No value lies below the optimum, and none comes to rest at exactly 0 above it."""
    least = float(best.min())
    return least < optimum - _BELOW_OPTIMUM * abs(optimum) or optimum < 0 <= least < ZERO_ERROR


def _tidied(
    run: RunLog, offset: float, reference: Recipe, dim: int, file: str, notes: Notes
) -> RunLog:
    series = dict(run.series)
    series["error"] = np.minimum.accumulate(run.series["error"]) - offset
    if series["error"][-1] < -_BELOW_OPTIMUM * max(abs(offset), 1):
        raise ValueError(f"{file} has a best value below the function's optimum.")
    if (np.diff(run.series["error"]) > 0).any():
        notes.warn(file, "the best value sometimes rises, so the best so far is taken")
    for signal in signals_of(reference, dim):
        if signal.name in series and (slots := series[signal.name].shape[1]) > 1:
            if slots not in (len(signal.initial), signal.pinned_slot):
                ours = len(signal.initial)
                notes.warn(file, f"its memories have {slots} slots, and {reference.label}'s {ours}")
            else:
                series[signal.name] = series[signal.name][:, : signal.pinned_slot]
    if "M_CR" in series:  # programs mark a terminal slot by -1 or NaN
        series["M_CR"] = np.fmax(series["M_CR"], 0)
    for name in series.keys() & {"M_F", "M_CR"}:
        series[name] = series[name].mean(axis=1)
    return RunLog(run.nfev, series)


def _until_its_end(run: RunLog, marks: Array) -> dict[str, Array]:
    """A run that was solved stays so. Of one that just stopped, nothing is known later."""
    found, last_step = run.at(marks), np.diff(run.nfev, prepend=0)[-1]
    unknown = (marks > run.nfev[-1] + last_step) & (found["error"] >= ZERO_ERROR)
    return {name: np.where(unknown, np.nan, values) for name, values in found.items()}


def _budget(runs: list[RunLog], function: str, dim: int, typed: str | None) -> int:
    if typed:
        return parse_budget(typed, dim)
    usual, longest = protocol_of(function).budget(dim), max(runs, key=lambda run: run.nfev[-1])
    end, step = int(longest.nfev[-1]), int(np.diff(longest.nfev, prepend=0)[-1])
    solved = all(run.series["error"][-1] < ZERO_ERROR for run in runs)
    if abs(end - usual) <= BUDGET_SLACK * usual or (solved and end < usual):
        return usual
    # Programs finish the generation in which the budget ends, or skip it.
    near = (round(end, -zeros) for zeros in range(len(str(end)) - 1, -1, -1))
    return next(budget for budget in near if abs(budget - end) < max(step, 1))

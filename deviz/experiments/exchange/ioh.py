"""IOHprofiler's data since its version 0.3.3: a JSON index, and a .dat file for each dimension."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from deviz.experiments.exchange import file_names, sheets
from deviz.experiments.exchange.results import (
    DAMAGED_JSON,
    Hints,
    ImportedRun,
    NoResult,
    Notes,
    Results,
    series_of,
)
from deviz.experiments.exchange.sources import File
from deviz.experiments.running.own_specs import OWN_SUITE
from deviz.numerics import Array
from deviz.problems import catalogue
from deviz.problems.bbob import BBOB, HALF_WIDTH, ROWS
from deviz.support import names

_FOREIGN_SUITES = (
    "bbob",
    "pbo",
    "sbox",
    "mabbob",
    "manyaffine",
    "stardiscrepancy",
)  # also bbob-noisy
_FIRST_CEC2022 = 1001  # as IOHexperimenter numbers them


class _Fault(ValueError):
    """One whose cause is known, unlike the errors that a damaged index raises."""


def read_ioh(file: File, hints: Hints, notes: Notes) -> tuple[list[Results], list[File]]:
    """The results, and the data files that they came from."""
    try:
        index = json.loads(sheets.decode(file.read(), hints.encoding))
    except (ValueError, RecursionError):
        if file.path.name.startswith("IOHprofiler"):
            raise ValueError("it is damaged: it cannot be read as JSON") from None
        index = None
    if not isinstance(index, dict) or "scenarios" not in index:
        raise NoResult("it is no index of IOHprofiler data")
    try:
        if index.get("maximization"):
            raise _Fault("its function was maximised, so its values are not errors")
        function, suite, stand_in = _function(index)
        if not suite and isinstance(function, int):
            if hints.suite == BBOB.id:
                suite = BBOB.id
            elif not hints.suite and _is_named_as_bbob(index):
                suite = BBOB.id
                notes.understood(str(file), "it names no suite, but its function is one of BBOB's")
        if suite and hints.suite not in (None, suite):
            notes.warn(str(file), f"it says that it is of {suite}, which is taken")
        found: list[Results] = []
        used = []
        for scenario in index["scenarios"]:
            used.append(data := _data_file(file, scenario["path"]))
            curves, described = _curves(data), scenario["runs"]
            if len(curves) != len(described):
                raise _Fault(f"it lists {len(described)} runs, but {data} has {len(curves)}")
            runs = {
                k: _run(f"{data}, run {k}", *each)
                for k, each in enumerate(zip(curves, described, strict=True), start=1)
            }
            own = index["algorithm"].get("info") == "deviz" and described
            budget = int(described[0].get("budget", 0)) if own else 0
            name, dim = str(index["algorithm"]["name"]), int(scenario["dimension"])
            series = series_of(file.path, name, str(index["algorithm"].get("info", "")))
            if suite == BBOB.id and not own:
                _note_outside_box(runs.values(), file, notes)
            groups: dict[str | int, dict[int, ImportedRun]] = defaultdict(dict)
            for (k, run), facts in zip(runs.items(), described, strict=True):
                groups[_instance(function, facts) if suite == BBOB.id else function][k] = run
            found += (
                Results(str(file), name, each, suite, dim, group, budget or None, stand_in, series)
                for each, group in groups.items()
            )
    except _Fault:
        raise
    except DAMAGED_JSON as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else "a value is of a wrong kind"
        raise ValueError(f"it is not a whole IOHprofiler index: {cause}") from None
    return found, used


def _function(index: dict[str, Any]) -> tuple[str | int, str | None, bool]:
    number, title = int(index["function_id"]), str(index.get("function_name", ""))
    given = str(index.get("suite", ""))
    if names.fold(given) == BBOB.id:
        return number, BBOB.id, False
    if names.fold(given).startswith(_FOREIGN_SUITES):
        raise _Fault(f"it is of the suite {names.brief(given)}, which deviz does not have")
    if names.fold(given) == OWN_SUITE and index["algorithm"].get("info") == "deviz":
        return f"{OWN_SUITE}:{title}", OWN_SUITE, False
    if names.fold(given) == "classics":
        ids = {each.name: id_ for id_, each in catalogue.FUNCTIONS.items() if ":" not in id_}
        return ids.get(title, title), None, False
    mentioned = file_names.suite_mentioned(f"{title} {given}")
    suite, stand_in = file_names.suite_called(given) or (mentioned, False)
    if number >= _FIRST_CEC2022 and suite == "cec2022":
        number -= _FIRST_CEC2022 - 1
    own = suite and index["algorithm"].get("info") == "deviz"  # so its numbering is known
    return f"{suite}:{number}" if own else number, suite, stand_in


def _is_named_as_bbob(index: dict[str, Any]) -> bool:
    """IOHexperimenter logs a problem that was not taken from a suite under "unknown_suite"."""
    known = {row.ioh_name: number for number, row in enumerate(ROWS, start=1)}
    return known.get(str(index.get("function_name"))) == int(index["function_id"])


def _instance(number: str | int, run: dict[str, Any]) -> str:
    try:
        return catalogue.find_function(f"{BBOB.id}:{number}@{int(run['instance'])}").id
    except ValueError as error:
        raise _Fault(str(error)) from None


def _data_file(index: File, relative: str) -> File:
    try:
        return index.data_file(relative)
    except ValueError as error:
        raise _Fault(str(error)) from None


def _note_outside_box(runs: Iterable[ImportedRun], file: File, notes: Notes) -> None:
    """IOHexperimenter logs raw_y before it adds the penalty that F4, F16-F18 and F23 have."""
    for run in (run for run in runs if np.any(np.abs(run.x) > HALF_WIDTH)):
        run.outside_box = True
        notes.warn(
            str(file),
            "some best points lie outside the box, where IOHprofiler's log can understate the "
            "error, since it leaves out BBOB's penalty",
        )


def _curves(data: File) -> list[Array]:
    """Each run's evaluations and values, as two columns. A header line starts a run."""
    try:
        rows = sheets.split_rows(sheets.decode(data.read()), " ")
    except ValueError as error:
        raise _Fault(f"{data}: {error}") from None
    curves: list[list[tuple[float, float]]] = []
    column = 1
    for line, cells in rows:
        try:
            if cells[0] == "evaluations":
                column = cells.index("raw_y")
                curves.append([])
            else:
                curves[-1].append((int(cells[0]), float(cells[column])))
        except (ValueError, IndexError):
            raise _Fault(f"line {line} of {data} does not give evaluations and raw_y") from None
    return [np.array(curve, float).reshape(-1, 2) for curve in curves]


def _run(where: str, curve: Array, described: dict[str, Any]) -> ImportedRun:
    """A row is logged at the last evaluation even where that was no improvement."""
    best = described["best"]
    at, value = int(best["evals"]), float(best["y"])
    curve = curve[np.isfinite(curve[:, 1])]
    if math.isfinite(value):  # the index keeps more digits than the data file does
        close = np.isclose(curve[:, 1], value, rtol=1e-9, atol=1e-10) & (curve[:, 0] > at)
        if np.isclose(curve[curve[:, 0] == at, 1], value, rtol=1e-5, atol=1e-6).all():
            curve = np.vstack([curve[(curve[:, 0] != at) & ~close], [at, value]])
        else:
            raise _Fault(f"{where} does not have the best value that the index gives it")
    if not len(curve):
        raise _Fault(f"{where} has no finite value")
    return replace(
        ImportedRun.of_improvements(where, curve, int(described["evals"])),
        outside_box=bool(described.get("outside_box")),
        x=np.array(best.get("x", ()), float).ravel(),
    )

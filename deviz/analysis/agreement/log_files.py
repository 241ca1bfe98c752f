"""A program's own log: a table with a row for each generation of each run."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deviz.analysis.agreement.curves import RunLog
from deviz.experiments.exchange import headed_tables, long_csv, sheets
from deviz.experiments.exchange.headed_tables import Places, Record
from deviz.experiments.exchange.results import Notes
from deviz.experiments.exchange.sources import File
from deviz.numerics import Array
from deviz.support import names

_MEASURES = {
    "size": ("size", "populationsize", "popsize", "population", "np"),
    "success_rate": ("successrate", "success", "sr"),
    "F_mean": ("meanf", "fmean", "avgf", "averagef", "f"),
    "CR_mean": ("meancr", "crmean", "avgcr", "averagecr", "cr"),
}
_COLUMNS = {
    **{name: long_csv.COLUMNS[name] for name in ("dimension", "run", "evaluations", "suite")},
    "algorithm": (*long_csv.COLUMNS["algorithm"], "variant", "program", "solver"),
    "function": ("function", "functionid", "func", "fid", "problem"),
    "best": ("best", "bestvalue", "bestf", "fbest", "bestfitness", "bestsofar"),
    "error": ("error", "besterror"),
    **_MEASURES,
}
NEEDED = ("run", "evaluations", "best")
_SLOT = re.compile(r"(?:m|mu|memory)(f|cr)[\[(.]?(\d*)[\])]?")
_PROOF_ROWS = 200  # of the other columns, beside all of the best values, for the decimal mark


class LogTable(NamedTuple):
    """One file's runs on one function. A memory has a column for each slot."""

    file: File
    algorithm: str  # empty if there is no such column
    function: str  # as typed, like the suite and the dimension; empty if there is no such column
    suite: str
    dim: int | None
    runs: list[RunLog]  # their "error" is the best value or the error, as it was printed
    has_errors: bool  # the column's title says so


def _header(cells: list[str]) -> Places:
    places = headed_tables.places_of(cells, _COLUMNS)
    for k, cell in enumerate(cells):
        if slot := _SLOT.fullmatch(names.fold(cell)):
            places.setdefault(f"M_{slot[1].upper()} {slot[2]}", []).append(k)
    if "error" in places:
        places.pop("best", None)
    # With errors alone it is a table of results, whose column F is the function.
    extra = set(places) - {
        "dimension",
        "run",
        "evaluations",
        "suite",
        "function",
        "algorithm",
        "error",
    }
    is_result = extra <= {"F_mean"} and "f" in map(names.fold, cells)
    is_log = extra and not is_result and ("best" in places or "error" in places)
    return places if is_log and "run" in places and "evaluations" in places else {}


def read_log(file: File, encoding: str | None, notes: Notes) -> list[LogTable]:
    """Nothing if the file is not a log."""
    content = file.read()
    try:
        text = sheets.decode(content, encoding, labels_only=True)
    except ValueError:
        return []
    if not (delimiter := headed_tables.find_delimiter(text, _header)):
        return []
    rows = sheets.split_rows(text, delimiter)
    titles = next(cells for _, cells in rows if _header(cells))
    used = {k for places in _header(titles).values() for k in places}
    if unused := [names.brief(title) for k, title in enumerate(titles) if title and k not in used]:
        notes.understood(str(file), f"these columns are passed over: {', '.join(unused[:12])}")
    if not (body := headed_tables.records(rows, _header)):
        raise ValueError("it has a header, but no rows")
    empty = [name for name in body[0][1] if not any(row[name] for _, row in body)]
    if empty := [name for name in empty if _is_series(name)]:
        notes.warn(str(file), f"these columns are empty, and passed over: {', '.join(empty[:12])}")
    columns = _numbers(body, delimiter, empty)
    counts = sheets.Numbers(((line, row["evaluations"]) for line, row in body), delimiter)
    nfev = np.array([counts.read_whole(line, row["evaluations"]) for line, row in body], float)
    lines = np.array([line for line, _ in body])
    _check_ranges(columns, lines)
    groups: dict[tuple[str, str, str, str], dict[str, list[int]]] = defaultdict(dict)
    for k, (line, row) in enumerate(body):
        if not row["run"]:
            raise ValueError(f"line {line} does not say which run it is of")
        place = row.get("function", ""), row.get("suite", ""), row.get("dimension", "")
        groups[row.get("algorithm", ""), *place].setdefault(row["run"], []).append(k)
    return [
        LogTable(
            file, algorithm, function, suite,
            counts.read_whole(lines[next(iter(runs.values()))[0]], dim) if dim else None,
            [_run(np.array(each), nfev, columns, lines) for each in runs.values()],
            "error" in body[0][1],
        )
        for (algorithm, function, suite, dim), runs in groups.items()
    ]  # fmt: skip


def lacking_columns(file: File, encoding: str | None) -> list[str]:
    """Of a table whose header has some of the columns that a log needs, the others."""

    def some(cells: list[str]) -> Places:
        places = headed_tables.places_of(cells, _COLUMNS)
        places |= {"best": places["error"]} if "error" in places else {}
        return places if places.keys() & {*NEEDED} else {}

    with suppress(ValueError):
        text = sheets.decode(file.read(), encoding, labels_only=True)
        if delimiter := headed_tables.find_delimiter(text, some):
            rows = sheets.split_rows(text, delimiter)
            places = next(filter(None, (some(cells) for _, cells in rows)))
            return [name for name in NEEDED if name not in places]
    return []


def _is_series(column: str) -> bool:
    return column in _MEASURES or column.startswith("M_")


def _numbers(body: list[Record], delimiter: str, empty: list[str]) -> dict[str, Array]:
    best = "error" if "error" in body[0][1] else "best"
    wanted = [best, *(name for name in body[0][1] if _is_series(name) and name not in empty)]
    proofs = [(line, row[best]) for line, row in body]
    proofs += [(line, row[name]) for line, row in body[:_PROOF_ROWS] for name in wanted]
    numbers = sheets.Numbers(proofs, delimiter)

    def column(name: str) -> Array:
        if numbers.has_decimal_point:  # Python's own reading is many times as quick
            try:
                return np.array([float(row[name]) for _, row in body])
            except ValueError:
                pass
        return np.array([numbers.read_or_nan(line, row[name]) for line, row in body])

    found = {name: column(name) for name in wanted}
    found["error"] = found.pop(best)
    for memory in ("M_F", "M_CR"):
        slots = [name for name in found if name.startswith(f"{memory} ")]
        slots.sort(key=lambda name: int(name.split(" ")[1] or 0))
        if slots:
            found[memory] = np.column_stack([found.pop(name) for name in slots])
    return found


def _check_ranges(columns: dict[str, Array], lines: Array) -> None:
    if not (known := np.isfinite(columns["error"])).all():
        raise ValueError(f"line {lines[~known][0]} has no finite best value")
    rate = columns.get("success_rate", np.zeros(len(lines)))
    if (wrong := (rate < 0) | (rate > 1)).any():
        raise ValueError(
            f"line {lines[wrong][0]} has a success rate of {rate[wrong][0]:g}; give the share of "
            "the generation's trials, from 0 to 1"
        )


def _run(rows: Array, nfev: Array, columns: dict[str, Array], lines: Array) -> RunLog:
    rows = rows[np.argsort(nfev[rows], kind="stable")]
    if len(twice := np.flatnonzero(np.diff(nfev[rows]) == 0)):
        first, second = lines[rows[twice[0] : twice[0] + 2]]
        raise ValueError(
            f"line {second} has the run and the evaluations of line {first}; give each run its own "
            "number, and count the evaluations from the run's start"
        )
    return RunLog(nfev[rows], {name: values[rows] for name, values in columns.items()})

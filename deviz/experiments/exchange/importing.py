"""Another program's results, from CEC competition files or a long CSV."""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from deviz.experiments.exchange import sheets
from deviz.experiments.running.job import Outcome
from deviz.experiments.running.plan import MAX_JOBS, Cell, protocol_of, suite_name
from deviz.experiments.running.store import Runs, Store
from deviz.problems import catalogue
from deviz.problems.problem import ZERO_ERROR
from deviz.support import names

SUFFIX = " (imported)"
MAX_FILES = 20_000
MAX_NAME = 80
_CEC_FILE = re.compile(r"(?i)(.+)_F?(\d{1,3})_D?(\d{1,4})D?\.(txt|csv|dat)")
_HEADER_LINES = 20  # a title may come first
_COLUMNS = {
    "algorithm": ("algorithm", "algorithmname", "alg", "algo", "method", "optimizer", "optimiser"),
    "function": ("function", "functionid", "func", "fid", "problem", "f"),
    "dimension": ("dimension", "dimensions", "dim", "d"),
    "run": ("run", "runid", "trial", "repetition", "seed"),
    "error": ("error", "value", "finalerror", "besterror"),
    "evaluations": ("evaluations", "evals", "fes", "nfev"),
    "note": ("note",),
}


@dataclass(frozen=True)
class Hints:
    """What the files may leave open."""

    suite: str | None = None  # of bare function numbers; by default the experiment's only one
    name: str | None = None  # in place of the files' own name for the algorithm
    numbering: int | None = None  # 29 or 30, for CEC2017
    encoding: str | None = None


class _Reading(NamedTuple):
    where: str  # the file and line, for messages
    algorithm: str
    function: str  # an id, or a bare number
    dim: int
    run: int
    evaluations: int | None  # None: at the end
    error: float
    note: str = ""


def import_results(
    folder: Path,
    sources: Sequence[Path],
    hints: Hints,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> list[Cell]:
    """Add the results to the experiment in `folder`: all of them, or none."""
    with Store.open(folder) as store:
        suites = {suite_name(cell.function) for cell in store.plan.cells}
        importer = _Importer(hints, store.plan.cells, suites.pop() if len(suites) == 1 else None)
        files = [file for source in sources for file in _files(source)]
        readings: list[_Reading] = []
        for done, path in enumerate(files):
            progress(done, len(files))
            try:
                readings += importer.read(path)
            except ValueError as error:
                raise ValueError(f"Cannot import {path.name}: {str(error).rstrip('.')}.") from None
        results = importer.gather(readings)
        store.add_imported(results)
    return list(results)


def _files(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    found = list(itertools.islice(source.rglob("*"), MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise ValueError(f"{source} holds over {MAX_FILES:,} files; choose a folder inside it.")
    files = [path for path in found if _CEC_FILE.fullmatch(path.name) and path.name[0] != "."]
    if not files:
        raise ValueError(f"{source} has no files named like jSO_5_30.txt.")
    return sorted(files)


class _Importer:
    def __init__(self, hints: Hints, own: Sequence[Cell], only_suite: str | None) -> None:
        self._hints = hints
        self._suite = catalogue.find_suite(hints.suite).id if hints.suite else only_suite
        self._own = {cell.key[1:]: cell for cell in own}

    def read(self, path: Path) -> list[_Reading]:
        text = sheets.read_text(path, self._hints.encoding)
        head = "\n".join(text.lstrip().split("\n", _HEADER_LINES)[:_HEADER_LINES])
        for delimiter in ",;\t|":
            if any(_header(cells) for _, cells in sheets.split_rows(head, delimiter)):
                return list(self._read_long(path, sheets.split_rows(text, delimiter), delimiter))
        if named := _CEC_FILE.fullmatch(path.name):
            return list(self._read_matrix(path, text, named[1], named[2], int(named[3])))
        raise ValueError(
            "it has no header with the columns function, dimension, run and error, "
            "and is not named like a CEC file, jSO_5_30.txt"
        )

    def _read_long(self, path: Path, rows: list[sheets.Row], delimiter: str) -> Iterator[_Reading]:
        start = next(k for k, (_, cells) in enumerate(rows) if _header(cells))
        (header_line, titles), places = rows[start], _header(rows[start][1])
        for name, found in places.items():
            if len(found) > 1:
                raise ValueError(
                    f"line {header_line} has {len(found)} columns that could be the {name}"
                )
        width = max(place for place, title in enumerate(titles) if title) + 1
        body = []
        for line, cells in rows[start + 1 :]:
            if any(cells[width:]):
                raise ValueError(
                    f"line {line} has more cells than the header; is a comma a decimal mark?"
                )
            if cells != titles and not cells[0].startswith("#"):
                cells = [*cells, *[""] * width]
                body.append((line, {name: cells[found[0]] for name, found in places.items()}))
        numeric = ("error", "evaluations")
        numbers = sheets.Numbers(
            ((n, row.get(c, "")) for n, row in body for c in numeric), delimiter
        )
        counts = sheets.Numbers(((n, row.get("evaluations", "")) for n, row in body), delimiter)
        for line, row in body:
            dim, run = (counts.read_whole(line, row[name]) for name in ("dimension", "run"))
            evaluations = (
                counts.read_whole(line, row["evaluations"]) if "evaluations" in row else None
            )
            yield _Reading(
                f"{path.name}, line {line}", row.get("algorithm", path.stem), row["function"],
                dim, run, evaluations, numbers.read(line, row["error"]), row.get("note", ""),
            )  # fmt: skip

    def _read_matrix(
        self, path: Path, text: str, name: str, number: str, dim: int
    ) -> Iterator[_Reading]:
        if self._suite in (None, "classics"):
            raise ValueError("its name does not say which suite it is of; name the suite")
        protocol = protocol_of(f"{self._suite}:1")
        marks = protocol.checkpoints(dim, protocol.budget(dim))
        height = len(marks) + (self._suite == "cec2022")
        delimiter = sheets.matrix_delimiter(text)
        rows = [(n, [c for c in cells if c]) for n, cells in sheets.split_rows(text, delimiter)]
        rows = [(n, cells) for n, cells in rows if not cells[0].startswith("#")]
        rows = list(itertools.dropwhile(lambda row: not sheets.is_number(row[1][0]), rows))
        for line, cells in rows:
            if len(cells) != len(rows[0][1]):
                raise ValueError(f"line {line} has {len(cells)} numbers, not {len(rows[0][1])}")
        numbers = sheets.Numbers(((n, cell) for n, cells in rows for cell in cells), delimiter)
        matrix = np.array([[numbers.read(n, cell) for cell in cells] for n, cells in rows], ndmin=2)
        if height not in matrix.shape:
            raise ValueError(f"it has {len(rows)} rows, but {self._suite} has {height}")
        matrix = (matrix if len(matrix) == height else matrix.T)[: len(marks)]
        if self._suite == "cec2022":  # it writes 1e-8 for an error that counts as 0
            matrix[matrix <= ZERO_ERROR] = 0
        for run, errors in enumerate(matrix.T.tolist(), start=1):
            for mark, error in zip(marks, errors, strict=True):
                yield _Reading(f"{path.name}, run {run}", name, number, dim, run, mark, error)

    def gather(self, readings: list[_Reading]) -> dict[Cell, Runs]:
        ids = self._function_ids(readings)
        curves: dict[tuple[str, str, int], dict[int, dict[int, _Reading]]] = defaultdict(
            lambda: defaultdict(dict)
        )
        if self._hints.name and len({each.algorithm for each in readings}) > 1:
            raise ValueError(
                "The files hold several algorithms, so one name cannot stand for them."
            )
        for each in readings:
            function = ids[each.function]
            if reason := catalogue.find_function(function).lacks(each.dim):
                raise ValueError(f"{each.where}: {reason}")
            curve = curves[self._name(each), function, each.dim][each.run]
            at = self._budget(function, each.dim) if each.evaluations is None else each.evaluations
            if curve.setdefault(at, each) is not each:
                raise ValueError(f"{each.where} repeats the run of {curve[at].where}.")
        if not 0 < sum(map(len, curves.values())) <= MAX_JOBS:
            raise ValueError(f"The files must hold from 1 to {MAX_JOBS:,} runs.")
        return dict(self._cell(key, runs) for key, runs in sorted(curves.items(), key=self._order))

    def _order(self, item: tuple[tuple[str, str, int], object]) -> tuple[str, int, int]:
        name, function, dim = item[0]
        return name, list(catalogue.FUNCTIONS).index(function), dim

    def _cell(
        self, key: tuple[str, str, int], curves: dict[int, dict[int, _Reading]]
    ) -> tuple[Cell, Runs]:
        """Results on another budget or on other data must not pass for comparable ones."""
        _, function, dim = key
        budget, own, runs = self._budget(function, dim), self._own.get(key[1:]), {}
        target = protocol_of(function).target or 0.0
        for number, (_, curve) in enumerate(sorted(curves.items()), start=1):
            trace = np.array([(at, curve[at].error) for at in sorted(curve)])
            nfev, final = max(curve), curve[max(curve)]
            if (np.diff(trace[:, 1]) > np.maximum(ZERO_ERROR, 1e-3 * np.abs(trace[:-1, 1]))).any():
                raise ValueError(
                    f"{final.where}: the error rises during the run, so it is not the best so far."
                )
            if final.error < -1e-6:
                raise ValueError(
                    f"{final.where}: the error is negative; give the value less the optimum."
                )
            if nfev > 1.01 * budget or (nfev < 0.99 * budget and final.error > target):
                raise ValueError(
                    f"{final.where}: the run has {nfev:,} evaluations, and ours have {budget:,}."
                )
            stand_in = "stand-in" in final.note
            if own and own.stand_in != stand_in:
                raise ValueError(f"{final.where}: only one side ran {function} on stand-in data.")
            outside = "outside the box" in final.note
            runs[number] = Outcome(final.error, nfev, None, outside, None, None, np.zeros(0), trace)
        return Cell(*key, budget, len(runs), stand_in, imported=True), runs

    def _budget(self, function: str, dim: int) -> int:
        own = self._own.get((function, dim))
        return own.budget if own else protocol_of(function).budget(dim)

    def _name(self, reading: _Reading) -> str:
        typed = self._hints.name or re.sub(r"^'(?=[=+@-])", "", reading.algorithm)
        name = " ".join("".join(c if c.isprintable() else " " for c in typed).split()).removesuffix(
            SUFFIX
        )
        if not 0 < len(name) <= MAX_NAME:
            raise ValueError(
                f"{reading.where}: an algorithm's name takes 1 to {MAX_NAME} characters."
            )
        return name + SUFFIX

    def _function_ids(self, readings: list[_Reading]) -> dict[str, str]:
        first = {each.function: each for each in reversed(readings)}
        bare = {t: int(m[1]) for t in first if (m := re.fullmatch(r"(?i)f?\s*(\d{1,4})(\.0+)?", t))}
        numbering = self._hints.numbering
        if self._suite == "cec2017" and not numbering and set(bare.values()) == set(range(1, 30)):
            raise ValueError(
                "The functions are numbered 1 to 29. Say whether that is CEC2017's revised "
                "numbering, which drops F2 (numbering 29), or the original one (numbering 30)."
            )
        ids = {}
        for typed, reading in first.items():
            try:
                if typed in bare and self._suite in (None, "classics"):
                    raise ValueError(f"Function {typed} could be of any suite; name the suite.")
                shift = (
                    typed in bare
                    and self._suite == "cec2017"
                    and numbering == 29
                    and bare[typed] > 1
                )
                ids[typed] = catalogue.find_function(
                    f"{self._suite}:{bare[typed] + shift}" if typed in bare else typed
                ).id
            except ValueError as error:
                raise ValueError(f"{reading.where}: {error}") from None
        return ids


def _header(cells: list[str]) -> dict[str, list[int]]:
    """Where each known column is, or nothing if this row is not the header."""
    titles = [names.fold(cell.lstrip("#")) for cell in cells]
    places = {
        name: [k for k, title in enumerate(titles) if title in known]
        for name, known in _COLUMNS.items()
    }
    if len(places["run"]) > 1:  # a seed tells runs apart only where nothing else does
        places["run"] = [k for k in places["run"] if titles[k] != "seed"]
    complete = all(places[name] for name in ("function", "dimension", "run", "error"))
    return {name: found for name, found in places.items() if found and complete}

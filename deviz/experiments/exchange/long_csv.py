"""A table with a header, and a row for each run or for each checkpoint of a run."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from deviz.experiments.exchange import sheets
from deviz.experiments.exchange.cec_files import Subject
from deviz.experiments.exchange.headed_tables import Places, Record, places_of, records
from deviz.experiments.exchange.results import Hints, ImportedRun, Results, printable
from deviz.experiments.exchange.sources import File
from deviz.problems.bbob import BBOB
from deviz.support.names import fold

COLUMNS = {
    "algorithm": ("algorithm", "algorithmname", "alg", "algo", "method", "optimizer", "optimiser"),
    "function": ("function", "functionid", "func", "fid", "problem", "f"),
    "dimension": ("dimension", "dimensions", "dim", "d"),
    "run": ("run", "runid", "trial", "repetition", "seed"),
    "error": ("error", "value", "finalerror", "besterror"),
    "evaluations": (
        "evaluations",
        "evals",
        "fes",
        "nfev",
        "fevals",
        "nfe",
        "nfes",
        "nevals",
        "funcevals",
        "functionevaluations",
    ),
    "suite": ("suite", "benchmark"),
    "instance": ("instance", "instanceid", "iid"),
    "note": ("note",),
}
_BARE = re.compile(r"(?i)f?\s*(\d{1,4})([.,]0+)?")  # a function's number, with no suite


def read_long(
    file: File, text: str, delimiter: str, hints: Hints, from_name: Callable[[], Subject]
) -> list[Results]:
    """With no column for the function, the file's name must say what its runs are of."""
    body = records(sheets.split_rows(text, delimiter), header)
    if body and "function" not in body[0][1]:
        named = from_name()
        given = {"algorithm": named.algorithm, "suite": named.suite, "dimension": str(named.dim)}
        body = [(line, given | {"function": str(named.function)} | row) for line, row in body]
    if body and "dimension" not in body[0][1] and not hints.dim:
        raise ValueError("it has no column for the dimension; name the dimension (--dim)")
    numeric = ("error", "evaluations")
    numbers = sheets.Numbers(((n, row.get(c, "")) for n, row in body for c in numeric), delimiter)
    counts = sheets.Numbers(((n, row.get("evaluations", "")) for n, row in body), delimiter)
    curves: dict[tuple[str, str, str, int, int], dict[int, Record]] = defaultdict(dict)
    for line, row in body:
        dim = counts.read_whole(line, row.get("dimension", str(hints.dim)))
        algorithm = re.sub(r"^'(?=[=+@-])", "", row.get("algorithm", file.path.stem))
        algorithm = " ".join(printable(algorithm).split())
        run = counts.read_whole(line, row["run"])
        function, suite = row["function"], row.get("suite", "")
        if "instance" in row and (id_ := _in_bbob(function, suite or hints.suite or "")):
            function = f"{id_}@{counts.read_whole(line, row['instance'])}"
        curve = curves[algorithm, suite, function, dim, run]
        at = counts.read_whole(line, row["evaluations"]) if "evaluations" in row else 0
        if at in curve:
            raise ValueError(f"line {line} repeats the run of line {curve[at][0]}")
        curve[at] = line, row
    found: dict[tuple[str, str, str, int], Results] = {}
    for (algorithm, suite, function, dim, run), curve in curves.items():
        *earlier, (line, last) = (curve[at] for at in sorted(curve))
        errors = [numbers.read_or_nan(n, row["error"]) for n, row in earlier]
        errors.append(numbers.read(line, last["error"]))
        bare = _BARE.fullmatch(function)
        where, note = f"{file}, line {line}", last.get("note", "")
        results = Results(str(file), algorithm, function, None, dim, {}, None, "stand-in" in note)
        if bare:
            results.function, results.suite = int(bare[1]), suite or None
        found.setdefault((algorithm, suite, function, dim), results).runs[run] = ImportedRun(
            where,
            np.array(errors),
            np.array(sorted(curve), float) if "evaluations" in last else None,
            outside_box="outside the box" in note,
        )
    return list(found.values())


def _in_bbob(function: str, suite: str) -> str | None:
    """The function's id, if it is one of BBOB's and does not name an instance itself."""
    if bare := _BARE.fullmatch(function):
        function = f"{suite}:{bare[1]}"
    is_bbob = fold(function.partition(":")[0]) == BBOB.id
    return function if is_bbob and "@" not in function else None


def header(cells: list[str]) -> Places:
    places = places_of(cells, COLUMNS)
    return places if "run" in places and "error" in places else {}

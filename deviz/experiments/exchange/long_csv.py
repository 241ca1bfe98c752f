"""A table with a header, and a row for each run or for each checkpoint of a run."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from deviz.experiments.exchange import sheets
from deviz.experiments.exchange.cec_files import Subject
from deviz.experiments.exchange.results import Hints, Results, Run, printable
from deviz.experiments.exchange.sources import File
from deviz.support import names

_HEADER_LINES = 20  # a title may come first
_COLUMNS = {
    "algorithm": ("algorithm", "algorithmname", "alg", "algo", "method", "optimizer", "optimiser"),
    "function": ("function", "functionid", "func", "fid", "problem", "f"),
    "dimension": ("dimension", "dimensions", "dim", "d"),
    "run": ("run", "runid", "trial", "repetition", "seed"),
    "error": ("error", "value", "finalerror", "besterror"),
    "evaluations": ("evaluations", "evals", "fes", "nfev"),
    "suite": ("suite", "benchmark"),
    "note": ("note",),
}

Record = tuple[int, dict[str, str]]  # a line's number, and its cells by column


def find_delimiter(text: str) -> str | None:
    """None if the text does not start with such a header."""
    head = "\n".join(text.lstrip()[:100_000].split("\n", _HEADER_LINES)[:_HEADER_LINES])
    for delimiter in ",;\t| ":
        rows = sheets.split_rows(head, delimiter)
        if any(_header(cells) for _, cells in rows):
            return delimiter
    return None


def read_long(
    file: File, text: str, delimiter: str, hints: Hints, from_name: Callable[[], Subject]
) -> list[Results]:
    """With no column for the function, the file's name must say what its runs are of."""
    body = _records(sheets.split_rows(text, delimiter))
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
        curve = curves[algorithm, row.get("suite", ""), row["function"], dim, run]
        at = counts.read_whole(line, row["evaluations"]) if "evaluations" in row else 0
        if at in curve:
            raise ValueError(f"line {line} repeats the run of line {curve[at][0]}")
        curve[at] = line, row
    found: dict[tuple[str, str, str, int], Results] = {}
    for (algorithm, suite, function, dim, run), curve in curves.items():
        *earlier, (line, last) = (curve[at] for at in sorted(curve))
        errors = [numbers.read_or_nan(n, row["error"]) for n, row in earlier]
        errors.append(numbers.read(line, last["error"]))
        bare = re.fullmatch(r"(?i)f?\s*(\d{1,4})([.,]0+)?", function)
        where, note = f"{file}, line {line}", last.get("note", "")
        results = Results(str(file), algorithm, function, None, dim, {}, None, "stand-in" in note)
        if bare:
            results.function, results.suite = int(bare[1]), suite or None
        found.setdefault((algorithm, suite, function, dim), results).runs[run] = Run(
            where,
            np.array(errors),
            np.array(sorted(curve), float) if "evaluations" in last else None,
            outside_box="outside the box" in note,
        )
    return list(found.values())


def _records(rows: list[sheets.Row]) -> list[Record]:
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
        if names.fold(cells[0]) in ("total", "totals", "sum", "grandtotal"):
            raise ValueError(f"line {line} is a row of totals, not a run; remove it")
        if cells != titles and not re.match(r"#(?!DIV/0!|N/A)|```", cells[0]):
            cells = [*cells, *[""] * width]
            body.append((line, {name: cells[found[0]] for name, found in places.items()}))
    return body


def _header(cells: list[str]) -> dict[str, list[int]]:
    """Where each known column is, or nothing if this row is not the header."""
    titles = [names.fold(cell.lstrip("#")) for cell in cells]
    places = {
        name: [k for k, title in enumerate(titles) if title in known]
        for name, known in _COLUMNS.items()
    }
    if len(places["run"]) > 1:  # a seed tells runs apart only where nothing else does
        places["run"] = [k for k in places["run"] if titles[k] != "seed"]
    complete = all(places[name] for name in ("run", "error"))
    return {name: found for name, found in places.items() if found and complete}

"""COCO's data for BBOB: an .info index, and a .dat file for each function and dimension."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from deviz.experiments.exchange import sheets
from deviz.experiments.exchange.results import (
    Hints,
    ImportedRun,
    NoResult,
    Notes,
    Results,
    series_of,
)
from deviz.experiments.exchange.sources import File
from deviz.numerics import Array
from deviz.problems import catalogue
from deviz.problems.bbob import BBOB, ROWS
from deviz.support.names import brief, fold

DATA_SUFFIXES = (".dat", ".tdat", ".rdat", ".mdat")
_FIELD = re.compile(r"(?<!\w)(\w++) *+= *+(?:'(.{0,1000}?)'(?= *+(?:,|$))|([^,]*+))")
_RUN = re.compile(r"(\d{1,9}):(\d{1,15})\|([-+]?\d++\.?\d*+(?:[eE][-+]?\d++)?)")
_ERROR_COLUMN = 2  # the best so far, less the optimum, in the formats of 2009 and of today
_INDEX_ROUNDING = 0.06  # it gives each run's final error in two digits


def read_coco(file: File, hints: Hints, notes: Notes) -> tuple[list[Results], list[File]]:
    """The results, and the data files that belong to them."""
    found: list[Results] = []
    used: list[File] = []
    curves_left: dict[str, list[Array]] = {}  # by data file, which later sessions add to
    for fields, relative, entries in _blocks(sheets.decode(file.read(), hints.encoding)):
        number, dim = _function_and_dim(fields)
        if relative not in curves_left:
            stem = relative.removesuffix(".dat").replace("\\", "/")
            data = file.data_file(relative)
            used += filter(None, (file.find(stem + suffix) for suffix in DATA_SUFFIXES))
            curves_left[relative] = _joined_curves(data, file.find(f"{stem}.tdat"))
        curves = curves_left[relative]
        if len(curves) < len(entries):
            raise ValueError(f"it lists more runs than {brief(relative)} has")
        groups: dict[str, dict[int, ImportedRun]] = defaultdict(dict)
        for k, entry in enumerate(entries, start=1):
            function = catalogue.find_function(f"{BBOB.id}:{number}@{entry[1]}").id
            where = f"{file}, D = {dim}, run {k}"
            groups[function][k] = _run(where, curves.pop(0), int(entry[2]), float(entry[3]))
        name = fields.get("algId") or file.path.parent.name
        found += (
            Results(
                str(file), name, function, BBOB.id, dim, runs, series=series_of(file.path, name)
            )
            for function, runs in groups.items()
        )
    if not found:
        raise NoResult("it is no index of COCO's data, or lists no finished run")
    if any(curves_left.values()):
        notes.warn(str(file), "its data go on with a run that it does not list, which is left out")
    if hints.suite not in (None, BBOB.id):
        notes.warn(str(file), f"it says that it is of {BBOB.id}, which is taken")
    return found, used


def is_coco_data(content: bytes) -> bool:
    return content.startswith((b"% f evaluations |", b"% function evaluation |"))


def _blocks(text: str) -> Iterator[tuple[dict[str, str], str, list[re.Match[str]]]]:
    """A line of fields, a comment, and a line with the data file and its runs."""
    fields: dict[str, str] = {}
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if not line or line.startswith("%"):
            continue
        if "funcId" in line or "function =" in line:
            fields = {key: (quoted or bare).strip() for key, quoted, bare in _FIELD.findall(line)}
        elif fields:
            _function_and_dim(fields)  # another suite's lines have other forms
            relative, *entries = filter(None, map(str.strip, line.split(",")))
            # A run that was cut off has only its instance.
            runs = [_RUN.fullmatch(each) for each in entries if not each.isdecimal()]
            if not all(runs):
                raise ValueError(f"line {number} does not list its runs as 1:200|2.5e-01")
            yield fields, relative, [*filter(None, runs)]


def _function_and_dim(fields: dict[str, str]) -> tuple[int, int]:
    if "maximization" in fields:
        raise NoResult("it is IOHprofiler's format before 0.3.3, which deviz does not read")
    if fold(suite := fields.get("suite", BBOB.id)) != BBOB.id:
        raise ValueError(f"it is of the suite {brief(suite)}, which deviz does not have")
    number, dim = (fields.get(key, "")[:9] for key in ("funcId", "DIM"))
    if not (number.isdecimal() and dim.isdecimal()):
        raise ValueError("it does not give funcId and DIM as whole numbers")
    if not 1 <= int(number) <= len(ROWS):
        raise ValueError(f"its function {number} is not one of BBOB's {len(ROWS)} noiseless ones")
    return int(number), int(dim)


def _joined_curves(by_target: File, by_count: File | None) -> list[Array]:
    """The .dat file has a row for each target reached, and the .tdat file rows between those."""
    curves = _curves(by_target)
    others = _curves(by_count) if by_count else []
    if len(others) != len(curves):
        return curves
    return [np.vstack(both) for both in zip(curves, others, strict=True)]


def _curves(data: File) -> list[Array]:
    """Each run's evaluations and errors, as two columns. A comment starts a run."""
    curves: list[list[tuple[float, float]]] = []
    for line, cells in sheets.split_rows(sheets.decode(data.read(), labels_only=True), " "):
        try:
            if not cells[0].startswith("%"):
                curves[-1].append((int(cells[0]), float(cells[_ERROR_COLUMN])))
            elif not curves or curves[-1]:
                curves.append([])
        except (ValueError, IndexError):
            raise ValueError(f"line {line} of {data} lacks the evaluations or the error") from None
    return [np.array(curve, float) for curve in curves if curve]


def _run(where: str, curve: Array, nfev: int, final: float) -> ImportedRun:
    """Old loggers list the error less 1e-8 in the index, and may not log the last evaluation."""
    least, margin = curve[:, 1].min(), _INDEX_ROUNDING * abs(final) + 2e-8
    if least < final - margin:
        raise ValueError(f"{where} does not have the best value that the index gives it")
    if least > final + margin:
        curve = np.vstack([curve, [nfev, final]])
    return ImportedRun.of_improvements(where, curve, nfev)

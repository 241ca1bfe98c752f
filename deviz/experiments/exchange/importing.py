"""Adding another program's results to an experiment, and saying what was understood."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from deviz.experiments.exchange import file_names, headed_tables, long_csv, sheets
from deviz.experiments.exchange.cec_files import INDEX_NAME, MatrixReader, is_matlab
from deviz.experiments.exchange.checks import checked_cell
from deviz.experiments.exchange.coco import DATA_SUFFIXES, is_coco_data, read_coco
from deviz.experiments.exchange.gathering import SUFFIX, gather
from deviz.experiments.exchange.ioh import read_ioh
from deviz.experiments.exchange.results import (
    Hints,
    ImportedRun,
    NoResult,
    Notes,
    Results,
    printable,
)
from deviz.experiments.exchange.sources import OTHER_ARCHIVES, File, files_of, not_unpacked
from deviz.experiments.running.plan import MAX_JOBS, Cell, Plan, suite_name
from deviz.experiments.running.store import FILE_NAME, ExperimentStore, Runs
from deviz.numerics.checks import whole_number
from deviz.problems import catalogue
from deviz.problems.function_lists import spans
from deviz.problems.problem import MAX_DIM
from deviz.support.stopping import Progress

_TABLES = (".txt", ".csv", ".tsv", ".dat", ".out", ".res", ".mat")
_INDEXES = {".json": read_ioh, ".info": read_coco}
_UNREAD = {
    ".zip": "it is a zip file inside the source; import it on its own",
    **{suffix: not_unpacked(suffix) for suffix in OTHER_ARCHIVES},
    ".xls": "it is a workbook; save it as CSV",
    ".xlsx": "it is a workbook; save it as CSV",
}


class Imported(NamedTuple):
    cells: list[Cell]
    notes: list[str]

    def message(self, verb: str = "Imported") -> str:
        """The notes, and then what was taken."""
        groups = defaultdict(list)
        for cell in self.cells:
            groups[cell.algorithm.removesuffix(SUFFIX), suite_name(cell.function)].append(cell)
        lines = []
        for (name, suite), cells in groups.items():
            runs = sum(cell.runs for cell in cells)
            dims = ", ".join(map(str, sorted({cell.dim for cell in cells})))
            lines.append(
                f"{verb} {runs:,} run{'s' * (runs > 1)} of {name} on {suite}: "
                f"{_functions(cells)} at D = {dims}."
            )
        return "\n".join(self.notes + lines)


def import_results(
    folder: Path,
    sources: Sequence[Path],
    hints: Hints,
    progress: Progress = lambda *_: None,
) -> Imported:
    """Add all of the results or none to the experiment in `folder`, which is made if need be."""
    present: Sequence[Cell] = ()
    if (folder / FILE_NAME).exists():
        with ExperimentStore.open(folder) as store:
            present = store.cells
    notes = Notes()
    results = read_results(sources, hints, notes, present, progress)
    with ExperimentStore.prepare(folder, Plan((), seed=1)) as store:
        store.add_imported(results)
    return Imported(list(results), notes.lines())


def read_results(
    sources: Sequence[Path],
    hints: Hints,
    notes: Notes,
    present: Sequence[Cell] = (),
    progress: Progress = lambda *_: None,
) -> dict[Cell, Runs]:
    """Read result files, and refuse any that cannot stand beside the `present` cells."""
    if hints.suite:
        hints = replace(hints, suite=catalogue.find_suite(hints.suite).id)
    if hints.dim is not None:
        whole_number(hints.dim, "The dimension", 1, MAX_DIM)
    own = [cell for cell in present if not cell.imported] or present
    suites = {suite_name(cell.function) for cell in own}
    usual_suite = suites.pop() if len(suites) == 1 and "classics" not in suites else None
    with ExitStack() as archives:
        files = [file for source in sources for file in files_of(source, archives)]
        found = _read_all(files, hints, usual_suite, notes, progress)
    if not 0 < sum(len(each.runs) for each in found) <= MAX_JOBS:
        limit = f"The files must hold from 1 to {MAX_JOBS:,} runs."
        raise ValueError(limit if found else " ".join([f"No results. {limit}", *notes.lines()]))
    for each in found:
        each.suite = each.suite or hints.suite or usual_suite
    if not (gathered := gather(found, hints, notes)):
        raise ValueError(" ".join(["No results.", *notes.lines()]))
    keys = sorted(gathered, key=lambda key: (key[0], _place(key[1]), key[2]))
    peers: dict[tuple[str, str, int], list[ImportedRun]] = defaultdict(list)
    families = {key: (key[0], catalogue.first_instance(key[1]), key[2]) for key in keys}
    for key in keys:
        peers[families[key]] += gathered[key].runs.values()
    return dict(checked_cell(k, gathered[k], peers[families[k]], present, notes) for k in keys)


def _place(function: str) -> tuple[int, int]:
    first = catalogue.first_instance(function)
    instance = 1 if first == function else catalogue.numbers_of(function)[1]
    return list(catalogue.FUNCTIONS).index(first), instance


def _read_all(
    files: list[File],
    hints: Hints,
    usual_suite: str | None,
    notes: Notes,
    progress: Progress,
) -> list[Results]:
    matrices = MatrixReader(hints, usual_suite, notes)
    assumed = replace(hints, suite=hints.suite or usual_suite)
    found: list[Results] = []
    used: set[PurePosixPath] = set()
    named = {file.path: file_names.parse(file.path) for file in files}
    complete = {path.parent for path, each in named.items() if each and each.dim}
    indexes_first = sorted(files, key=lambda file: file.path.suffix.lower() not in _INDEXES)
    for done, file in enumerate(indexes_first):
        progress(done, len(files))
        suffix, name = file.path.suffix.lower(), named[file.path]
        if file.path.name == INDEX_NAME or (
            file.path.name == "README.md" and file.find(INDEX_NAME)
        ):
            continue
        try:
            if suffix in _INDEXES:
                results, data = _INDEXES[suffix](file, hints, notes)
                found += results
                used.update(each.path for each in data)
            elif file.path in used:
                continue
            elif file.path.name.startswith("IOHprofiler_") and suffix == ".dat":
                raise NoResult(
                    "no IOHprofiler index lists it; import the folder with the JSON file"
                )
            elif suffix in DATA_SUFFIXES and is_coco_data(file.read()):
                raise NoResult("no COCO index lists it; import the folder with the .info file")
            elif suffix in _UNREAD or (suffix not in _TABLES and not file.chosen):
                raise NoResult(_UNREAD.get(suffix, "it is not a kind of file that holds results"))
            elif (table := _read_long(file, content := file.read(), assumed, matrices)) is not None:
                found += table
                if hints.dim and any(each.dim != hints.dim for each in table):
                    notes.warn(str(file), "its column for the dimension is taken, and not --dim")
            elif name and not (name.dim or hints.dim) and file.path.parent in complete:
                raise NoResult("its name lacks the function or the dimension, unlike the others'")
            else:
                found.append(matrices.read(file, content))
        except ValueError as error:
            if not isinstance(error, NoResult) or len(files) == 1:
                cause = str(error) if str(error).endswith("?") else f"{str(error).rstrip('.')}."
                raise ValueError(printable(f"Cannot import {file}: {cause}")) from None
            notes.leave_out(str(file), str(error))
    return found


def _read_long(
    file: File, content: bytes, hints: Hints, matrices: MatrixReader
) -> list[Results] | None:
    """None if the file is not a long table."""
    if is_matlab(file, content):
        return None
    try:
        labels = sheets.decode(content, hints.encoding, labels_only=True)
        delimiter = headed_tables.find_delimiter(labels, long_csv.header)
    except ValueError:
        if file.chosen:
            raise
        return None
    if not delimiter:
        return None
    text = sheets.decode(content, hints.encoding)
    return long_csv.read_long(file, text, delimiter, hints, lambda: matrices.subject(file))


def _functions(cells: list[Cell]) -> str:
    """Such as "F1, F3-F30"."""
    ids = list(dict.fromkeys(cell.function for cell in cells))
    if ":" not in ids[0]:
        return ", ".join(ids)
    numbers, instances = (
        sorted({*each}) for each in zip(*map(catalogue.numbers_of, ids), strict=True)
    )
    which = f" (instance{'s' * (len(instances) > 1)} {', '.join(spans(instances))})"
    return ", ".join(spans(numbers, "F")) + which * (instances != [1])

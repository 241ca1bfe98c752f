"""An experiment's runs as CEC competition files, IOHprofiler data or one long CSV."""

import csv
import io
import itertools
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from deviz.experiments.exchange.cec_files import INDEX_NAME
from deviz.experiments.reports.summary import zeroed
from deviz.experiments.running.own_specs import OWN_SUITE
from deviz.experiments.running.plan import Cell, protocol_of, suite_name
from deviz.experiments.running.store import ExperimentStore, Runs
from deviz.problems import bbob, catalogue
from deviz.problems.problem import ZERO_ERROR
from deviz.support import names
from deviz.support.file_kinds import CEC_INDEX
from deviz.support.files import (
    as_csv_text,
    as_file_name,
    check_writable,
    csv_encoding,
    new_folder,
    replacing,
)
from deviz.support.stopping import Progress

Cells = Iterator[tuple[Cell, Runs]]
_IOH_VERSION = "0.3.18"  # of the format, by which IOHanalyzer picks its reader


def export(folder: Path, format_: str, out: Path, progress: Progress = lambda *_: None) -> None:
    write = FORMATS[names.match(format_, FORMATS, "format")]
    with ExperimentStore.open(folder) as store:
        cells = list(store.finals())
        if not cells:
            raise ValueError(f"{folder} has no finished runs yet.")

        def each() -> Cells:
            for done, cell in enumerate(cells):
                progress(done, len(cells))
                yield cell, store.runs(cell)

        write(each(), _file_names([cell.algorithm for cell in cells]), out)


def _file_names(algorithms: list[str]) -> dict[str, str]:
    """Distinct even where letter case does not count."""
    chosen: dict[str, str] = {}
    for algorithm in dict.fromkeys(algorithms):
        name = base = as_file_name(algorithm)
        for number in itertools.count(2):
            if name.casefold() not in map(str.casefold, chosen.values()):
                break
            name = f"{base}-{number}"
        chosen[algorithm] = name
    return chosen


def _suite(cell: Cell) -> str:
    return as_file_name(suite_name(cell.function)) + "-stand-in" * cell.stand_in


def _number(cell: Cell, own: list[str]) -> int:
    """The user's functions are counted as they come, in `own`."""
    if suite_name(cell.function) == OWN_SUITE:
        own += [cell.function] * (cell.function not in own)
        return 1 + own.index(cell.function)
    if ":" in cell.function:
        return catalogue.numbers_of(cell.function)[0]
    return 1 + list(catalogue.FUNCTIONS).index(cell.function)  # those without a suite come first


def _instance(cell: Cell) -> int:
    return catalogue.numbers_of(cell.function)[1] if catalogue.suite_of(cell.function) else 1


def _write_cec(cells: Cells, file_names: dict[str, str], out: Path) -> None:
    remarks = [
        "Rows are the suite's checkpoints, and columns are runs. CEC2017 is numbered 1 to 30."
    ]
    index = {}
    own: list[str] = []
    with new_folder(out) as root:
        for cell, runs in cells:
            marks = protocol_of(cell.function).checkpoints(cell.dim, cell.budget)
            matrix = zeroed(
                np.column_stack([run.errors_at(marks) for run in runs.values()]), cell.function
            )
            if (
                suite_name(cell.function) == "cec2022"
            ):  # its own floor, and a row of evaluation counts
                ends = [run.reached or run.nfev for run in runs.values()]
                matrix = np.vstack([np.maximum(matrix, ZERO_ERROR), ends])
            label = _number(cell, own) if ":" in cell.function else as_file_name(cell.function)
            folder = _suite(cell) + f"-instance-{_instance(cell)}" * (_instance(cell) > 1)
            name = f"{folder}/{file_names[cell.algorithm]}_{label}_{cell.dim}.txt"
            if np.isnan(matrix).any():
                remarks.append(f"{name}: nan stands for a checkpoint that an imported run lacks.")
            (root / name).parent.mkdir(exist_ok=True)
            np.savetxt(root / name, matrix, "%.17g")
            outside = [k for k, run in enumerate(runs.values(), start=1) if run.outside_box]
            if outside:
                remarks.append(f"{name}: {len(outside)} best points lie outside the box.")
            index[name] = {
                "algorithm": cell.algorithm, "function": cell.function, "dim": cell.dim,
                "budget": cell.budget, "stand_in": cell.stand_in, "outside_box": outside,
            }  # fmt: skip
        document = {**CEC_INDEX.header, "files": index}
        (root / INDEX_NAME).write_text(json.dumps(document, indent=1) + "\n", "ascii")
        (root / "README.md").write_text("\n\n".join(remarks) + "\n", "utf-8")


def _write_ioh(cells: Cells, file_names: dict[str, str], out: Path) -> None:
    """A function's instances share its files."""
    scenarios: dict[Path, dict[int, dict[str, Any]]] = defaultdict(dict)
    own: list[str] = []
    with new_folder(out) as root:
        for cell, runs in cells:
            if not all(run.x.size for run in runs.values()):  # imported without their points
                continue
            known = catalogue.FUNCTIONS.get(catalogue.first_instance(cell.function))
            number, title = (
                _number(cell, own),
                known.name if known else cell.function.partition(":")[2],
            )
            if suite_name(cell.function) == bbob.BBOB.id:  # as other people's data name it
                title = bbob.ROWS[number - 1].ioh_name
            stem = f"f{number}_{as_file_name(title)}"
            home = root / _suite(cell) / file_names[cell.algorithm]
            data = f"data_{stem}/IOHprofiler_f{number}_DIM{cell.dim}.dat"
            index = home / f"IOHprofiler_{stem}.json"
            scenario = scenarios[index].setdefault(
                cell.dim, {"dimension": cell.dim, "path": data, "runs": []}
            )
            lines = []
            for run in runs.values():
                rows = {int(n): error for n, error in run.trace.tolist()} | {run.nfev: run.error}
                lines += ["evaluations raw_y", *(f"{n} {error!r}" for n, error in rows.items())]
                best = {"evals": int(run.trace[-1, 0]), "y": run.error, "x": run.x.tolist()}
                scenario["runs"].append(
                    {
                        "instance": _instance(cell),
                        "evals": run.nfev,
                        "best": best,
                        "outside_box": int(run.outside_box),
                        "budget": cell.budget,
                    }
                )
            (home / data).parent.mkdir(parents=True, exist_ok=True)
            with (home / data).open("a", encoding="ascii") as file:
                file.write("\n".join(lines) + "\n")
            document = {
                "version": _IOH_VERSION,
                "suite": _suite(cell).upper(),
                "function_id": number,
                "function_name": title,
                "maximization": False,
                "algorithm": {"name": cell.algorithm, "info": "deviz"},
                "attributes": ["evaluations", "raw_y"],
                "run_attributes": ["outside_box", "budget"],
                "scenarios": list(scenarios[index].values()),
            }
            index.write_text(json.dumps(document), "ascii")
        if not scenarios:
            raise ValueError("IOHprofiler data needs best points, which these imported runs lack.")


def _write_csv(cells: Cells, algorithms: dict[str, str], out: Path) -> None:
    """In the column order that IOHanalyzer expects, with one grid of evaluations per cell."""
    check_writable(out)
    with replacing(out) as file:
        text = io.TextIOWrapper(file, csv_encoding(algorithms), newline="", write_through=True)
        writer = csv.writer(text)
        writer.writerow(
            ["evaluations", "value", "function", "algorithm", "dimension", "run", "note"]
        )
        for cell, runs in cells:
            marks = sorted(set(protocol_of(cell.function).checkpoints(cell.dim, cell.budget)))
            for number, run in runs.items():
                note = "; ".join(
                    ["stand-in data"] * cell.stand_in + ["outside the box"] * run.outside_box
                )
                where = (
                    as_csv_text(cell.function),
                    as_csv_text(cell.algorithm),
                    cell.dim,
                    number,
                    note,
                )
                errors = zeroed(run.errors_at(marks), cell.function).tolist()
                writer.writerows(
                    [n, e, *where] for n, e in zip(marks, errors, strict=True) if e == e
                )
        text.detach()


FORMATS = {"cec": _write_cec, "ioh": _write_ioh, "csv": _write_csv}

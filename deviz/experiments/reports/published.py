"""The papers' own results, and the test of whether ours agree with them."""

import csv
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from deviz.algorithms import ALGORITHMS, split_spec
from deviz.algorithms.specs import read_spec
from deviz.experiments.running.papers import PAPERS
from deviz.experiments.running.plan import Cell, protocol_of
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR
from deviz.support import folders

ALPHA = 0.01
STRICT_ALPHA = ALPHA / 30  # Bonferroni's, for a suite of 30 functions
_RENAMED = {"fd-de(indicator=on)": "fd-de", "fd-de(indicator=off)": "fd-de(restart=off)"}


class Published(NamedTuple):
    source: str
    table: str
    column: str
    runs: int
    mean: float
    std: float | None  # None where the paper prints none
    digits: int
    suspect: str  # why the cell is thought to be misread, or ""


def published_errors(cell: Cell, source: str | None = None) -> list[Published]:
    """What the papers print for a cell. Nothing, unless it ran on their data with their budget."""
    if not comparable(cell):
        return []
    rows = [
        row
        for row in _errors().get((cell.function, cell.dim), ())
        if source in (None, row.source) and is_column(cell.algorithm, row.source, row.column)
    ]
    # A parameter study repeats the default algorithm; the paper's main table is the target.
    main = {row.source for row in rows if "(" not in row.column}
    return [row for row in rows if "(" not in row.column or row.source not in main]


def published_ranks(cells: Sequence[Cell], source: str) -> dict[str, float]:
    """Mean ranks by algorithm, from a table of `source` that ranks exactly these algorithms."""
    where = (source, cells[0].function.partition(":")[0], str(cells[0].dim))
    tables = defaultdict(list)
    for row in read_table("ranks"):
        if (row["source"], row["suite"], row["dim"]) == where and all(map(comparable, cells)):
            tables[row["table"]].append(row)
    for rows in tables.values():
        ranks = {
            cell.algorithm: float(row["mean_rank"])
            for cell in cells
            for row in rows
            if is_column(cell.algorithm, source, row["algorithm"])
        }
        # Choi & Ahn rank all their columns, but only the first rows of those tables are legible.
        columns = [row["algorithm"] for row in rows]
        columns = list(PAPERS[source].blocks[0].columns) if source == "choi2021" else columns
        ours = {name for name in columns for c in cells if is_column(c.algorithm, source, name)}
        if len(ours) == len(columns) == len(cells):
            return ranks
    return {}


def published_clusters(cell: Cell) -> list[float | None]:
    """The runs that clustered, and their mean generation and diversity."""
    for row in read_table("clustering") if comparable(cell) else ():
        where = f"{row['suite']}:{row['function']}", int(row["dim"])
        if where == cell.key[1:] and is_column(cell.algorithm, row["source"], row["algorithm"]):
            figures = ("runs_clustered", "mean_first_generation", "mean_diversity")
            return [_number(row[name]) if row[name] else None for name in figures]
    return [None] * 3


def comparable(cell: Cell) -> bool:
    usual = cell.budget == protocol_of(cell.function).budget(cell.dim)
    return usual and not cell.stand_in and not cell.imported


def p_value(errors: Array, published: Published) -> float:
    """Welch's two-sided test, after allowing for the rounding of the printed mean."""
    mean = published.mean if published.mean >= ZERO_ERROR else 0.0
    last_digit = 10.0 ** (math.floor(math.log10(mean)) - published.digits + 1) if mean else 0.0
    gap = abs(float(errors.mean()) - mean) - last_digit / 2
    if gap < ZERO_ERROR:
        return 1.0
    ours = float(np.std(errors / gap, ddof=1))  # in units of the gap: F2's squares overflow
    theirs = ours if published.std is None else published.std / gap
    if ours == theirs == 0:
        return 0.0
    test = stats.ttest_ind_from_stats(1, ours, len(errors), 0, theirs, published.runs, False)
    return float(test.pvalue)


@cache
def is_column(spec: str, source: str, column: str) -> bool:
    """Whether `spec` is what a paper's column stands for, whatever its `repair_perturbed`."""
    column = _RENAMED.get(column, column)
    name = split_spec(column)[0]
    if name not in ALGORITHMS or ":" in spec or split_spec(spec)[0] not in ALGORITHMS:
        return False
    meant = _identity(PAPERS[source].spec(column))
    return _identity(spec) == meant or (meant[0] == name and _identity(spec) == _identity(column))


def _identity(spec: str) -> tuple[str, dict[str, object]]:
    recipe = read_spec(spec)
    return recipe.id, {name: value for name, value in recipe.changes if name != "repair_perturbed"}


@cache
def read_table(name: str) -> list[dict[str, str]]:
    with folders.resource(f"published/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _errors() -> dict[tuple[str, int], list[Published]]:
    rows = defaultdict(list)
    for row in read_table("errors"):
        rows[f"{row['suite']}:{row['function']}", int(row["dim"])].append(
            Published(
                row["source"], row["table"], row["algorithm"], int(row["runs"]),
                _number(row["mean"]), _number(row["std"]) if row["std"] else None,
                int(row["digits"]), row["suspect"],
            )
        )  # fmt: skip
    return rows


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:  # a malformed cell, which is marked as suspect
        return math.nan

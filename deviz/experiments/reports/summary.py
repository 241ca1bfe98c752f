"""The statistics of each cell's final errors, alone and beside the papers'."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from deviz.experiments.reports import published
from deviz.experiments.running.plan import Cell, protocol_of
from deviz.experiments.running.store import Finals
from deviz.numerics import Array
from deviz.problems.cec.versions import other_version
from deviz.reporting.tables import Table, TableValue

_COLUMNS = (
    "algorithm",
    "function",
    "dim",
    "runs",
    "best",
    "worst",
    "median",
    "mean",
    "std",
    "note",
)
_PUBLISHED_COLUMNS = ("source", "table", "published_mean", "published_std", "p", "verdict")


class CellErrors(NamedTuple):
    errors: Array  # in run order; those below the protocol's target are 0
    outside: int  # runs whose best point lies outside the box
    finals: Finals

    def run_at(self, place: str) -> int:
        """The number of the "best", "median" or "worst" run."""
        order = np.argsort(self.finals.errors, kind="stable")
        return int(
            self.finals.runs[
                order[{"best": 0, "median": (len(order) - 1) // 2, "worst": -1}[place]]
            ]
        )


Samples = dict[Cell, CellErrors]


def samples_of(finals: dict[Cell, Finals]) -> Samples:
    return {
        cell: CellErrors(zeroed(each.errors, cell.function), int(each.outside_box.sum()), each)
        for cell, each in finals.items()
    }


def zeroed(errors: Array, function: str) -> Array:
    target = protocol_of(function).target
    return errors if target is None else np.where(errors < target, 0.0, errors)


def deviation(errors: Array) -> float | None:
    """The sample standard deviation, scaled first since some errors' squares overflow."""
    scale = float(np.abs(errors).max())
    if len(errors) < 2 or not np.isfinite(scale):
        return None
    return float(np.std(errors / scale, ddof=1)) * scale if scale else 0.0


def caveats(cell: Cell, sample: CellErrors) -> str:
    notes = {
        "stand-in data": cell.stand_in,
        f"{sample.outside} outside the box": sample.outside,
        f"{cell.runs - len(sample.errors)} runs to go": cell.runs > len(sample.errors),
    }
    return "; ".join(
        [*(note for note, applies in notes.items() if applies), *other_versions([cell])]
    )


def other_versions(cells: Iterable[Cell]) -> list[str]:
    """A few words for each function of which imported runs may be of another version."""
    found = (other_version(cell.function, cell.dim) for cell in cells if cell.imported)
    return list(dict.fromkeys(each.brief for each in found if each))


def error_table(samples: Samples) -> Table:
    rows = [_row(*item) for item in samples.items()]
    return Table("errors", "Final errors", _COLUMNS, rows, links=_by_row(samples))


def published_table(samples: Samples, source: str | None) -> Table:
    """The error table, with a row for each paper's table that prints the cell."""
    rows, cells = [], []
    for cell, sample in samples.items():
        own = _row(cell, sample)
        printed = published.published_errors(cell, source)
        cells += [cell] * (len(printed) or 1)
        for theirs in printed:
            p = None
            if theirs.suspect or len(sample.errors) < 2:
                verdict = "suspect cell" if theirs.suspect else "too few runs"
            else:
                p = published.p_value(sample.errors, theirs)
                side = "lower" if sample.errors.mean() < theirs.mean else "higher"
                verdict = "agrees" if p >= published.ALPHA else f"ours {side}"
            rows.append([*own, theirs.source, theirs.table, theirs.mean, theirs.std, p, verdict])
        if not printed:
            verdict = "not published" if published.comparable(cell) else "not comparable"
            rows.append([*own, None, None, None, None, None, verdict])
    notes = [
        f"Verdicts: Welch's test at {published.ALPHA}, allowing for the printed mean's rounding.",
        "Stand-in data, and budgets other than the suite's, are not comparable.",
    ]
    title = "Final errors, ours and published"
    return Table(
        "errors",
        title,
        _COLUMNS + _PUBLISHED_COLUMNS,
        rows,
        notes,
        {"p": ".3g"},
        links=_by_row(cells),
    )


def agreement_table(compared: Table) -> Table:
    """The verdicts of `published_table`, counted per paper's table."""
    counts: dict[tuple[TableValue, ...], Counter[str]] = defaultdict(Counter)
    misses: dict[tuple[TableValue, ...], list[str]] = defaultdict(list)
    for row in compared.records():
        if row["source"] is None:
            continue
        suite, _, number = str(row["function"]).partition(":")
        key = (row["algorithm"], suite, row["dim"], row["source"], row["table"])
        counts[key]["suspect"] += row["verdict"] == "suspect cell"
        counts[key]["outside_box"] += "outside" in str(row["note"])
        if isinstance(p := row["p"], float):
            counts[key].update(
                compared=1, agree=int(p >= published.ALPHA), far_off=int(p < published.STRICT_ALPHA)
            )
            misses[key] += [f"F{number}"] * (p < published.ALPHA)
    tallies = ("agree", "compared", "suspect", "far_off", "outside_box")
    return Table(
        "agreement",
        "Agreement with the published tables",
        ("algorithm", "suite", "dim", "source", "table", *tallies, "misses"),
        [[*key, *(n[t] for t in tallies), " ".join(misses[key])] for key, n in counts.items()],
        ["The counts are of functions. Far off: p is below 0.01/30."],
    )


def _row(cell: Cell, sample: CellErrors) -> list[TableValue]:
    errors = sample.errors
    figures = (errors.min(), errors.max(), np.median(errors), errors.mean())
    return [*cell.key, len(errors), *map(float, figures), deviation(errors), caveats(cell, sample)]


def _by_row(cells: Iterable[Cell]) -> dict[tuple[int, int | None], Cell]:
    return {(row, None): cell for row, cell in enumerate(cells)}


def cluster_table(samples: Samples, with_published: bool) -> Table:
    """As in Viktorin et al. 2019, Tables 17-20."""
    rows: list[list[TableValue]] = []
    for cell, sample in samples.items():
        generations, diversities = (
            sample.finals.cluster_generations,
            sample.finals.cluster_diversities,
        )
        found = np.isfinite(generations)
        means = [
            float(each[found].mean()) if found.any() else None
            for each in (generations, diversities)
        ]
        theirs = published.published_clusters(cell) if with_published else []
        rows.append(
            [*cell.key, len(found), int(found.sum()), *means, *theirs, caveats(cell, sample)]
        )
    figures = ("clustered", "generation", "diversity")
    columns = (
        *_COLUMNS[:4],
        *figures,
        *(f"published_{name}" for name in figures * with_published),
        "note",
    )
    notes = [
        "Generation and diversity are means over the runs that clustered, at their first cluster."
    ]
    formats = dict.fromkeys(columns, ".4g")
    return Table(
        "clusters", "First clusters", columns, rows, notes, formats, links=_by_row(samples)
    )

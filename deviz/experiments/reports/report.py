"""The tables that `deviz report` and the window offer."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from deviz.algorithms.specs import read_spec
from deviz.experiments.reports import comparisons, scores, summary, targets, timing
from deviz.experiments.running.papers import PAPERS
from deviz.experiments.running.plan import Cell
from deviz.experiments.running.store import ExperimentStore
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.cec.versions import other_version
from deviz.reporting.tables import FORMATS, Table
from deviz.support import names
from deviz.support.stopping import Progress

TABLES = {
    "means": "Means, as papers print them",
    "errors": "Best, worst, median, mean",
    "agreement": "Agreement with the papers",
    "rank-sum": "Rank-sum test per function",
    "wins": "Rank-sum totals",
    "signed-rank": "Signed-rank test",
    "ranks": "Friedman ranks",
    "score": "CEC2017 score",
    "digits": "CEC2019 digit score",
    "ecdf": "Share of targets reached",
    "ert": "Expected running time",
    "clusters": "Clusters and diversity",
    "complexity": "Complexity: T0, T1, T2",
}
MEASURED = "complexity"  # it is timed afresh, so "all" leaves it out


class Report:
    """An experiment's results as they stood when this was made."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with ExperimentStore.open(folder) as store:
            self.plan, self.cells = store.plan, store.cells
            self.samples = summary.samples_of(store.finals())
            self.failures = store.failures()
        self.done = sum(
            len(each.errors) for cell, each in self.samples.items() if not cell.imported
        )

    @cached_property
    def names(self) -> dict[str, str]:
        """What people call the algorithms and functions, except where two would share a name."""
        found = {id_: each.name for id_, each in FUNCTIONS.items() if ":" not in id_}
        found = {
            cell.function: found[cell.function] for cell in self.cells if cell.function in found
        }
        for spec in {cell.algorithm for cell in self.plan.cells}:
            with suppress(ValueError):
                found[spec] = read_spec(spec).label
        found |= {source.name: source.label for source in self.plan.sources}
        uses = Counter(found.values())
        return {id_: name for id_, name in found.items() if uses[name] == 1}

    @cached_property
    def _pools(self) -> targets.Pools:
        """Every trace is read for these, so they may hold runs that have ended since."""
        with ExperimentStore.open(self.folder) as store:
            return targets.read_pools(store, self.samples)

    @property
    def stops(self) -> list[str]:
        """A sentence for each algorithm or function whose code stopped some cells."""
        by_culprit: dict[str, list[str]] = {}
        for cell, (run, cause) in self.failures.items():
            algorithm, function = (self.names.get(name, name) for name in cell.key[:2])
            line = re.search(r"\(line \d+ of .*?\)", cause)
            by_culprit.setdefault(line[0] if line else cause, []).append(
                f"{algorithm} on {function} at D = {cell.dim} stopped at run {run}: {cause}"
            )
        return [
            first + f" It stopped {len(rest)} more cell{'s' * (len(rest) > 1)} too." * bool(rest)
            for first, *rest in by_culprit.values()
        ]

    def cautions(self, name: str, table: str = "") -> list[str]:
        """What a reader of the tables called `name`, or of that one `table`, could overlook."""
        if name == MEASURED:
            timed = {cell.algorithm for cell in self._timed_cells}
            left_out = dict.fromkeys(c.algorithm for c in self.cells if c.algorithm not in timed)
            return [
                f"{self.names.get(each, each)} is left out of the complexity, since "
                + ("a report runs no Python." if each in self.plan.by_name else "it is imported.")
                for each in left_out
            ]
        found = (
            other_version(cell.function, cell.dim)
            for cell in self.samples
            if cell.imported and (" " not in table or table == comparisons.means_name(cell))
        )
        return [f"Imported runs: {each.remark}." for each in dict.fromkeys(found) if each]

    @property
    def _timed_cells(self) -> list[Cell]:
        """A report runs no stored code."""
        return [cell for cell in self.plan.cells if cell.algorithm not in self.plan.by_name]

    def tables(
        self, name: str, published: bool, progress: Progress = lambda *_: None
    ) -> list[Table]:
        stops = self.stops
        return [
            replace(
                table,
                names=self.names,
                remarks=[*self._on_sources(table), *self.cautions(name, table.name), *stops],
            )
            for table in self._tables(name, published, progress)
        ]

    def _on_sources(self, table: Table) -> Iterator[str]:
        present = {*table.columns, *(entry for row in table.rows for entry in row)}
        for source in (each for each in self.plan.sources if each.name in present):
            name = self.names.get(source.name, source.name)
            if function := source.function_spec:
                figure = "negated value, as it is maximised" if function.maximise else "value"
                yield f"{name} has no known optimum, so the error is its {figure}."
            elif name != source.name:
                yield f"{name} is {source.as_edition(1).name}, version {source.digest[:8]}."

    def _tables(self, name: str, published: bool, progress: Progress) -> list[Table]:
        samples, paper = self.samples, PAPERS.get(self.plan.paper or "")
        source = paper.source if paper else None
        if name == "means":
            return comparisons.means_tables(samples, self.cells, self.failures)
        if name == "clusters" and not self.plan.clusters:
            raise ValueError(
                "This experiment did not note clusters; run one that does (--clusters)."
            )
        make = {
            "errors": lambda: (
                summary.published_table(samples, source)
                if published
                else summary.error_table(samples)
            ),
            "agreement": lambda: summary.agreement_table(summary.published_table(samples, source)),
            "rank-sum": lambda: comparisons.rank_sum_table(samples),
            "wins": lambda: comparisons.wins_table(samples),
            "signed-rank": lambda: comparisons.signed_rank_table(samples),
            "ranks": lambda: comparisons.ranks_table(samples, source if published else None),
            "score": lambda: scores.score_table(samples),
            "digits": lambda: scores.digits_table(samples),
            "ecdf": lambda: targets.ecdf_table(self._pools),
            "ert": lambda: targets.ert_table(self._pools),
            "clusters": lambda: summary.cluster_table(
                {cell: each for cell, each in samples.items() if not cell.imported}, published
            ),
            "complexity": lambda: timing.complexity_table(self._timed_cells, progress),
        }
        table = make[name]()
        if name in ("ecdf", "ert") and any(each.function_spec for each in self.plan.sources):
            table = replace(table, notes=[*table.notes, targets.NO_OPTIMUM])
        return [table]

    def text(self, wanted: Sequence[str] | None, published: bool, format_: str) -> str:
        format_ = names.match(format_, FORMATS, "format")
        if wanted is None:  # a CSV file should hold one table
            wanted = ["errors", "agreement"] if published and format_ != "csv" else ["errors"]
        chosen = [names.match(name, [*TABLES, "all"], "table") for name in wanted]
        if "all" not in chosen:
            return FORMATS[format_]([t for name in chosen for t in self.tables(name, published)])
        every = [
            name
            for name in TABLES
            if name != MEASURED and (name != "clusters" or self.plan.clusters)
        ]
        return FORMATS[format_](
            [t for name in every for t in self.tables(name, published) if t.rows]
        )

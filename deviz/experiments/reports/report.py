"""The tables that `deviz report` and the window offer."""

from collections.abc import Sequence
from pathlib import Path

from deviz.experiments.reports import comparisons, scores, summary, timing
from deviz.experiments.reports.tables import FORMATS, Table
from deviz.experiments.running.papers import PAPERS
from deviz.experiments.running.store import Store
from deviz.support import names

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
    "clusters": "Clusters and diversity",
    "complexity": "Complexity: T0, T1, T2",
}
MEASURED = "complexity"  # it is timed afresh, so "all" leaves it out


class Report:
    """An experiment's results as they stood when this was made."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with Store.open(folder) as store:
            self.plan, self.cells = store.plan, store.cells
            self.samples = summary.samples_of(store.finals())
        self.done = sum(
            len(each.errors) for cell, each in self.samples.items() if not cell.imported
        )

    def tables(
        self, name: str, published: bool, progress: timing.Progress = lambda *_: None
    ) -> list[Table]:
        samples, paper = self.samples, PAPERS.get(self.plan.paper or "")
        source = paper.source if paper else None
        if name == "means":
            return comparisons.means_tables(samples, self.cells)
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
            "clusters": lambda: summary.cluster_table(
                {cell: each for cell, each in samples.items() if not cell.imported}, published
            ),
            "complexity": lambda: timing.complexity_table(self.plan.cells, progress),
        }
        return [make[name]()]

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

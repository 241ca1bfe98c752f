"""The tables that `deviz report` offers."""

from collections.abc import Callable, Sequence
from pathlib import Path

from deviz import names
from deviz.experiments import comparisons, summary
from deviz.experiments.papers import PAPERS
from deviz.experiments.store import Store
from deviz.experiments.tables import FORMATS, Table


def analyses(store: Store, published: bool) -> dict[str, Callable[[], Table]]:
    """Each table by name, to be computed when called."""
    samples = summary.samples_of(store.results())
    paper = PAPERS.get(store.plan.paper or "")
    source = paper.source if paper else None

    def compared() -> Table:
        return summary.published_table(samples, source)

    return {
        "errors": compared if published else lambda: summary.error_table(samples),
        "agreement": lambda: summary.agreement_table(compared()),
        "rank-sum": lambda: comparisons.rank_sum_table(samples),
        "wins": lambda: comparisons.wins_table(samples),
        "signed-rank": lambda: comparisons.signed_rank_table(samples),
        "ranks": lambda: comparisons.ranks_table(samples, source if published else None),
    }


def report(folder: Path, published: bool, format_: str, wanted: Sequence[str] | None) -> str:
    format_ = names.match(format_, FORMATS, "format")
    with Store.open(folder) as store:
        offered = analyses(store, published)
    if wanted is None:  # a CSV file should hold one table
        wanted = ["errors", "agreement"] if published and format_ != "csv" else ["errors"]
    chosen = [names.match(name, [*offered, "all"], "table") for name in wanted]
    if "all" in chosen:
        return FORMATS[format_]([table for make in offered.values() if (table := make()).rows])
    return FORMATS[format_]([offered[name]() for name in chosen])

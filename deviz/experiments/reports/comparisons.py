"""Tables that set algorithms against each other."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from deviz.experiments.reports import published
from deviz.experiments.reports.summary import Samples, deviation, other_versions
from deviz.experiments.running.plan import Cell, suite_name, suite_title
from deviz.numerics import Array
from deviz.reporting import statistics
from deviz.reporting.tables import Table, TableValue


@dataclass(frozen=True)
class Contest:
    """The functions of one suite and dimension on which all its algorithms have runs."""

    suite: str
    dim: int
    algorithms: list[str]
    cells: list[list[Cell]]  # by function, then by algorithm
    means: Array
    outside: list[int]  # per algorithm: functions with a best point outside the box

    @property
    def label(self) -> str:
        return self.suite + (" (stand-in data)" if self.cells[0][0].stand_in else "")

    def note(self, *columns: int) -> str:
        outside = [
            f"{self.algorithms[a]} left the box on {self.outside[a]}"
            for a in columns
            if self.outside[a]
        ]
        return "; ".join(outside + other_versions(row[a] for row in self.cells for a in columns))


def contests(samples: Samples) -> list[Contest]:
    groups: dict[tuple[str, int], dict[str, dict[str, Cell]]] = defaultdict(dict)
    for cell in samples:
        groups[suite_name(cell.function), cell.dim].setdefault(cell.function, {})[
            cell.algorithm
        ] = cell
    found = []
    for (suite, dim), functions in groups.items():
        algorithms = list(dict.fromkeys(name for row in functions.values() for name in row))
        cells = [
            [row[a] for a in algorithms]
            for row in functions.values()
            if len(row) == len(algorithms)
        ]
        if len(algorithms) > 1 and cells:
            means = np.array([[_mean(samples[cell].errors) for cell in row] for row in cells])
            outside = [
                sum(samples[c].outside > 0 for c in column) for column in zip(*cells, strict=True)
            ]
            found.append(Contest(suite, dim, algorithms, cells, means, outside))
    return found


def duels(samples: Samples) -> list[Contest]:
    """The first algorithm against each other one, on all the functions that the two share."""
    groups: dict[tuple[str, int], dict[str, Samples]] = defaultdict(dict)
    for cell, sample in samples.items():
        groups[suite_name(cell.function), cell.dim].setdefault(cell.algorithm, {})[cell] = sample
    return [
        duel
        for first, *others in (group.values() for group in groups.values())
        for other in others
        for duel in contests(first | other)
    ]


def comparable_errors(errors: Array) -> Array:
    """Rounded to 1e-8, or else rounding noise at a shared local minimum would decide ranks."""
    return np.where(np.abs(errors) < 1e7, np.round(np.clip(errors, -1e7, 1e7), 8), errors)


def _mean(errors: Array) -> float:
    return float(comparable_errors(np.asarray(errors.mean())))


def rank_sum_table(samples: Samples) -> Table:
    rows: list[list[TableValue]] = []
    for duel in duels(samples):
        for pair in duel.cells:
            sign, p = statistics.rank_sum(*(comparable_errors(samples[c].errors) for c in pair))
            outside = [f"{c.algorithm} left the box" for c in pair if samples[c].outside]
            note = "; ".join(outside + other_versions(pair))
            rows.append([duel.label, duel.dim, *duel.algorithms, pair[0].function, sign, p, note])
    return Table(
        "rank-sum",
        "Rank-sum test per function",
        ("suite", "dim", "algorithm", "opponent", "function", "result", "p", "note"),
        rows,
        [
            f"+: the algorithm beats its opponent at the {statistics.LEVEL} level; -: it loses; "
            "=: no clear difference."
        ],
        {"p": ".3g"},
    )


def means_tables(
    samples: Samples, cells: Sequence[Cell], stopped: Collection[Cell] = ()
) -> list[Table]:
    """The table that papers print, per suite and dimension. `cells` may still lack runs."""
    groups: dict[tuple[str, int], list[Cell]] = defaultdict(list)
    for cell in cells:
        groups[suite_name(cell.function), cell.dim].append(cell)
    return [_means_table(samples, *key, group, stopped) for key, group in groups.items()]


def means_name(cell: Cell) -> str:
    """The name of the table of means that the cell is in."""
    return f"means {suite_name(cell.function)} {cell.dim}"


def _means_table(
    samples: Samples, suite: str, dim: int, cells: list[Cell], stopped: Collection[Cell]
) -> Table:
    algorithms = list(dict.fromkeys(cell.algorithm for cell in cells))
    functions = list(dict.fromkeys(cell.function for cell in cells))
    done = {cell.key[:2]: cell for cell in cells if cell in samples}
    rows: list[list[TableValue]] = []
    links: dict[tuple[int, int | None], Cell] = {}
    bold, tallies = set(), [Counter[str]() for _ in algorithms]
    for r, function in enumerate(functions):
        rows.append(
            [
                f"F{function.partition(':')[2]}" if suite.startswith(("cec", "bbob")) else function,
                *[""] * len(algorithms),
            ]
        )
        present = {
            a: done[name, function] for a, name in enumerate(algorithms) if (name, function) in done
        }
        errors = {a: comparable_errors(samples[cell].errors) for a, cell in present.items()}
        means = {a: _mean(samples[cell].errors) for a, cell in present.items()}
        for a, cell in present.items():
            sample = samples[cell]
            spread = deviation(sample.errors)
            text = f"{sample.errors.mean():.2e}" + ("" if spread is None else f" ± {spread:.2e}")
            if a and 0 in errors:
                sign = statistics.rank_sum(errors[0], errors[a])[0]
                tallies[a][sign] += 1
                text += f" {sign}"
            text += " †" * bool(sample.outside)
            text += f" ({len(sample.errors)}/{cell.runs})" * (len(sample.errors) < cell.runs)
            rows[r][a + 1], links[r, a + 1] = text, cell
            if len(algorithms) > 1 and means[a] == min(means.values()):
                bold.add((r, a + 1))
    for cell in set(stopped) & set(cells):
        r, a = functions.index(cell.function), algorithms.index(cell.algorithm) + 1
        rows[r][a] = f"{rows[r][a]} stopped".strip()
    efforts = {(cell.runs, cell.budget) for cell in cells}
    effort = ", over {} runs of {:,} evaluations".format(*min(efforts)) * (len(efforts) == 1)
    notes = [f"Mean ± standard deviation of the final error{effort}."]
    if len(algorithms) > 1:
        rows.append(["+/=/-", "", *(f"{n['+']}/{n['=']}/{n['-']}" for n in tallies[1:])])
        notes.append(
            f"+, -: {algorithms[0]} is better or worse than that column, by the rank-sum test at "
            f"{statistics.LEVEL}. =: no clear difference."
        )
    if any(samples[cell].outside for cell in done.values()):
        notes.append("†: some best points lie outside the box.")
    data = " (stand-in data)" * cells[0].stand_in
    title = f"{suite_title(suite)}{data} at D = {dim}"
    return Table(
        means_name(cells[0]),
        title,
        ("function" + data, *algorithms),
        rows,
        notes,
        bold=bold,
        links=links,
        has_totals=len(algorithms) > 1,
    )


def wins_table(samples: Samples) -> Table:
    counts: dict[tuple[TableValue, ...], Counter[TableValue]] = defaultdict(Counter)
    for row in rank_sum_table(samples).rows:
        counts[tuple(row[:4])].update([row[5], *["outside"] * ("left the box" in str(row[7]))])
    return Table(
        "wins",
        "Rank-sum totals",
        ("suite", "dim", "algorithm", "opponent", "better", "equal", "worse", "outside_box"),
        [[*key, n["+"], n["="], n["-"], n["outside"]] for key, n in counts.items()],
        ["The counts are of functions. Equal means no clear difference."],
    )


def signed_rank_table(samples: Samples) -> Table:
    def note(duel: Contest) -> str:
        exact = statistics.exact_signed_rank(duel.means[:, 0], duel.means[:, 1])
        few = f"with so few functions, trust the exact p = {exact:.3g}" if exact else ""
        return "; ".join(filter(None, (few, duel.note(0, 1))))

    rows: list[list[TableValue]] = [
        [
            duel.label,
            duel.dim,
            *duel.algorithms,
            *statistics.signed_rank(duel.means[:, 0], duel.means[:, 1]),
            note(duel),
        ]
        for duel in duels(samples)
    ]
    return Table(
        "signed-rank",
        "Signed-rank test on the functions' mean errors",
        ("suite", "dim", "algorithm", "opponent", "R+", "R-", "p", "note"),
        rows,
        ["R+ sums the ranks of the functions on which the algorithm is better."],
        {"R+": ".1f", "R-": ".1f", "p": ".3g"},
    )


def ranks_table(samples: Samples, source: str | None = None) -> Table:
    """With `source`, also that paper's ranks, where it ranks the very same algorithms."""
    rows: list[list[TableValue]] = []
    notes = [
        "z and the p values are against the best-ranked algorithm, as in the papers. It is chosen "
        "after seeing the data, so Holm's and Hochberg's p give more false alarms than their level "
        "says. Nemenyi's p allows for that choice."
    ]
    for contest in contests(samples):
        n, k = contest.means.shape
        test = statistics.friedman(contest.means)
        order = np.argsort(test.mean_ranks, kind="stable")
        gaps = test.mean_ranks[order[1:]] - test.mean_ranks[order[0]]
        z, *p_values = statistics.post_hoc(gaps, k, n)
        columns_of_tests = [z, *p_values, statistics.nemenyi_p(z, k)]
        against_best = [[None] * len(columns_of_tests), *np.transpose(columns_of_tests).tolist()]
        printed = published.published_ranks(contest.cells[0], source) if source else {}
        for a, figures in zip(order, against_best, strict=True):
            name, rank = contest.algorithms[a], float(test.mean_ranks[a])
            theirs = [printed.get(name)] if source else []
            rows.append(
                [contest.label, contest.dim, name, rank, *theirs, *figures, contest.note(a)]
            )
        notes.append(
            f"{contest.label} at D = {contest.dim}, {n} functions: "
            f"chi-squared {test.chi_squared:.2f}, p = {test.p:.3g}."
        )
    ranks = ("mean_rank", "published_rank") if source else ("mean_rank",)
    tests = ("p", "p_Holm", "p_Hochberg", "p_Nemenyi")
    formats = dict.fromkeys((*ranks, "z"), ".2f") | dict.fromkeys(tests, ".3g")
    columns = ("suite", "dim", "algorithm", *ranks, "z", *tests, "note")
    return Table("ranks", "Friedman ranks of the mean errors", columns, rows, notes, formats)

"""BBOB's reading of results: how many evaluations the runs took to reach fixed errors.

Hansen et al. 2021, "COCO: a platform for comparing continuous optimizers in a black-box setting".
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from deviz.experiments.running.job import TARGETS, RunOutcome, first_hits
from deviz.experiments.running.own_specs import OWN_SUITE
from deviz.experiments.running.plan import Cell, suite_name
from deviz.experiments.running.store import ExperimentStore
from deviz.numerics import Array
from deviz.problems.catalogue import first_instance
from deviz.reporting.tables import Table, TableValue

NO_OPTIMUM = "Targets need a known optimum, which your own functions lack."
_TABULATED = [int(np.argmax(10.0**k >= TARGETS)) for k in (1, 0, -1, -2, -3, -5, -7, -8)]


class Pool(NamedTuple):
    """One algorithm's runs on all the instances of one function, in one dimension."""

    cells: list[Cell]
    hits: Array  # (runs, targets): the evaluation that first reached each, or infinity
    nfev: Array
    outside: int  # runs whose best point lies outside the box

    @property
    def running_times(self) -> Array:
        """For each target, all the evaluations spent on it, over the runs that reached it."""
        reached = np.isfinite(self.hits)
        spent = np.where(reached, self.hits, self.nfev[:, None]).sum(axis=0)
        with np.errstate(divide="ignore"):
            return np.asarray(spent / reached.sum(axis=0))

    def shares(self, evaluations: ArrayLike) -> Array:
        """Of the pairs of a run and a target, the share that is reached by then."""
        return np.searchsorted(np.sort(self.hits, None), evaluations, side="right") / self.hits.size


Pools = dict[tuple[str, str, int], Pool]  # by algorithm, function and dimension


class Ecdf(NamedTuple):
    """One algorithm on a suite in one dimension. Each function counts alike."""

    pools: list[Pool]

    @property
    def budget(self) -> int:
        return max(cell.budget for pool in self.pools for cell in pool.cells)

    def shares(self, evaluations: ArrayLike) -> Array:
        return np.asarray(np.mean([pool.shares(evaluations) for pool in self.pools], axis=0))


def read_pools(store: ExperimentStore, cells: Iterable[Cell]) -> Pools:
    groups = defaultdict(list)
    for cell in cells:
        if suite_name(cell.function) != OWN_SUITE:
            groups[cell.algorithm, first_instance(cell.function), cell.dim].append(cell)
    pools = {}
    for key, group in groups.items():
        if runs := [run for cell in group for run in store.runs(cell).values()]:
            hits, nfev = np.array([_hits(run) for run in runs]), np.array([r.nfev for r in runs])
            pools[key] = Pool(group, hits, nfev, sum(run.outside_box for run in runs))
    return pools


def _hits(run: RunOutcome) -> Array:
    """An imported run may know when it ended more exactly than its checkpoints do."""
    hits = first_hits(run.trace[:, 0], run.trace[:, 1], TARGETS)
    return np.where(np.isfinite(hits), np.minimum(hits, run.reached or np.inf), np.inf)


def ecdfs(pools: Pools) -> dict[tuple[str, str, int], Ecdf]:
    """By algorithm, suite and dimension, on the functions that all the algorithms there share."""
    groups: dict[tuple[str, int], dict[str, dict[str, Pool]]] = defaultdict(dict)
    for (algorithm, function, dim), pool in pools.items():
        groups[suite_name(function), dim].setdefault(algorithm, {})[function] = pool
    found = {}
    for (suite, dim), group in groups.items():
        if shared := sorted(set.intersection(*map(set, group.values()))):
            for algorithm, own in group.items():
                found[algorithm, suite, dim] = Ecdf([own[function] for function in shared])
    return found


def ert_table(pools: Pools) -> Table:
    rivals = defaultdict(list)
    for key in pools:
        rivals[key[1:]].append(key)
    rows: list[list[TableValue]] = []
    bold, links = set(), {}
    lead = ("algorithm", "function", "dim", "instances", "runs", "solved")
    for keys in rivals.values():
        times = np.array([pools[key].running_times[_TABULATED] for key in keys])
        best = np.isfinite(times) & (times == times.min(axis=0)) & (len(keys) > 1)
        bold |= {(len(rows) + r, len(lead) + c) for r, c in np.argwhere(best).tolist()}
        for key, own in zip(keys, times.tolist(), strict=True):
            pool = pools[key]
            solved = int(np.isfinite(pool.hits[:, -1]).sum())
            links[len(rows)] = pool.cells[0]
            rows.append([*key, len(pool.cells), len(pool.hits), solved, *own, _caveats([pool])])
    targets = [f"{target:.0e}" for target in TARGETS[_TABULATED]]
    notes = [
        "Under each error: the evaluations that all the runs spent before reaching it, divided by "
        "the number of runs that did. It is inf if none did. Solved: the runs that reached 1e-08.",
        *_on_imports(pools),
    ]
    return Table(
        "ert", "Expected running time", (*lead, *targets, "note"), rows, notes,
        dict.fromkeys(targets, ",.0f"), bold, {(row, None): cell for row, cell in links.items()},
    )  # fmt: skip


def ecdf_table(pools: Pools) -> Table:
    found = ecdfs(pools)
    most = max((each.budget // dim for (_, _, dim), each in found.items()), default=1)
    per_dim = [10**k for k in range(1, len(str(most)))]
    rows: list[list[TableValue]] = []
    for (algorithm, suite, dim), each in found.items():
        shares = [float(each.shares(n * dim)) if n * dim <= each.budget else None for n in per_dim]
        counts = len(each.pools), sum(len(pool.hits) for pool in each.pools)
        end = float(each.shares(each.budget))
        rows.append([algorithm, suite, dim, *counts, *shares, end, _caveats(each.pools)])
    moments = [*(f"{n}*D" for n in per_dim), "end"]
    notes = [
        f"The share of {len(TARGETS)} targets, errors from 100 down to 1e-8, that a run has "
        "reached after so many evaluations. It is the mean over the functions that all the "
        "algorithms ran.",
        *_on_imports(pools),
    ]
    return Table(
        "ecdf", "Share of targets reached",
        ("algorithm", "suite", "dim", "functions", "runs", *moments, "note"), rows, notes,
        dict.fromkeys(moments, ".3f"),
        links={(row, None): each.pools[0].cells[0] for row, each in enumerate(found.values())},
    )  # fmt: skip


def _caveats(pools: list[Pool]) -> str:
    cells, outside = [c for pool in pools for c in pool.cells], sum(pool.outside for pool in pools)
    missing = sum(cell.runs for cell in cells) - sum(len(pool.hits) for pool in pools)
    notes = {
        "stand-in data": any(cell.stand_in for cell in cells),
        f"{outside} outside the box": outside,
        f"{missing} runs to go": missing > 0,
    }
    return "; ".join(note for note, applies in notes.items() if applies)


def _on_imports(pools: Pools) -> list[str]:
    note = (
        "An imported run reaches a target at the first evaluation that its file records below it."
    )
    return [note] * any(cell.imported for pool in pools.values() for cell in pool.cells)

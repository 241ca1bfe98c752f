"""What the plots of targets reached and of expected running time need."""

from dataclasses import dataclass, field

import numpy as np

from deviz.experiments.reports import targets
from deviz.experiments.reports.report import Report
from deviz.experiments.running.plan import Cell
from deviz.experiments.running.store import ExperimentStore
from deviz.numerics import Array
from deviz.problems.catalogue import first_instance

_CURVE_POINTS = 400


@dataclass
class TargetFigures:
    """By algorithm. The shares are of a whole suite, and the times of one function."""

    pooled: str  # the times' title, if they are of several instances
    functions: int = 0
    shares: dict[str, tuple[Array, Array]] = field(default_factory=dict)  # with their evaluations
    shares_outside: set[str] = field(default_factory=set)
    times: dict[str, Array] = field(default_factory=dict)  # one for each target
    times_outside: set[str] = field(default_factory=set)


def target_figures(report: Report, suite_cells: list[Cell], chosen: Cell) -> TargetFigures:
    with ExperimentStore.open(report.folder) as store:
        pools = targets.read_pools(store, suite_cells)
    pooled = first_instance(chosen.function)
    ids = {cell.function for cell in suite_cells if first_instance(cell.function) == pooled}
    figures = TargetFigures(f"{pooled} at D = {chosen.dim}, {len(ids)} instances" * (len(ids) > 1))
    for (algorithm, _, _), ecdf in targets.ecdfs(pools).items():
        evaluations = np.geomspace(1, ecdf.budget, _CURVE_POINTS)
        figures.functions = len(ecdf.pools)
        figures.shares[algorithm] = evaluations, ecdf.shares(evaluations)
        if any(pool.outside for pool in ecdf.pools):
            figures.shares_outside.add(algorithm)
    for (algorithm, function, _), pool in pools.items():
        if function == pooled:
            figures.times[algorithm] = pool.running_times
            if pool.outside:
                figures.times_outside.add(algorithm)
    return figures

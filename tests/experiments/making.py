from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from deviz.experiments.running.job import RunOutcome, job_of
from deviz.experiments.running.plan import Cell, Plan, protocol_of
from deviz.experiments.running.request import ExperimentRequest
from deviz.experiments.running.store import ExperimentStore
from deviz.support.worker_pool import WorkerPool

RULE = """import numpy as np
import deviz

def sample(g):
    n = len(g.x)
    F = np.full(n, 0.6)
    return F, g.rng.random(n)

mine = deviz.variant("l-shade", "Mine", sample=sample)
"""


@contextmanager
def in_threads(count):
    """In place of worker processes, which take seconds to start."""
    with ThreadPoolExecutor(count) as threads:
        yield WorkerPool(threads, count)


def perform(planned):
    return job_of(planned)(lambda: None)


def run_here(folder, **request):
    with ExperimentStore.prepare(folder, ExperimentRequest(**request).plan()[0]) as store:
        for job in store.pending():
            store.add(job, perform(job))
    return folder


def invented(folder, errors, outside=(), paper=None):
    """An experiment with the given final errors, by algorithm, function and dimension."""
    cells = {
        Cell(*key, protocol_of(key[1]).budget(key[2]), len(values), False): values
        for key, values in errors.items()
    }
    plan = Plan(tuple(cells), 1, paper)
    with ExperimentStore.prepare(folder, plan) as store:
        store._db.execute("PRAGMA synchronous = OFF")
        for job in plan.jobs():
            error, left = cells[job.cell][job.run - 1], job.cell.key in outside
            trace = np.column_stack(
                [np.linspace(1, job.cell.budget, 100), np.linspace(error + 9, error, 100)]
            )
            store.add(
                job,
                RunOutcome(
                    error, job.cell.budget, None, left, None, None, np.zeros(job.cell.dim), trace
                ),
            )
    return folder

"""Making an experiment's runs, and storing each as it ends."""

from collections.abc import Callable, Iterator, Sequence

from deviz.experiments.running.job import RunFailure, RunOutcome, job_of
from deviz.experiments.running.plan import Cell, PlannedRun
from deviz.experiments.running.store import ExperimentStore
from deviz.runs.batch import Batch, Job, WorkersLost
from deviz.support.worker_pool import WorkerPool


def run_planned(
    store: ExperimentStore,
    pending: Sequence[PlannedRun],
    pool: WorkerPool,
    on_stored: Callable[[PlannedRun, RunOutcome | RunFailure], None],
    poll: Callable[[bool], None],
    pausing: Callable[[], bool] = lambda: False,
) -> None:
    """`poll` is told whether a cluster lacks workers, and may raise to cancel.

    Once `pausing` says so, the runs under way are finished and no more are begun. A `RunFailure`
    ends the rest of its cell likewise.
    """
    stopped: set[Cell] = set()

    def jobs() -> Iterator[tuple[PlannedRun, Job[RunOutcome | RunFailure]]]:
        for planned in pending:
            if pausing():
                return
            if planned.cell not in stopped:
                yield planned, job_of(planned)

    def keep(planned: PlannedRun, end: RunOutcome | RunFailure) -> None:
        store.add(planned, end)
        if isinstance(end, RunFailure):
            stopped.add(planned.cell)
        on_stored(planned, end)

    try:
        Batch(jobs(), keep).run_on(pool, lambda: poll(pool.lacks_workers()))
    except WorkersLost as error:
        raise OSError(f"{str(error).rstrip('.')}; the runs stored so far are kept.") from None

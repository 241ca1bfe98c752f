"""One of an experiment's runs again, with a recording."""

from pathlib import Path

from deviz.experiments.running.job import error_of, setup_of
from deviz.experiments.running.plan import Job
from deviz.experiments.running.store import ExperimentStore
from deviz.gui.model.tasks import Task
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording


def repeat(folder: Path, job: Job, task: Task) -> tuple[Recording, str]:
    """Also a warning, if it does not end as it did. This runs the job's own code."""
    with ExperimentStore.open(folder) as store:
        stored = store.runs(job.cell)[job.run]
    setup = setup_of(job)
    recorder = Recorder(setup, until=stored.nfev)

    def watch() -> bool:
        task.progress(recorder.recording.nfev(recorder.recording.last), stored.nfev)
        return False

    result = recorder.run(watch).result()
    error = error_of(setup.problem, result.fun)
    if error == stored.error and result.x.tolist() == stored.x.tolist():
        return recorder.recording, ""
    return recorder.recording, (
        f"The stored run ended at the error {stored.error:.6g}, and this one does not: "
        "it was made by another release or on another kind of processor"
        + ", or your code draws random numbers of its own" * bool(job.code)
        + "."
    )

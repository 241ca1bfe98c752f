"""One of an experiment's runs again, with a recording."""

from pathlib import Path

from deviz.experiments.running.plan import PlannedRun
from deviz.experiments.running.store import ExperimentStore
from deviz.gui.model.tasks import Task
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording


def repeat(folder: Path, job: PlannedRun, task: Task) -> tuple[Recording, str]:
    """Record the run, and give a warning if it ends otherwise than stored. This runs its code."""
    with ExperimentStore.open(folder) as store:
        stored = store.runs(job.cell)[job.run]
    setup = job.spec.setup(afresh=True)
    recorder = Recorder(setup, until=stored.nfev)

    def watch() -> bool:
        task.progress(recorder.recording.nfev(recorder.recording.last), stored.nfev)
        return False

    result = recorder.run(watch).result()
    error = setup.problem.error_of(recorder.recording.series("best")[-1])
    if error == stored.error and result.x.tolist() == stored.x.tolist():
        return recorder.recording, ""
    return recorder.recording, (
        f"The stored run ended at the error {stored.error:.6g}, and this one does not: "
        "it was made by another release or on another kind of processor"
        + ", or your code draws random numbers of its own" * bool(job.spec.code)
        + "."
    )

"""Keeps each shown run's scene at the cursor, off the GUI thread."""

import time
from functools import partial

from deviz.gui.model.latest_job import LatestJob
from deviz.gui.model.messages import Messages
from deviz.gui.model.run_list import Run
from deviz.gui.model.scenes import Scene, SceneBuilder, SceneRequest
from deviz.gui.model.tasks import JobQueue

_WAIT_SECONDS = 0.014  # the longest that a frame waits for its scenes


class SceneQueue:
    def __init__(self, queue: JobQueue, messages: Messages) -> None:
        self._queue, self._messages = queue, messages
        self._work: dict[Run, tuple[SceneBuilder, LatestJob[Scene]]] = {}

    def update(self, wanted: dict[Run, SceneRequest]) -> None:
        """Ask for these scenes, and take what is ready. The cursors in between are skipped."""
        for run in self._work.keys() - wanted:
            del self._work[run]
            run.scene = None
        started = [self._work[run][1] for run in wanted if self._ask(run, wanted[run])]
        # Replay needs the GIL after every kernel, and would hardly get it while plots are painted.
        deadline = time.perf_counter() + _WAIT_SECONDS
        for job in started:
            job.collect(deadline - time.perf_counter())
        for _, job in self._work.values():
            job.collect()

    def _ask(self, run: Run, request: SceneRequest) -> bool:
        if run not in self._work or self._work[run][0].recordings != (run.recording, run.ghost):
            job = LatestJob(self._queue, partial(setattr, run, "scene"), self._messages.report)
            self._work[run] = SceneBuilder(run.recording, run.ghost), job
        builder, job = self._work[run]
        return job.want(request, lambda _: builder.scene(request), patient=True)

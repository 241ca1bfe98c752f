"""Keeps each shown run's scene at the cursor, off the GUI thread."""

from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial

from deviz.gui.model.messages import Messages
from deviz.gui.model.run_list import Run
from deviz.gui.model.scenes import Scene, SceneBuilder, SceneRequest
from deviz.gui.model.tasks import JobQueue

_WAIT_SECONDS = 0.014  # the longest that a frame waits for its scenes


@dataclass
class _Work:
    builder: SceneBuilder
    asked: SceneRequest | None = None
    coming: Future[Scene] | None = None


class SceneQueue:
    def __init__(self, queue: JobQueue, messages: Messages) -> None:
        self._queue, self._messages = queue, messages
        self._work: dict[Run, _Work] = {}

    def update(self, wanted: dict[Run, SceneRequest]) -> None:
        """Ask for these scenes, and take what is ready. The cursors in between are skipped."""
        for run in self._work.keys() - wanted:
            del self._work[run]
            run.scene = None
        asked = []
        for run, request in wanted.items():
            work = self._work.get(run)
            if work is None or work.builder.recordings != (run.recording, run.ghost):
                work = self._work[run] = _Work(SceneBuilder(run.recording, run.ghost))
            self._take(run, work)
            if not work.coming and request != work.asked:
                work.asked = request
                work.coming = self._queue.submit(partial(work.builder.scene, request))
                asked.append(work.coming)
        # Replay needs the GIL after every kernel, and would hardly get it while plots are painted.
        wait(asked, _WAIT_SECONDS)
        for run, work in self._work.items():
            self._take(run, work)

    def _take(self, run: Run, work: _Work) -> None:
        if work.coming and work.coming.done():
            coming, work.coming = work.coming, None
            if error := coming.exception():
                self._messages.report(error)
            else:
                run.scene = coming.result()

"""Each run's payoff over time and its findings, worked out when a view first asks for them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from deviz.analysis.diagnosis.findings import Finding, findings
from deviz.analysis.diagnosis.payoff import obstacle
from deviz.analysis.diagnosis.payoff_history import PayoffHistory, payoff_history
from deviz.gui.model.tasks import Task, Tasks
from deviz.recording.recording import Recording


@dataclass
class _Work:
    may_evaluate: bool  # a user's own Python is called only with their leave
    history_task: Task | None = None
    findings_task: Task | None = None
    history: PayoffHistory | None = None
    findings: list[Finding] | None = None


class Analyses:
    def __init__(self, tasks: Tasks, is_paused: Callable[[], bool]) -> None:
        self._tasks, self._is_paused = tasks, is_paused
        self._work: dict[Recording, _Work] = {}

    def may_evaluate(self, recording: Recording) -> bool:
        return self._of(recording).may_evaluate

    def allow(self, recording: Recording) -> None:
        self._of(recording).may_evaluate = True

    def history(self, recording: Recording) -> PayoffHistory | None:
        """None until it is there. Asking starts the work, where that needs no leave."""
        work = self._of(recording)
        if work.may_evaluate and not (work.history_task or self._is_paused()):
            self.start_history(recording)
        return work.history

    def start_history(self, recording: Recording) -> None:
        work = self._of(recording)

        def take(history: PayoffHistory) -> None:
            work.history, work.findings_task = history, None

        if recording.ended and not obstacle(recording):
            work.history_task = self._tasks.start(
                f"Mapping the payoff of {recording.label}",
                lambda task: payoff_history(recording, task.progress),
                take,
            )

    def awaits_user(self, recording: Recording) -> bool:
        """Whether the history could be had, but was cancelled, has failed or needs leave."""
        work = self._of(recording)
        idle = work.history_task.is_over if work.history_task else not work.may_evaluate
        return idle and recording.ended and work.history is None and not obstacle(recording)

    def findings(self, recording: Recording) -> list[Finding] | None:
        """None until they are there. They are made again once the history is."""
        work, history = self._of(recording), self.history(recording)
        mapping = work.history_task and not work.history_task.is_over
        if recording.ended and not (mapping or work.findings_task or self._is_paused()):
            work.findings_task = self._tasks.start(
                "",
                lambda task: findings(recording, history, partial(task.progress, 0, 1)),
                partial(setattr, work, "findings"),
            )
        return work.findings

    def keep_only(self, recordings: list[Recording]) -> None:
        for recording in self._work.keys() - recordings:
            work = self._work.pop(recording)
            for task in filter(None, (work.history_task, work.findings_task)):
                task.cancel()

    def _of(self, recording: Recording) -> _Work:
        if recording not in self._work:
            self._work[recording] = _Work(not recording.setup.problem.calls_python)
        return self._work[recording]

"""Doing many runs in other processes, where that is worth their start."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from deviz.engine.recipe import Recipe
from deviz.experiments.running.runner import local_workers, usable_cores

Progress = Callable[[int, int], None]  # runs done and runs in all; it may raise, to cancel
End = TypeVar("End")

_POLL_SECONDS = 0.05
_WORTH_WORKERS = 1e8  # about as long as processes take to start


def workers_worth(work: float, recipes: Iterable[Recipe]) -> int:
    """`work` is the sum over all runs of evaluations × (D + 20)."""
    effort = max(part.effort for recipe in recipes for part in recipe.parts.values())
    return usable_cores() if work * effort > _WORTH_WORKERS else 1


def in_workers(
    run: Callable[..., End], jobs: Sequence[tuple[Any, ...]], workers: int, progress: Progress
) -> list[End]:
    """Each job holds the arguments of one call."""
    futures: list[Future[End]] = []
    running: set[Future[End]] = set()
    workers = min(workers, len(jobs))
    try:
        with local_workers(workers) as pool:
            while running or len(futures) < len(jobs):
                for job in jobs[len(futures) : len(futures) + 3 * workers - len(running)]:
                    futures.append(pool.submit(run, *job))
                    running.add(futures[-1])
                done, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                for future in done:
                    future.result()  # so that a failure ends it at once
                progress(len(futures) - len(running), len(jobs))
    except BrokenProcessPool:
        raise OSError("A worker process died, so there is no result.") from None
    return [future.result() for future in futures]

"""Loading or compiling kernels before a run asks for them."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from deviz.algorithms import ALGORITHMS
from deviz.engine.loop import Loop
from deviz.gui.app.every_kernel import fill_cache
from deviz.numerics import kernel_cache
from deviz.problems.catalogue import FIRST_FUNCTION, FIRST_SEED, problem
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

if TYPE_CHECKING:  # the other process should not load Qt
    from deviz.gui.model.tasks import JobQueue

_NICENESS = 5


def warm_up(queue: "JobQueue", setup: Setup) -> None:
    """Have this process ready for the run that the form describes."""
    brief = Recorder(replace(setup, budget=min(setup.budget, 3 * setup.size)))
    queue.submit(lambda: brief.run(lambda: queue.cancelled))


@contextmanager
def filling_cache() -> Iterator[None]:
    """Meanwhile, compile whatever kernels the cache lacks.

    That has a process of its own, because the compiler holds the GIL and cannot be interrupted.
    """
    if kernel_cache.is_filled() or not kernel_cache.is_writable():
        yield
        return
    process = multiprocessing.get_context("spawn").Process(target=_fill_quietly, daemon=True)
    process.start()
    try:
        yield
    finally:
        process.kill()
        process.join()


def _fill_quietly() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the window answers Ctrl-C
    gc.disable()  # the compiler makes many objects, and the user is waiting
    _compile_a_generation()
    gc.enable()
    if nice := getattr(os, "nice", None):
        nice(_NICENESS)
    parent = multiprocessing.parent_process()
    assert parent
    fill_cache(parent.is_alive)


def _compile_a_generation() -> None:
    """Half of the first run's kernels. The window begins with the other half, for generation 0."""
    setup = Setup.checked(problem(FIRST_FUNCTION), ALGORITHMS["jso"], seed=FIRST_SEED)
    Loop(setup.recipe, setup.blank_state(), lambda _points, _n, out: out.fill(0.0)).step()

"""Loading or compiling kernels before a run asks for them."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.process import BaseProcess
from typing import TYPE_CHECKING

import numpy as np

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.numerics import kernel_cache
from deviz.numerics.raster import draw_grid
from deviz.problems.catalogue import FUNCTIONS, problem
from deviz.problems.formula.building import from_formula
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

if TYPE_CHECKING:  # the other process should not load Qt
    from deviz.gui.model.tasks import JobQueue

FILLED = "filled"  # an empty file beside the kernels, once all of them are there
_NICENESS = 5


def warm_up(queue: "JobQueue", setup: Setup) -> None:
    """Have this process ready for the run that the form describes."""
    brief = Recorder(replace(setup, budget=min(setup.budget, 3 * setup.size)))
    queue.submit(lambda: brief.run(lambda: queue.cancelled))


class CacheFiller:
    """Compiles all other kernels into the cache, once per build.

    It has a process of its own, because the compiler holds the GIL and cannot be interrupted.
    """

    def __init__(self) -> None:
        self._process: BaseProcess | None = None
        self._stopped = False

    def start(self) -> None:
        if (kernel_cache.folder() / FILLED).exists() or not kernel_cache.is_writable():
            return
        process = multiprocessing.get_context("spawn").Process(target=_fill_quietly, daemon=True)
        if not self._stopped:
            process.start()
            self._process = process

    def stop(self) -> None:
        self._stopped = True
        if self._process:
            self._process.kill()
            self._process.join()


def fill_cache(is_wanted: Callable[[], bool] = lambda: True) -> None:
    for setup in _setups():
        if not is_wanted():
            return
        Recorder(setup).run()
    draw_grid(
        np.zeros((2, 2, 3)), np.zeros((2, 2, 3)), np.zeros((1, 1, 4), np.uint8), np.ones((1, 1))
    )
    with suppress(OSError):
        (kernel_cache.folder() / FILLED).touch()


def _fill_quietly() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the window answers Ctrl-C
    if nice := getattr(os, "nice", None):
        nice(_NICENESS)
    parent = multiprocessing.parent_process()
    assert parent
    fill_cache(parent.is_alive)


def _setups() -> Iterator[Setup]:
    """Every algorithm, for long enough to stagnate and restart; then every kind of function."""
    for recipe in ALGORITHMS.values():
        yield Setup.checked(problem("rastrigin", 2), recipe, seed=1)
    small = find_algorithm("de", {"pop_size": 8})
    yield Setup.checked(from_formula("x1", [(0, 1)], constraints=["x1 >= 0.5"]), small, 16, seed=1)
    for function in FUNCTIONS:
        with suppress(ValueError):  # damaged data are reported when they are asked for
            yield Setup.checked(problem(function), small, 16, seed=1)

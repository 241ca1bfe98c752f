"""Calling each kernel as the window would, so that it is compiled. This does not load Qt.

The calls follow from the registries of algorithms and functions. A test finds any that is missed.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.specs import with_python
from deviz.engine.plugin import Rule
from deviz.engine.recipe import Recipe
from deviz.numerics import kernel_cache
from deviz.numerics.competition_loop import competition_loop
from deviz.numerics.raster import draw_grid
from deviz.problems.catalogue import FUNCTIONS, problem
from deviz.problems.formula.building import from_formula
from deviz.problems.problem import Problem
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup


def fill_cache(is_wanted: Callable[[], bool] = lambda: True) -> None:
    for call in _calls():
        if not is_wanted():
            return
        call()
    kernel_cache.mark_filled()


def _calls() -> Iterator[Callable[[], object]]:
    plane = problem("rastrigin", 2)
    for recipe in _recipes():  # for long enough to stagnate and restart
        yield Recorder(Setup.checked(plane, recipe, seed=1)).run
    small = find_algorithm("de", {"pop_size": 8})
    for each in _problems():
        yield Recorder(Setup.checked(each, small, 16, seed=1)).run
    corners, image = np.zeros((2, 2, 3)), np.zeros((1, 1, 4), np.uint8)
    yield partial(draw_grid, corners, corners, image, np.ones((1, 1)))
    yield partial(competition_loop, 1.0)


def _recipes() -> Iterator[Recipe]:
    """Every algorithm; each kind of part with each choice that it offers; and a part in NumPy."""
    yield from ALGORITHMS.values()
    chosen: dict[object, Recipe] = {}
    for recipe in ALGORITHMS.values():
        for part in recipe.parts.values():
            for name, setting in part.settings().items():
                for value in (True, False) if setting.kind is bool else setting.choices:
                    if (key := (type(part), name, value)) not in chosen:
                        with suppress(ValueError):  # this algorithm has no use for it
                            chosen[key] = recipe.configured({name: value})
    yield from chosen.values()
    rule = Rule({"weights": lambda g: g.rng.random(len(g.f))}, (), {})
    yield with_python(ALGORITHMS["shade"], "Random weights", rule)


def _problems() -> Iterator[Problem]:
    yield from_formula("x1", [(0, 1)], constraints=["x1 >= 0.5"])
    for function in FUNCTIONS:
        with suppress(ValueError):  # damaged data are reported when they are asked for
            yield problem(function)

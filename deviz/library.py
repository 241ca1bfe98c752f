"""The functions that programs call."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.specs import with_python
from deviz.engine.loop import signals_of
from deviz.engine.plugin import PLUGS
from deviz.engine.recipe import Recipe
from deviz.numerics import Array
from deviz.problems.custom import doubting_bounds, from_callable, limited_by
from deviz.problems.problem import Problem, checked_bounds
from deviz.problems.watched import watched
from deviz.recording.measures import HISTOGRAMS, MEASURES
from deviz.recording.recorder import Recorder
from deviz.runs.result import Result
from deviz.runs.setup import Setup
from deviz.support import names
from deviz.support.files import check_writable
from deviz.support.names import brief

_MAX_SIGNALS = 20
_MAX_COMPARED = 6


def minimize(
    fun: Problem | Callable[[Array], Any],
    bounds: ArrayLike | None = None,
    algorithm: str | Recipe = "jso",
    *,
    max_evals: int | None = None,
    seed: int | None = None,
    options: Mapping[str, object] | None = None,
    vectorized: bool = False,
    callback: Callable[[Result], object] | None = None,
    constraints: Sequence[Callable[[Array], Any]] = (),
) -> Result:
    """Minimise a built-in problem, or a function within `bounds`, using the whole budget.

    `fun` takes a (D,) array, or with `vectorized` an (n, D) array. `bounds` holds a (low, high)
    pair per variable, or is a `scipy.optimize.Bounds`. `max_evals` defaults to the suite's budget,
    or 10,000 D. `options` changes the algorithm's settings. `callback` gets the result so far
    after each generation, and stops the run by returning a true value or raising StopIteration.
    `constraints` are functions g, called like `fun`, all of whose numbers must be at most 0.

    A value that is NaN, infinite or masked ranks last. Bad arguments raise ValueError. Any
    exception that ends the run, KeyboardInterrupt included, carries the result so far as its
    attribute `deviz_result`.
    """
    if callback is not None and not callable(callback):
        raise ValueError(f"The callback must be a function, not {brief(callback)}.")
    problem = _as_problem(fun, bounds, constraints, vectorized, from_callable)
    return Setup.checked(problem, find_algorithm(algorithm, options), max_evals, seed).run(callback)


def variant(
    algorithm: str | Recipe,
    name: str,
    *,
    signals: Sequence[str] = (),
    **parts: Callable[[Any], Any],
) -> Recipe:
    """An algorithm for `minimize` and `show`, with some of its parts written in NumPy.

    The parts are limits, mutation, crossover, repair, perturbation and weights. `signals` names
    the numbers that they keep between generations, which the window also plots.
    """
    recipe = find_algorithm(algorithm)
    functions = {names.match(role, PLUGS, "part"): function for role, function in parts.items()}
    if not functions:
        raise ValueError(f"Give at least one part, as a function: {', '.join(PLUGS)}.")
    for role, function in functions.items():
        if not callable(function):
            raise ValueError(f"The {role} must be a function, not {brief(function)}.")
    signals = [signals] if isinstance(signals, str) else signals
    if not isinstance(signals, list | tuple) or len(signals) > _MAX_SIGNALS:
        raise ValueError(f"The signals must be a list of up to {_MAX_SIGNALS} names.")
    # The views know some signals by name, and a branch may bring in any algorithm's.
    taken = {each.name for other in ALGORITHMS.values() for each in signals_of(other, 2)}
    taken |= {*MEASURES, *HISTOGRAMS, "error", "stagnation"}
    for signal in signals:
        if not (isinstance(signal, str) and signal.isidentifier()) or signal in taken:
            raise ValueError(f"A signal needs a new name of one word; {brief(signal)} will not do.")
    return with_python(recipe, name, functions, signals)


def show(
    fun: Problem | Callable[[Array], Any],
    bounds: ArrayLike | None = None,
    algorithm: str | Recipe | Sequence[str | Recipe] = "jso",
    *,
    max_evals: int | None = None,
    seed: int | None = None,
    options: Mapping[str, object] | None = None,
    vectorized: bool = False,
    constraints: Sequence[Callable[[Array], Any]] = (),
    screenshot: str | os.PathLike[str] | None = None,
) -> None:
    """Open the window on the run that `minimize` would make, and return when it is closed.

    A list of up to six algorithms is compared on one seed. With `screenshot`, the window plays to
    the end, is saved there as a PNG, and closes.
    """
    from deviz.gui.app.launch import launch

    problem = _as_problem(fun, bounds, constraints, vectorized, watched)
    algorithms: list[Any] = list(algorithm) if isinstance(algorithm, list | tuple) else [algorithm]
    if not 1 <= len(algorithms) <= _MAX_COMPARED:
        raise ValueError(f"Give 1 to {_MAX_COMPARED} algorithms, not {len(algorithms)}.")
    recorders = []
    for each in algorithms:
        setup = Setup.checked(problem, find_algorithm(each, options), max_evals, seed)
        recorders.append(Recorder(setup))
        seed = setup.seed
    path = None if screenshot is None else Path(screenshot)
    if path:
        check_writable(path)
    if launch(lambda window: window.model.begin(*recorders), path):
        raise ValueError("The run failed, so there is no screenshot.")


def _as_problem(
    fun: object, bounds: ArrayLike | None, constraints: object, vectorized: bool,
    wrap: Callable[..., Problem],
) -> Problem:  # fmt: skip
    problem = doubting_bounds(_boxed(fun, bounds, vectorized, wrap), bounds)
    return limited_by(problem, constraints, vectorized, wrap)


def _boxed(
    fun: object, bounds: ArrayLike | None, vectorized: bool, wrap: Callable[..., Problem]
) -> Problem:
    if isinstance(fun, Problem):
        if bounds is None:
            return fun
        box = checked_bounds(bounds)
        if len(box) != fun.dim:
            raise ValueError(f"The bounds give {len(box)} variables, but {fun.id} has {fun.dim}.")
        own_box = bool((box == fun.bounds).all())  # in any other, the optimum is unknown
        return fun if own_box else replace(fun, bounds=box, optimum=None, solutions=None)
    if not callable(fun):
        raise ValueError(f"Expected a function or a deviz.problem(...), not {brief(fun)}.")
    if bounds is None:
        raise ValueError("A function needs bounds: one (low, high) pair per variable.")
    return wrap(fun, bounds, vectorized)

"""`deviz.minimize`, and `deviz.show`, which plays the same run in the window."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.algorithms import find_algorithm
from deviz.algorithms.constraint_rules import with_constraint_rule
from deviz.engine.recipe import Recipe
from deviz.library.saved_run import SavedRun, saved_run_of
from deviz.problems.objective import Objective
from deviz.problems.problem import Problem
from deviz.problems.scipy_constraints import EQUALITY_TOLERANCE
from deviz.problems.workers import Map, workers_of
from deviz.recording.recorder import Recorder
from deviz.runs.ending import result_so_far
from deviz.runs.result import Result
from deviz.runs.setup import Callback, Setup, doubt_first_population
from deviz.support.files import check_writable
from deviz.support.folders import keeping_start_folder
from deviz.support.names import brief

_MAX_COMPARED = 6

Seed = int | np.random.Generator | np.random.RandomState | None


def minimize(
    fun: Problem | Callable[..., Any],
    bounds: ArrayLike | None = None,
    algorithm: str | Recipe = "jso",
    *,
    args: object = (),
    max_evals: int | str | None = None,
    seed: Seed = None,
    options: Mapping[str, object] | None = None,
    x0: ArrayLike | None = None,
    target: float | None = None,
    integrality: ArrayLike | None = None,
    constraints: object = (),
    constraint_rule: str | None = None,
    equality_tolerance: float = EQUALITY_TOLERANCE,
    vectorized: bool = False,
    workers: int | Map = 1,
    callback: Callback | None = None,
    record: bool = False,
) -> Result:
    """Minimise a function within `bounds`, or a built-in `problem`, and return a `Result`.

    fun: is called as fun(x, *args), with x of shape (D,). NaN, infinite or masked ranks last.
    bounds: a (low, high) pair per variable, or a scipy.optimize.Bounds.
    algorithm: a name from `deviz list algorithms`, such as "l-shade", or a `variant`.
    max_evals: the budget, by default the suite's or 10,000 D. Schedules are spread over it, and
        all of it is used unless `target` or `callback` ends the run.
    seed: a whole number, or a NumPy Generator to draw one from. The result reports it.
    options: changes to the algorithm's settings, such as {"pop_size": 60}.
    x0: a point, which becomes the first member, or a whole first population of shape (n, D).
    target: the run ends with the generation that finds this value or a lower one.
    integrality: True for each variable that takes whole numbers only.
    constraints: SciPy's LinearConstraint, NonlinearConstraint or Bounds, or functions g that are
        called like `fun`, but without `args`, for g(x) <= 0. Give one, or a list.
    constraint_rule: "deb", the default, which alone never calls `fun` at an infeasible point;
        "penalty(weight=1)"; or "epsilon". The result is the best feasible point under any of them.
    equality_tolerance: a constraint with lb == ub is met within this distance.
    vectorized: `fun` gets an (n, D) array, with a point in each row, and returns n values.
    workers: the processes that call `fun`, -1 for every core, or a function like `map`. The result
        is the same as without, unless `fun` keeps state or draws random numbers: each process has
        its own copy. A lambda will do, and the script needs no `__main__` guard.
    callback: gets the result so far after each generation, with `population`, best first, and
        `population_energies`. It stops the run by returning True or raising StopIteration.
    record: return a `SavedRun`, which also has the run's history, `save` and `plot`.

    Bad arguments raise ValueError. Any exception that ends the run, KeyboardInterrupt included,
    carries the result so far as its attribute `deviz_result`.

    >>> def distance(x, centre):
    ...     return ((x - centre) ** 2).sum()
    >>> result = deviz.minimize(
    ...     distance, [(-5, 5)] * 2, args=(1.3,), integrality=[True, False], max_evals=3000, seed=1
    ... )
    >>> result.x.round(4), round(result.fun, 4)
    (array([1. , 1.3]), 0.09)
    """
    if callback is not None and not callable(callback):
        raise ValueError(f"The callback must be a function, not {brief(callback)}.")
    objective = Objective(
        fun, bounds, args, vectorized, constraints, equality_tolerance, integrality
    )
    recipe = with_constraint_rule(find_algorithm(algorithm, options), constraint_rule)
    with keeping_start_folder(), workers_of(workers, objective.function) as spread:
        setup = Setup.checked(
            objective.plain(spread), recipe, max_evals, seed, x0=x0, target=target
        )
        doubt_first_population(setup)
        return _recorded(setup, callback, objective) if record else setup.run(callback)


def _recorded(setup: Setup, callback: Callback | None, objective: Objective) -> SavedRun:
    recorder = Recorder(setup, callback=callback)

    def finished() -> SavedRun:
        """The run in a form that outlives the workers, and may be shown in the window."""
        problem = objective.for_window(setup.problem.doubts)
        recorder.recording.setup = replace(setup, problem=problem)
        return saved_run_of(recorder.recording)

    try:
        recorder.run()
    except BaseException as error:
        if result_so_far(error):
            vars(error)["deviz_result"] = finished()
        raise
    return finished()


def show(
    fun: SavedRun | Problem | Callable[..., Any],
    bounds: ArrayLike | None = None,
    algorithm: str | Recipe | Sequence[str | Recipe] = "jso",
    *,
    args: object = (),
    max_evals: int | str | None = None,
    seed: Seed = None,
    options: Mapping[str, object] | None = None,
    x0: ArrayLike | None = None,
    target: float | None = None,
    integrality: ArrayLike | None = None,
    constraints: object = (),
    constraint_rule: str | None = None,
    equality_tolerance: float = EQUALITY_TOLERANCE,
    vectorized: bool = False,
    screenshot: str | os.PathLike[str] | None = None,
) -> None:
    """Open the window on a `SavedRun`, or on the run that `minimize` would make.

    It returns when the window is closed, and raises OSError if there is no display. The arguments
    are `minimize`'s, but `algorithm` may be a list of up to six, which are compared on one seed.
    With a path as `screenshot`, the window plays to the end, is saved there as a PNG, and closes.

    >>> rastrigin = deviz.problem("rastrigin", 2)
    >>> deviz.show(rastrigin, algorithm=["jso", "de"], max_evals=500, screenshot="both.png")
    >>> run = deviz.minimize(rastrigin, max_evals=500, record=True)
    >>> deviz.show(run, screenshot="run.png")
    """
    from deviz.gui.app.launch import launch

    path = None if screenshot is None else Path(screenshot)
    if path:
        check_writable(path)
    start: list[Any] = []
    if isinstance(fun, SavedRun):
        unset = (bounds, max_evals, seed, options, x0, target, integrality, constraint_rule)
        if algorithm != "jso" or args or constraints or any(each is not None for each in unset):
            raise ValueError("A saved run is shown as it was made, so it takes only a screenshot.")
        start.append(fun._recording)
    elif isinstance(fun, Result):
        raise ValueError("This result has no history to show; make it with record=True.")
    else:
        problem = Objective(
            fun, bounds, args, vectorized, constraints, equality_tolerance, integrality
        ).for_window()
        several: Any = algorithm if isinstance(algorithm, list | tuple) else [algorithm]
        if not 1 <= len(several) <= _MAX_COMPARED:
            raise ValueError(f"Give 1 to {_MAX_COMPARED} algorithms, not {len(several)}.")
        for each in several:
            recipe = with_constraint_rule(find_algorithm(each, options), constraint_rule)
            setup = Setup.checked(problem, recipe, max_evals, seed, x0=x0, target=target)
            doubt_first_population(setup)
            start.append(Recorder(setup))
            seed = setup.seed

    def begin(window: Any) -> None:
        window.model.begin(*start)
        if isinstance(fun, SavedRun) and fun.nfev < start[0].setup.budget:  # it may be a sliver
            window.model.view.show_span((0, fun.nfev))

    with keeping_start_folder():
        if launch(begin, path and path.absolute()):
            raise ValueError("The run failed, so there is no screenshot.")

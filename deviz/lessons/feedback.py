"""What a student is told about an attempt at a task. Their Python runs in a process of its own."""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from deviz.algorithms.python_files import variant_to_run
from deviz.engine.recipe import Recipe
from deviz.lessons.attempts import GARBLED, try_exercise
from deviz.lessons.exercises import Exercise
from deviz.lessons.goals import Goal, try_goal
from deviz.lessons.reading import read_lesson
from deviz.runs.specs import AlgorithmSpec
from deviz.support.limited_process import Halted, LimitedProcess, ProcessLimits
from deviz.support.stopping import Progress
from deviz.support.worker_pool import usable_cores

GOAL_LIMITS = ProcessLimits(seconds=60, gigabytes=1)
FAILED = "Failed"
_ORDINARY_WORK = 3e8  # evaluations × (D + 20), which take jSO a few seconds


class Feedback(NamedTuple):
    met: bool
    headline: str
    details: str = ""
    line: int | None = None  # of an exercise's text, if that raised an error
    printed: str = ""  # by an exercise, in the case that fails
    is_halted: bool = False  # the attempt did not come to its end


def goal_feedback(goal: Goal, recipe: Recipe, progress: Progress) -> Feedback:
    """Judge the student's own attempt, on all cores."""
    if not (algorithm := AlgorithmSpec.of(recipe)).source:
        return _judged_here(goal, recipe, progress)
    with LimitedProcess() as process:
        return feedback_in(process, goal, algorithm, progress, workers=None)


def feedback_in(
    process: LimitedProcess, goal: Goal, algorithm: AlgorithmSpec, progress: Progress,
    workers: int | None = 1,
) -> Feedback:  # fmt: skip
    """Judge an attempt in `process`. This runs its Python, so the user must have asked for that."""
    limits = _limits(goal)._replace(processes=workers or usable_cores())
    try:
        answer = process.call(_judge, (*goal.place, algorithm, workers), limits, progress)
    except Halted as halted:
        return Feedback(False, FAILED, str(halted), is_halted=True)
    match answer:
        case [bool(met), str(headline), str(details), *_]:
            return Feedback(met, headline, details)
    return Feedback(False, FAILED, GARBLED, is_halted=True)


def exercise_feedback(exercise: Exercise, source: str) -> Feedback:
    """Try the worked cases. This runs `source`, so the user must have asked for that."""
    attempt = try_exercise(exercise, source)
    if attempt.met:
        return Feedback(True, f"All {attempt.total} cases pass")
    headline = f"Not yet: {attempt.passed} of {attempt.total} cases pass"
    return Feedback(
        False, headline, attempt.fault, attempt.line, attempt.printed, attempt.is_halted
    )


def check_rule_ends(goal: Goal, path: str, source: str, variable: str) -> None:
    """Raise Halted unless the rule gets through one run of the goal within the limits.

    The plots need a rule in the window's own process, where such a one could not be stopped.
    """
    with LimitedProcess() as process:
        process.call(_run_once, (*goal.place, path, source, variable), _limits(goal))


def _limits(goal: Goal) -> ProcessLimits:
    """The time and the memory for one attempt, which grow with the goal's work."""
    seeds = max(claim.seeds or 1 for claim in goal.claims) + (goal.context.seeds or 0)
    work = seeds * goal.start.budget * (goal.start.problem.dim + 20)
    times = math.ceil(work / _ORDINARY_WORK)
    return ProcessLimits(GOAL_LIMITS.seconds * times, GOAL_LIMITS.gigabytes * min(times, 4))


def _judge(
    lesson: bytes, step: int, algorithm: AlgorithmSpec, workers: int | None, progress: Progress
) -> Feedback:
    try:
        recipe = algorithm.recipe()
    except ValueError as error:
        return Feedback(False, FAILED if algorithm.source else "Unreadable", str(error))
    return _judged_here(_goal_at(lesson, step), recipe, progress, workers)


def _run_once(
    lesson: bytes, step: int, path: str, source: str, variable: str, _progress: Progress
) -> None:
    with suppress(ValueError):  # the editor finds an ordinary fault again, and marks its line
        recipe = variant_to_run(path, source, variable)
        _goal_at(lesson, step).start.with_recipe(recipe).run()


@lru_cache(maxsize=128)  # a goal keeps what it has measured of the step's own runs
def _goal_at(lesson: bytes, step: int) -> Goal:
    goal = read_lesson(lesson).steps[step].goal
    assert goal
    return goal


def _judged_here(
    goal: Goal, recipe: Recipe, progress: Progress, workers: int | None = None
) -> Feedback:
    try:
        outcome = try_goal(goal, recipe, progress, workers)
    except ValueError as error:
        return Feedback(False, "Not allowed" if _breaks_rules(goal, recipe) else FAILED, str(error))
    details = f"{goal.worded(outcome.account)}\nThat was {recipe.label} on {goal.where}."
    return Feedback(outcome.met, "Goal met" if outcome.met else "Not yet", details)


def _breaks_rules(goal: Goal, recipe: Recipe) -> bool:
    try:
        goal.setup_for(recipe)
    except ValueError:
        return True
    return False

"""What a student is told about an attempt at a task. Their Python runs in a process of its own."""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from deviz.algorithms.python_files import recipe_from_source, variant_to_run
from deviz.algorithms.specs import read_spec
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.lessons.attempts import GARBLED, try_exercise
from deviz.lessons.exercises import Exercise
from deviz.lessons.goals import Goal, try_goal
from deviz.lessons.reading import read_lesson
from deviz.support.limited_process import Halted, LimitedProcess, ProcessLimits, Progress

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
    """`progress` is called often, and may raise."""
    if python_parts(recipe) and recipe.origin:
        return rule_feedback(goal, recipe.spec, recipe.origin.source, progress)
    return _judged_here(goal, recipe, progress)


def rule_feedback(goal: Goal, spec: str, source: str, progress: Progress) -> Feedback:
    """This runs `source`, so call it only when the user has asked for that."""
    with LimitedProcess() as process:
        return _judged_in(process, goal, spec, source, progress)


def spec_feedback(process: LimitedProcess, goal: Goal, spec: str, progress: Progress) -> Feedback:
    """For a set-up from someone else's file. It runs no code, so many may share a process."""
    return _judged_in(process, goal, spec, None, progress)


def exercise_feedback(exercise: Exercise, source: str) -> Feedback:
    """This runs `source`, so call it only when the user has asked for that."""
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
    """A large goal gets more."""
    seeds = max(claim.seeds or 1 for claim in goal.claims) + (goal.context.seeds or 0)
    work = seeds * goal.start.budget * (goal.start.problem.dim + 20)
    times = math.ceil(work / _ORDINARY_WORK)
    return ProcessLimits(GOAL_LIMITS.seconds * times, GOAL_LIMITS.gigabytes * min(times, 4))


def _judged_in(
    process: LimitedProcess, goal: Goal, spec: str, source: str | None, progress: Progress
) -> Feedback:
    try:
        answer = process.call(_judge, (*goal.place, spec, source), _limits(goal), progress)
    except Halted as halted:
        return Feedback(False, FAILED, str(halted), is_halted=True)
    match answer:
        case [bool(met), str(headline), str(details), *_]:
            return Feedback(met, headline, details)
    return Feedback(False, FAILED, GARBLED, is_halted=True)


def _judge(lesson: bytes, step: int, spec: str, source: str | None, progress: Progress) -> Feedback:
    try:
        recipe = read_spec(spec) if source is None else recipe_from_source(spec, source)
    except ValueError as error:
        return Feedback(False, "Unreadable" if source is None else FAILED, str(error))
    return _judged_here(_goal_at(lesson, step), recipe, progress)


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


def _judged_here(goal: Goal, recipe: Recipe, progress: Progress) -> Feedback:
    try:
        outcome = try_goal(goal, recipe, progress)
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

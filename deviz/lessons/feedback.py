"""What a student is told about an attempt at a task."""

from collections.abc import Callable
from typing import NamedTuple

from deviz.engine.recipe import Recipe
from deviz.lessons.attempts import try_exercise
from deviz.lessons.exercises import Exercise
from deviz.lessons.goals import Goal, try_goal


class Feedback(NamedTuple):
    met: bool
    headline: str
    details: str = ""
    line: int | None = None  # of an exercise's text, if that raised an error
    printed: str = ""  # by an exercise, in the case that fails


def goal_feedback(goal: Goal, recipe: Recipe, progress: Callable[[int, int], None]) -> Feedback:
    """`progress` is called often, and may raise."""
    try:
        outcome = try_goal(goal, recipe, progress)
    except ValueError as error:
        return Feedback(
            False, "Not allowed" if _breaks_rules(goal, recipe) else "Failed", str(error)
        )
    details = f"{goal.worded(outcome.account)}\nThat was {recipe.label} on {goal.where}."
    return Feedback(outcome.met, "Goal met" if outcome.met else "Not yet", details)


def exercise_feedback(exercise: Exercise, source: str) -> Feedback:
    """This runs `source`, so call it only when the user has asked for that."""
    attempt = try_exercise(exercise, source)
    if attempt.met:
        return Feedback(True, f"All {attempt.total} cases pass")
    headline = f"Not yet: {attempt.passed} of {attempt.total} cases pass"
    return Feedback(False, headline, attempt.fault, attempt.line, attempt.printed)


def _breaks_rules(goal: Goal, recipe: Recipe) -> bool:
    try:
        goal.setup_for(recipe)
    except ValueError:
        return True
    return False

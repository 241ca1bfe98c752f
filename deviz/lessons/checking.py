"""Playing a lesson without the window, to see whether its claims hold and its tasks are sound."""

from collections.abc import Iterator
from typing import NamedTuple

from deviz.lessons.claims import ClaimContext
from deviz.lessons.goals import Goal, try_goal
from deviz.lessons.lesson import Lesson
from deviz.lessons.verdicts import Judgement, Verdict, judge
from deviz.support.stopping import Progress


class GoalCheck(NamedTuple):
    step: int  # from 1
    start: Judgement
    solution: Judgement | None

    @property
    def fault(self) -> str:
        if self.start.met:
            return "the starting point meets the goal already"
        return "the solution misses the goal" if self.solution and not self.solution.met else ""


def check_claims(lesson: Lesson) -> Iterator[Verdict]:
    for step in (step for step in lesson.steps if step.claims):
        context = ClaimContext(step.runs, step.until or step.at, step.member, step.slot, step.seeds)
        yield from judge(step.claims, context).verdicts


def check_goals(lesson: Lesson) -> Iterator[GoalCheck]:
    for number, step in enumerate(lesson.steps, start=1):
        if step.goal:
            yield check_goal(number, step.goal)


def check_goal(step: int, goal: Goal, progress: Progress = lambda *_: None) -> GoalCheck:
    start = try_goal(goal, goal.start.recipe, progress)
    return GoalCheck(
        step, start, try_goal(goal, goal.solution, progress) if goal.solution else None
    )

"""The built-in course: what it claims, and what it asks of a student."""

from dataclasses import replace

import numpy as np
import pytest

from deviz.algorithms import recipe_from_source, templates
from deviz.lessons.checking import check_claims, check_goal
from deviz.lessons.exercises import EXERCISES
from deviz.lessons.goals import try_goal
from deviz.lessons.reading import built_in_lessons, course_number, load_lesson

COURSE = {course_number(path): load_lesson(path) for path in built_in_lessons()}
STEPS = {
    f"{number}.{place}": step
    for number, lesson in COURSE.items()
    for place, step in enumerate(lesson.steps, start=1)
}


@pytest.mark.slow
@pytest.mark.parametrize("lesson", COURSE.values(), ids=COURSE)
def test_every_claim_holds(lesson):
    verdicts = list(check_claims(lesson))
    assert verdicts and [(v.claim.text, v.values) for v in verdicts if not v.holds] == []
    assert all(step.claims for step in lesson.steps if step.question), "an answer is a claim"


def test_every_task_answers_back():
    assert all(any(step.task or step.ask for step in each.steps) for each in COURSE.values())
    for name, step in STEPS.items():
        if step.task or step.ask:
            assert step.is_checked or step.ask, name
            assert step.hints and step.explanation, name


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, step in STEPS.items() if step.goal])
def test_a_goal_is_met_by_its_solution_and_not_by_its_start(name):
    step = STEPS[name]
    _, start, solution = check_goal(1, step.goal)
    solution = solution or try_goal(step.goal, edited_as_explained(step))
    assert not start.met, start.account
    assert solution.met, solution.account
    assert step.sliders in (None, step.goal.may_change)
    shown = replace(step.goal, claims=[c._replace(seeds=None, needed=1) for c in step.goal.claims])
    assert not try_goal(shown, shown.start.recipe).met, "the run in the plots looks solved"


def edited_as_explained(step):
    """A lesson holds no code, so such a solution is the line that its explanation opens with."""
    source = templates.new_file(step.goal.start.recipe, "update", "Mine")
    assert not try_goal(step.goal, recipe_from_source("start.py", source)).met
    new = step.explanation.splitlines()[0]
    (old,) = (line for line in source.splitlines() if new.partition("=")[0] + "=" in line)
    return recipe_from_source("mine.py", source.replace(old.strip(), new))


def test_the_loop_s_solution_with_random_choices_is_a_working_de():
    names, rng = {}, np.random.default_rng(1)
    exec(EXERCISES["loop"].provided + EXERCISES["loop"].solution, names)
    others = [np.delete(np.arange(20), i) for i in range(20)]
    names["donors"] = lambda g: rng.permuted(others, axis=1).T[:3]
    names["coins"] = lambda g: (rng.random((20, 3)), rng.integers(3, size=20))
    assert abs(names["loop"](rng.uniform(-5, 5, (20, 3)), 100, 0.5, 0.9)).max() < 1e-4

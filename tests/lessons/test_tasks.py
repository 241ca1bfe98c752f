"""Goals and exercises, and what a student is told about them."""

import numpy as np
import pytest

import deviz
from deviz.algorithms import find_algorithm, recipe_from_source
from deviz.cli import main
from deviz.lessons.attempts import try_exercise
from deviz.lessons.checking import check_claims, check_goals
from deviz.lessons.exercises import EXERCISES
from deviz.lessons.feedback import exercise_feedback, feedback_in, goal_feedback
from deviz.lessons.goals import try_goal
from deviz.lessons.lesson import Lesson
from deviz.lessons.reading import built_in_lessons, lesson_file, load_lesson, read_lesson
from deviz.runs.specs import AlgorithmSpec
from deviz.support.limited_process import LimitedProcess
from tests.experiments.making import RULE
from tests.reference import ROOT

LESSON = load_lesson(ROOT / "tests/data/lesson-2.yaml")
GOAL = LESSON.steps[0].goal


def test_the_file_of_format_2_still_opens_whole():
    first, second, _, last = LESSON.steps
    assert (first.layers, first.axes, first.sliders) == ({"trails", "steps"}, (0, 2), ("F", "CR"))
    assert (first.start_from, len(first.hints), GOAL.may_change) == (1, 2, ("F", "CR"))
    assert (second.exercise.function, last.experiment) == ("mutation", "sphere, rastrigin")
    assert [check.fault for check in check_goals(LESSON)] == ["", ""]


def test_a_lesson_s_number_is_that_of_its_file():
    assert lesson_file("1").name.startswith("01-") and lesson_file("13").name.startswith("13-")
    assert list(built_in_lessons()) == sorted(built_in_lessons())


def test_a_goal_counts_the_seeds_that_separate_runs_do():
    spec = "de(F=0.35, pop_size=20)"
    runs = [
        deviz.minimize(deviz.problem("sphere", 3), algorithm=spec, max_evals=2000, seed=seed)
        for seed in range(1, 11)
    ]
    held = sum(run.fun < 1e-6 for run in runs)
    verdict = try_goal(GOAL, find_algorithm(spec)).verdicts[0]
    assert 0 < held < 10 and (verdict.seeds_held, verdict.holds) == (held, held >= 8)


@pytest.mark.parametrize("moment", ["start", "generation 7", "410 evaluations", "25%", "end"])
def test_a_goal_s_short_runs_measure_what_whole_ones_do(moment):
    terms = ("error{} at {}", "mean F_mean{} from generation 3 to {}", "F_by_gain{} at {}")
    goal, claims = (
        [f"{t.format(own, moment)} < {t.format(' of 1', moment)} on 1 of 2 seeds" for t in terms]
        for own in ("", " of 1")
    )
    (step,) = read_lesson(
        "{format: 2, title: T, steps: [{title: S, text: T, try: T, function: sphere, dim: 3, "
        f"budget: 2000, runs: l-shade, goal: {goal}, claims: {claims}}}]}}".encode()
    ).steps
    whole = [verdict.values for verdict in check_claims(Lesson("T", (step,)))]
    try_goal(step.goal, find_algorithm("jso"))  # another student's attempt changes nothing
    short = [verdict.values for verdict in try_goal(step.goal, step.runs[0].recipe).verdicts]
    np.testing.assert_array_equal(short, whole)
    assert whole[0][0] > 0


def test_a_solution_that_forgets_a_setting_is_shown_the_start():
    text = (ROOT / "tests/data/lesson-2.yaml").read_bytes()
    with pytest.raises(ValueError, match=r"line 26: The solution .* de\(F=1.2, pop_size=20\)"):
        read_lesson(text.replace(b"de(F=0.6, pop_size=20)", b"de(F=0.6)"))


def test_the_student_reads_labels_for_the_numbers_of_runs():
    text = "error of 1 < error on 2 out of 3 seeds, and on 1 of 2."
    assert GOAL.worded(text) == text.replace("of 1 <", "of “rival” <")
    feedback = goal_feedback(GOAL, find_algorithm("de(F=0.6)"), lambda *_: None)
    assert feedback[:2] == (False, "Not allowed") and "pop_size" in feedback.details


@pytest.mark.parametrize("exercise", EXERCISES.values(), ids=EXERCISES)
def test_an_exercise_s_solution_passes_and_its_template_does_not(exercise):
    assert try_exercise(exercise, exercise.solution).met
    assert not try_exercise(exercise, exercise.template).met


@pytest.mark.parametrize(
    ("name", "right", "wrong", "told"),
    [
        ("mutation", "x[r2] - x[r3]", "x[r3] - x[r2]", "gave [5, 7] in row 0"),
        ("crossover", "taken[np.arange(len(x)), forced] = True", "pass", "CR = 0 still"),
        ("selection", "<=", "<", "a tie"),
        ("loop", "donors(g)\n", "donors(0)\n", "the next generation"),
        ("loop", "selection(x, u, f(x), f(u))", "selection(x, v, f(x), f(v))", "are crossed"),
        ("learning", "gain > 0", "gain != 0", "failures do not count"),
        ("mutation", "return x[r1]", "x[r1]", "returned nothing"),
        ("mutation", "x[r1]", "y[r1]", "NameError"),
    ],
)
def test_a_usual_slip_is_caught_and_named(name, right, wrong, told):
    feedback = exercise_feedback(EXERCISES[name], EXERCISES[name].solution.replace(right, wrong))
    assert not feedback.met and told in feedback.details


def test_what_the_failing_case_printed_is_shown_up_to_a_limit():
    source = "def mutation(x, r1, r2, r3, F):\n    for _ in range({}): print(x.shape, F)"
    assert exercise_feedback(EXERCISES["mutation"], source.format(1)).printed == "(4, 2) 0.0"
    assert len(exercise_feedback(EXERCISES["mutation"], source.format(10_000)).printed) <= 600


def goal_on_a_slope(claim):
    """Its least value in the box is -2, and it goes on falling outside."""
    return read_lesson(
        "{format: 2, title: T, steps: [{title: S, text: T, try: T, formula: x + y, bounds: '-1:1', "
        f"dim: 2, budget: 1000, runs: de, goal: {claim} on 1 of 2 seeds}}]}}".encode()
    ).steps[0].goal  # fmt: skip


@pytest.mark.parametrize("term", ["error", "best", "median", "worst", "least error"])
def test_a_point_outside_the_box_counts_for_nothing(term):
    leaving = find_algorithm("ilshade-rsp(repair_perturbed=off, pj=1, alpha=0.3)")
    goal = goal_on_a_slope(f"{term} < -2.001")
    assert goal.setup_for(leaving).run().fun < -3
    outcome = try_goal(goal, leaving)
    assert not outcome.met and "outside the box" in outcome.account


def test_points_inside_the_box_still_count():
    goal = goal_on_a_slope("error < -1")
    assert try_goal(goal, find_algorithm("ilshade-rsp(repair_perturbed=off)")).met
    outcome = try_goal(goal, find_algorithm("de"))
    assert outcome.met and "outside" not in outcome.account


WORDS = (
    "format: 2\ntitle: Té\nsteps:\n- title: S\n  runs: de\n  function: sphere #fine\n  text: T\n"
)


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("  try: Pick run #2 now.", "line 8: 'try' ends at 'Pick run'"),
        ("  try: Pick run # 2 now.", "line 8: 'try' ends at 'Pick run'"),
        ("  try: Pick\n    run\n    #2 now.", "line 9: 'try' ends at 'Pick run'"),
        ("  ask: Why?\n  hints:\n  - Its colour is #f00.", "line 10: 'hints' ends at"),
        ("  try: &c is short for it.", "line 8: the first word of 'try' is dropped"),
        ("  ask: Why?\n  hints: [Use 2,500 evaluations]", "line 9: 'hints' has 2 items"),
        ("  ask: Why?\n  hints: [Look at F, then at CR.]", "line 9: 'hints' has 2 items"),
        ("  try: Go on.  # a comment", None),
        ("  try: 'Pick run #2 now.'", None),
        ("  try: |\n    Pick run #2 now.", None),
        ("  ask: Why?\n  hints: [SHADE, jSO, 10, 20, '1,000, or so']", None),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_words_that_yaml_cuts_get_a_warning_with_their_line(
    tmp_path, capsys, more, warning, newline
):
    (path := tmp_path / "a.yaml").write_text(WORDS + more, "utf-8", newline=newline)
    assert main(["lesson", str(path), "--check"]) == 0
    said = capsys.readouterr().err.splitlines()
    assert [line.startswith(f"deviz: warning: a.yaml, {warning}") for line in said] == (
        [True] * bool(warning)
    )


def test_no_built_in_lesson_is_cut():
    assert not [each for path in built_in_lessons() for each in load_lesson(path).warnings]


@pytest.mark.slow
def test_a_student_s_rule_may_use_workers_inside_its_own_process():
    rule = recipe_from_source("a.py", RULE)
    goal = (
        read_lesson(
            b"{format: 2, title: A, steps: [{title: B, text: C, try: D, runs: de, function: sphere,"
            b" dim: 2, budget: 500, goal: error < 1 on 3 of 4 seeds}]}"
        )
        .steps[0]
        .goal
    )
    with LimitedProcess() as process:
        one, two = (
            feedback_in(process, goal, AlgorithmSpec.of(rule), lambda *_: None, workers)
            for workers in (1, 2)
        )
    assert one == two and "seeds" in one.details and not one.is_halted

"""The fields of a step that set the student a task."""

from functools import partial

from deviz.algorithms.registry import ALGORITHMS
from deviz.algorithms.specs import read_spec
from deviz.engine.recipe import FROM_SUFFIX, ROLES
from deviz.lessons.claims import ClaimContext, parse_claim
from deviz.lessons.document import Fields, LessonField, Mistake
from deviz.lessons.goals import PYTHON, Goal
from deviz.recording.moments import END
from deviz.runs.setup import Setup
from deviz.support import names
from deviz.support.names import split_list

OF_TASK = (
    "goal", "start_from", "algorithms", "may_change", "solution", "exercise", "ask", "hints",
    "explanation", "experiment",
)  # fmt: skip
MAX_HINTS = 5
MAX_GOAL_CLAIMS = 5
_NEEDS_ONE_OF = {
    "goal": ("try",),
    "exercise": ("try",),
    "experiment": ("try",),
    "start_from": ("try",),
    "algorithms": ("goal",),
    "may_change": ("goal",),
    "solution": ("goal",),
    "hints": ("try", "ask"),
    "explanation": ("try", "ask"),
}


def check_task_fields(fields: Fields) -> None:
    for name, needed in _NEEDS_ONE_OF.items():
        if name in fields and not any(each in fields for each in needed):
            wanted = "' or '".join(needed)
            raise Mistake(fields[name].line, f"A step with '{name}' needs '{wanted}' too.")
    kinds = [name for name in ("goal", "exercise", "experiment") if name in fields]
    if kinds[1:]:
        raise Mistake(fields[kinds[1]].line, f"'{kinds[1]}' cannot go with '{kinds[0]}'.")


def read_goal(fields: Fields, context: ClaimContext, start: Setup) -> Goal:
    context = context._replace(cursor=END, yours=start)
    claims = tuple(
        item.parsed(partial(parse_claim, line=item.line, context=context))
        for item in fields["goal"].items(MAX_GOAL_CLAIMS)
    )
    algorithms = may_change = None
    if "algorithms" in fields:
        chosen = listed_names(fields["algorithms"], list(ALGORITHMS), "algorithm")
        algorithms = tuple(dict.fromkeys((start.recipe.id, *chosen)))
    if "may_change" in fields:
        algorithms = algorithms or (start.recipe.id,)
        recipes = (start.recipe, *(ALGORITHMS[each] for each in algorithms))
        known = [name for recipe in recipes for name in recipe.settings()]
        known += [*(role + FROM_SUFFIX for role in ROLES), PYTHON, "nothing"]
        chosen = listed_names(fields["may_change"], known, "setting")
        may_change = tuple(name for name in chosen if name != "nothing")
    solution = fields["solution"].parsed(read_spec) if "solution" in fields else None
    goal = Goal(claims, context, start, algorithms, may_change, solution)
    if solution:
        try:
            goal.setup_for(solution)
        except ValueError as error:
            advice = f"Write it with all its settings, like the start: {start.recipe.spec}."
            cause = f"The solution does not fit the task. {error} {advice}"
            raise Mistake(fields["solution"].line, cause) from None
    return goal


def listed_names(
    entry: LessonField, known: list[str], what: str, most: int = 50
) -> tuple[str, ...]:
    """From a list, or from one text with commas."""
    with entry.blamed():
        typed = [name for item in entry.items(most) for name in split_list(item.text())]
        return tuple(dict.fromkeys(n if n in known else names.match(n, known, what) for n in typed))

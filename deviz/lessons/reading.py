"""Opening a lesson's file. docs/lesson-files.md describes it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from deviz.algorithms.specs import read_spec
from deviz.lessons.claims import MAX_SEEDS, ClaimContext, parse_claim
from deviz.lessons.document import Fields, LessonField, Mistake, decoded, read_document
from deviz.lessons.exercises import EXERCISES
from deviz.lessons.lesson import LAYERS, VIEWS, Lesson, LessonStep, Question
from deviz.lessons.misreadings import misreadings
from deviz.lessons.task_reading import (
    MAX_HINTS,
    OF_TASK,
    check_task_fields,
    listed_names,
    read_goal,
)
from deviz.numerics.checks import count, whole_number
from deviz.problems import catalogue
from deviz.problems.formula.building import MAX_CONSTRAINTS, from_formula, subject_to
from deviz.problems.formula.quantities import parse_bounds, parse_budget
from deviz.problems.function_lists import parse_functions
from deviz.problems.problem import MAX_DIM, Problem, checked_bounds
from deviz.recording.moments import START, parse_moment
from deviz.recording.phases import PHASES
from deviz.runs.setup import MAX_SEED, Setup
from deviz.support import folders, names
from deviz.support.file_kinds import LESSON
from deviz.support.files import read_small
from deviz.support.names import split_list

SUFFIXES = (".yaml", ".yml")
MAX_BYTES = 2**18
MAX_STEPS = 100
MAX_RUNS = 6
MAX_BUDGET = 10**7

_OF_FORMULA = ("formula", "bounds", "constraints", "maximise")
_OF_RUNS = ("runs", "function", *_OF_FORMULA, "dim", "budget", "seed")
_OF_QUESTION = ("predict", "choices", "correct", "answer")
_OF_STEP = (
    "title", "text", *_OF_RUNS, "at", "until", "zoom", "look", "member", "slot", "phase",
    "follow", "seeds", *_OF_QUESTION, "try", "claims",
)  # fmt: skip
_OF_FORMAT_2 = ("layers", "axes", "sliders", *OF_TASK)
_SWITCH = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}


def built_in_lessons() -> dict[Path, str]:
    """Their files and titles, in the order of the course."""
    return {
        path: _head(read_document(path.read_bytes()))["title"].text()
        for path in sorted(folders.resource("lessons").glob("*.yaml"))
    }


def course_number(path: Path) -> int:
    """A built-in lesson's file starts with its number, which never changes."""
    return int(path.name.partition("-")[0])


def lesson_file(which: str) -> Path:
    """A built-in lesson's by its number, or else the file of that name."""
    if not which.isdecimal():
        return Path(which)
    course = {str(course_number(path)): path for path in built_in_lessons()}
    if (number := which.lstrip("0") or "0") not in course:
        first, *_, last = course
        raise ValueError(f"The built-in lessons are {first} to {last}, not {which}.")
    return course[number]


def load_lesson(path: Path) -> Lesson:
    try:
        lesson = read_lesson(read_small(path, MAX_BYTES))
    except Mistake as mistake:
        raise ValueError(f"{path.name}, {mistake}") from None
    return replace(lesson, warnings=tuple(f"{path.name}, {each}" for each in lesson.warnings))


def read_lesson(content: bytes) -> Lesson:
    head = _head(root := read_document(content))
    version = _number(head["format"], 1, LESSON.version)
    steps = [
        replace(step, goal=replace(step.goal, place=(content, k))) if step.goal else step
        for k, step in enumerate(_steps(head["steps"], version))
    ]
    return Lesson(head["title"].text(), tuple(steps), tuple(misreadings(root, decoded(content))))


def _head(root: LessonField) -> Fields:
    """The version comes first, since a later one may have other fields."""
    if version := root.field("format"):
        number = _number(version, 1, 10**9)
        try:
            LESSON.check_version(number, "The lesson")
        except ValueError as error:
            raise Mistake(version.line, f"{error}.") from None
    fields = ("format", "title", "steps")
    return root.fields(fields, fields)


def _steps(entry: LessonField, version: int) -> list[LessonStep]:
    steps: list[LessonStep] = []
    setting: Fields = {}  # a step keeps whatever of the last one's set-up it does not change
    for item in entry.items(MAX_STEPS):
        fields = item.fields((*_OF_STEP, *_OF_FORMAT_2), ("title", "text", *["runs"] * (not steps)))
        for name in (name for name in _OF_FORMAT_2 if name in fields and version < 2):
            raise Mistake(fields[name].line, f"'{name}' needs 'format: 2' at the top of the file.")
        changed = {name: fields[name] for name in _OF_RUNS if name in fields}
        if "function" in changed or "formula" in changed:
            setting = {k: v for k, v in setting.items() if k not in ("function", *_OF_FORMULA)}
        setting |= changed
        with item.blamed():
            runs = _runs(setting) if changed else steps[-1].runs
            step = _step(fields, runs, steps[-1] if steps else None)
            steps.append(_with_views(_with_task(step, fields), fields))
    return steps


def _runs(setting: Fields) -> tuple[Setup, ...]:
    problem = _problem(setting)
    budget = _budget(setting["budget"], problem.dim) if "budget" in setting else None
    seed = _number(setting["seed"], 0, MAX_SEED) if "seed" in setting else 1
    runs = [
        item.parsed(lambda spec: Setup.checked(problem, read_spec(spec), budget, seed))
        for item in setting["runs"].items(MAX_RUNS)
    ]
    return tuple(runs)


def _problem(setting: Fields) -> Problem:
    dim = _number(setting["dim"], 1, MAX_DIM) if "dim" in setting else None
    if "function" in setting:
        for name in (name for name in _OF_FORMULA if name in setting):
            raise Mistake(setting[name].line, f"'{name}' cannot go with a built-in function.")
        return setting["function"].parsed(partial(catalogue.problem, dim=dim))
    if "formula" not in setting or "bounds" not in setting:
        raise ValueError("The runs need a 'function', or a 'formula' with 'bounds'.")
    with setting["bounds"].blamed():
        bounds = checked_bounds(parse_bounds(setting["bounds"].bracketed_text()))
    items = setting["constraints"].items(MAX_CONSTRAINTS) if "constraints" in setting else []
    texts, maximise = [item.text() for item in items], _switch(setting.get("maximise"))
    try:
        return from_formula(setting["formula"].text(), bounds, dim, texts, maximise)
    except ValueError:
        problem = setting["formula"].parsed(lambda text: from_formula(text, bounds, dim))
        for item in items:  # one by one, to blame the right line
            item.parsed(lambda text: subject_to(problem, [text]))
        raise


def _budget(entry: LessonField, dim: int) -> int:
    return entry.parsed(
        lambda text: whole_number(parse_budget(text, dim), "'budget'", 1, MAX_BUDGET)
    )


def _step(fields: Fields, runs: tuple[Setup, ...], last: LessonStep | None) -> LessonStep:
    at = (last.until or last.at) if last and last.runs is runs else START
    at = fields["at"].parsed(parse_moment) if "at" in fields else at
    until, zoom = (
        fields[n].parsed(parse_moment) if n in fields else None for n in ("until", "zoom")
    )
    look = last.look if last else VIEWS[:2]
    look = _views(fields["look"]) if "look" in fields else look
    member, slot = (
        _number(fields[name], 1, most) - 1 if name in fields else None
        for name, most in (("member", runs[0].size), ("slot", 1001))
    )
    phase = None
    if "phase" in fields:
        phase = PHASES.index(
            fields["phase"].parsed(lambda text: names.match(text, PHASES, "phase"))
        )
    seeds = _number(fields["seeds"], 3, MAX_SEEDS) if "seeds" in fields else None
    context = ClaimContext(runs, until or at, member, slot, seeds)
    claims = tuple(
        item.parsed(partial(parse_claim, line=item.line, context=context))
        for item in (fields["claims"].items(50) if "claims" in fields else ())
    )
    return LessonStep(
        fields["title"].text(), fields["text"].text(), runs, at, until, zoom, look,
        member, slot, phase, _switch(fields.get("follow")), seeds, _question(fields),
        fields["try"].text() if "try" in fields else "", claims,
    )  # fmt: skip


def _with_task(step: LessonStep, fields: Fields) -> LessonStep:
    check_task_fields(fields)
    start = _number(fields["start_from"], 1, len(step.runs)) - 1 if "start_from" in fields else 0
    context = ClaimContext(step.runs, step.at, step.member, step.slot, step.seeds)
    exercise = None
    if "exercise" in fields:
        name = fields["exercise"].parsed(partial(names.match, known=EXERCISES, what="exercise"))
        exercise = EXERCISES[name]
    ask, explanation = (fields[n].text() if n in fields else "" for n in ("ask", "explanation"))
    hints = fields["hints"].items(MAX_HINTS) if "hints" in fields else ()
    return replace(
        step, start_from=start, exercise=exercise, ask=ask, explanation=explanation,
        goal=read_goal(fields, context, step.runs[start]) if "goal" in fields else None,
        hints=tuple(hint.text() for hint in hints),
        experiment=_experiment(fields["experiment"]) if "experiment" in fields else "",
    )  # fmt: skip


def _experiment(entry: LessonField) -> str:
    typed = ", ".join(item.text() for item in entry.items(50))
    with entry.blamed():
        parse_functions(split_list(typed))
    return typed


def _with_views(step: LessonStep, fields: Fields) -> LessonStep:
    if "layers" in fields:
        step = replace(step, layers=frozenset(listed_names(fields["layers"], [*LAYERS], "layer")))
    if "axes" in fields:
        step = replace(step, axes=_axes(fields["axes"], step.runs[0].problem.dim))
    if "sliders" in fields:
        settings = step.runs[step.start_from].recipe.settings()
        known = [name for name, setting in settings.items() if setting.slider]
        chosen = listed_names(fields["sliders"], [*known, *_SWITCH], "slider")
        if all(_SWITCH.get(name, True) for name in chosen):
            step = replace(step, sliders=tuple(name for name in chosen if name in known))
    return step


def _axes(entry: LessonField, dim: int) -> tuple[int, int]:
    with entry.blamed():
        typed = [text for item in entry.items(2) for text in split_list(item.text())]
        axes = [
            whole_number(count(text.removeprefix("x"), "An axis"), "An axis", 1, dim) - 1
            for text in typed
        ]
        if len(axes) != 2 or axes[0] == axes[1]:
            raise ValueError("'axes' takes two different coordinates, as in 'axes: 1, 3'.")
        return axes[0], axes[1]


def _views(entry: LessonField) -> tuple[str, ...]:
    views = listed_names(entry, [*VIEWS], "view", 4)
    if len(views) > 4:
        raise Mistake(entry.line, "A step can show up to 4 views.")
    return views


def _question(fields: Fields) -> Question | None:
    given = [name for name in _OF_QUESTION if name in fields]
    if not given:
        return None
    needed = _OF_QUESTION if "choices" in given or "correct" in given else ("predict", "answer")
    for name in (name for name in needed if name not in given):
        raise Mistake(fields[given[0]].line, f"A step with '{given[0]}' needs '{name}' too.")
    choices = (
        tuple(each.text() for each in fields["choices"].items(5)) if "choices" in given else ()
    )
    correct = _number(fields["correct"], 1, len(choices)) - 1 if choices else None
    return Question(fields["predict"].text(), choices, correct, fields["answer"].text())


def _number(entry: LessonField, low: int, high: int) -> int:
    what = f"'{entry.name}'"
    return entry.parsed(lambda text: whole_number(count(text, what), what, low, high))


def _switch(entry: LessonField | None) -> bool:
    return (
        entry is not None
        and _SWITCH[entry.parsed(partial(names.match, known=_SWITCH, what="answer"))]
    )

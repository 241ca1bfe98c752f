"""What a student has done in a lesson's steps, and how that is written as JSON."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.lessons.lesson import Lesson, LessonStep

_CHANGED_TOGETHER = (
    ("wording",), ("choice", "revealed"), ("text",), ("algorithm", "rule", "code", "met"),
    ("hints",), ("saw_solution",),
)  # fmt: skip


@dataclass(frozen=True)
class Answer:
    step: str  # its title
    wording: str  # a digest of what the step asked
    choice: int = 0  # counts from 1
    text: str = ""
    algorithm: str = ""  # a spec
    rule: str = ""  # the text of the Python file, if the spec names one
    code: str = ""  # for an exercise
    hints: int = 0  # that were uncovered
    saw_solution: bool = False
    revealed: bool = False  # the step's question, so that a later choice is no prediction
    met: bool = False

    def with_recipe(self, recipe: Recipe) -> "Answer":
        if not (python_parts(recipe) and (origin := recipe.origin)):
            return replace(self, algorithm=recipe.spec, rule="")
        nameless = replace(recipe, origin=replace(origin, path="rule.py"))  # folders are private
        return replace(self, algorithm=nameless.spec, rule=origin.source)


def wording_of(step: LessonStep) -> str:
    question = step.question and (step.question.text, step.question.choices)
    goal = step.goal and [claim.text for claim in step.goal.claims]
    asked = [step.task, step.ask, question, goal, step.exercise and step.exercise.function]
    return hashlib.sha256(json.dumps(asked).encode()).hexdigest()[:12]


def matched(lesson: Lesson, answers: Iterable[Answer]) -> list[Answer | None]:
    """One for each step, by title, so that a teacher may add steps to a lesson that is in use."""
    answers = list(answers)
    found = dict(zip(_numbered(each.step for each in answers), answers, strict=True))
    return [found.get(key) for key in _numbered(step.title for step in lesson.steps)]


def _numbered(titles: Iterable[str]) -> list[tuple[str, int]]:
    seen: Counter[str] = Counter()
    keys = []
    for title in titles:
        seen[title] += 1
        keys.append((title, seen[title]))
    return keys


def merged(
    base: Sequence[Answer], mine: Sequence[Answer], theirs: Sequence[Answer]
) -> tuple[Answer, ...]:
    """`theirs`, with what has been changed from `base` to `mine`. Steps go by their titles."""
    old, new, other = (
        dict(zip(_numbered(each.step for each in side), side, strict=True))
        for side in (base, mine, theirs)
    )
    for key, answer in new.items():
        blank = Answer(answer.step, answer.wording)
        other[key] = _merged(old.get(key, blank), answer, other.get(key, answer))
    return tuple(other[key] for key in new | other)


def _merged(base: Answer, mine: Answer, theirs: Answer) -> Answer:
    """Where both have changed a thing, mine is the later. But a success or a prediction stays."""
    changes: dict[str, Any] = {}
    for names in _CHANGED_TOGETHER:
        old, new = ({name: getattr(each, name) for name in names} for each in (base, mine))
        is_theirs_final = ("met" in names and theirs.met and not (base.met or mine.met)) or (
            "revealed" in names and theirs.revealed and not base.revealed
        )
        if new != old and (mine.wording != theirs.wording or not is_theirs_final):
            changes |= new
    return replace(theirs, **changes)


def to_json(kind: str, version: int, facts: dict[str, Any], answers: Sequence[Answer]) -> bytes:
    written = [{name: it for name, it in vars(each).items() if it} for each in answers]
    whole = {"deviz": kind, "format": version, **facts, "answers": written}
    return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode(errors="replace")


def from_json(content: bytes, kind: str, version: int) -> tuple[dict[str, Any], list[Answer]]:
    """Raises ValueError with a sentence about the file."""
    try:
        facts = json.loads(content)
    except (ValueError, RecursionError):
        if f'"deviz": "{kind}"'.encode() in content[:100]:
            raise ValueError(f"This {kind} is damaged: it is cut short or garbled.") from None
        facts = None
    if not isinstance(facts, dict) or facts.get("deviz") != kind:
        raise ValueError(f"This is not a deviz {kind}.")
    try:
        if (found := entry(facts, "format", 0)) > version:
            raise ValueError(f"This {kind} has format {found}, which needs a newer deviz.")
        if found < 1 or not isinstance(facts.get("answers"), list):
            raise TypeError("answers" if found > 0 else "format")
        return facts, [_answer(each) for each in facts["answers"]]
    except TypeError as error:
        raise ValueError(f"This {kind} is damaged: '{error}' cannot be read.") from None


def entry(facts: dict[str, Any], name: str, default: Any) -> Any:
    """Of the default's type, or else a TypeError that holds the name."""
    value = facts.get(name, default)
    if type(value) is not type(default) or (isinstance(value, int) and not 0 <= value < 10**6):
        raise TypeError(name)
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _answer(facts: object) -> Answer:
    if not isinstance(facts, dict):
        raise TypeError("answers")
    blank = Answer("", "")
    return Answer(**{f.name: entry(facts, f.name, getattr(blank, f.name)) for f in fields(Answer)})

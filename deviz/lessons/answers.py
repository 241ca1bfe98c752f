"""What a student has done in a lesson's steps, and how that is written as JSON."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from deviz.engine.recipe import Recipe
from deviz.lessons.lesson import Lesson, LessonStep
from deviz.runs.specs import AlgorithmSpec
from deviz.support.file_kinds import FileKind

_NO_ALGORITHM = AlgorithmSpec()
_CHANGED_TOGETHER = (
    ("wording",), ("choice", "revealed"), ("text",), ("algorithm", "code", "met"),
    ("hints",), ("saw_solution",),
)  # fmt: skip


@dataclass(frozen=True)
class Answer:
    step: str  # its title
    wording: str  # a digest of what the step asked
    choice: int = 0  # counts from 1
    text: str = ""
    algorithm: AlgorithmSpec = _NO_ALGORITHM
    code: str = ""  # for an exercise
    hints: int = 0  # that were uncovered
    saw_solution: bool = False
    revealed: bool = False  # the step's question, so that a later choice is no prediction
    met: bool = False

    def with_recipe(self, recipe: Recipe) -> "Answer":
        spec = AlgorithmSpec.of(recipe)
        # A student's folders are private.
        text = spec.text.replace(spec.code.path, "rule.py", 1) if spec.code else spec.text
        return replace(self, algorithm=AlgorithmSpec(text, spec.source))


def wording_of(step: LessonStep) -> str:
    question = step.question and (step.question.text, step.question.choices)
    goal = step.goal and [claim.text for claim in step.goal.claims]
    asked = [step.task, step.ask, question, goal, step.exercise and step.exercise.function]
    return hashlib.sha256(json.dumps(asked).encode()).hexdigest()[:12]


def matched(lesson: Lesson, answers: Iterable[Answer]) -> list[Answer | None]:
    """Each step's answer. They go by title, so a teacher may add steps to a lesson in use."""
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


def to_json(kind: FileKind, facts: dict[str, Any], answers: Sequence[Answer]) -> bytes:
    written = [{name: it for name, it in _fields(each).items() if it} for each in answers]
    whole = {**kind.header, **facts, "answers": written}
    return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode(errors="replace")


def from_json(content: bytes, kind: FileKind) -> tuple[dict[str, Any], list[Answer]]:
    """Read what `to_json` wrote, or raise ValueError with a sentence about the file."""
    try:
        facts = json.loads(content)
    except (ValueError, RecursionError):
        if f'"deviz": "{kind.title}"'.encode() in content[:100]:
            raise ValueError(f"This {kind.title} is damaged: it is cut short or garbled.") from None
        facts = None
    try:
        kind.check(facts, "This file")
        if not isinstance(facts.get("answers"), list):
            raise TypeError("answers")
        return facts, [_answer(each) for each in facts["answers"]]
    except ValueError as error:
        raise ValueError(f"{error}.") from None
    except TypeError as error:
        raise ValueError(f"This {kind.title} is damaged: '{error}' cannot be read.") from None


def entry(facts: dict[str, Any], name: str, default: Any) -> Any:
    """A field of the default's type. Any other raises a TypeError that holds the name."""
    value = facts.get(name, default)
    if type(value) is not type(default) or (isinstance(value, int) and not 0 <= value < 10**6):
        raise TypeError(name)
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _fields(answer: Answer) -> dict[str, Any]:
    """The answer's fields as a file has them."""
    return vars(answer) | {"algorithm": answer.algorithm.text, "rule": answer.algorithm.source}


def _answer(facts: object) -> Answer:
    if not isinstance(facts, dict):
        raise TypeError("answers")
    read = {name: entry(facts, name, blank) for name, blank in _fields(Answer("", "")).items()}
    algorithm = AlgorithmSpec(read.pop("algorithm"), read.pop("rule"))
    return Answer(**read, algorithm=algorithm)

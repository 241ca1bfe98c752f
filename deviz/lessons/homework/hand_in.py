"""The file that a student hands in. docs/formats.md describes it. Reading one runs nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from deviz.lessons.answers import Answer, entry, from_json, to_json
from deviz.lessons.lesson import Lesson
from deviz.support.file_kinds import HAND_IN
from deviz.support.files import as_file_name, replacing

SUFFIX = ".json"
MAX_BYTES = 2**20
MAX_NAME = 100


@dataclass(frozen=True)
class HandIn:
    name: str
    lesson: str  # its title
    answers: tuple[Answer, ...]

    @classmethod
    def of(cls, name: str, lesson: Lesson, answers: Sequence[Answer]) -> "HandIn":
        """It claims no result: whoever marks it makes the runs again."""
        name = " ".join(name.split())
        if not 0 < len(name) <= MAX_NAME:
            raise ValueError(f"Give your name, in up to {MAX_NAME} characters.")
        kept = tuple(replace(each, met=False, revealed=False) for each in answers)
        return cls(name, lesson.title, kept)

    @property
    def file_name(self) -> str:
        return f"{as_file_name(self.name)[:40]}-{as_file_name(self.lesson)[:40]}{SUFFIX}"


def save_hand_in(hand_in: HandIn, path: Path) -> None:
    facts = {"name": hand_in.name, "lesson": hand_in.lesson}
    content = to_json(HAND_IN, facts, hand_in.answers)
    if len(content) > MAX_BYTES:
        raise ValueError(f"A hand-in has up to {MAX_BYTES >> 10:,} kB; shorten your answers.")
    with replacing(path) as file:
        file.write(content)


def load_hand_in(path: Path) -> HandIn:
    """Raises ValueError with a sentence that needs no file name."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"This cannot be opened: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise ValueError(f"This file is not a deviz hand-in: it is over {MAX_BYTES >> 10:,} kB.")
    facts, answers = from_json(content, HAND_IN)
    try:
        name, lesson = entry(facts, "name", ""), entry(facts, "lesson", "")
    except TypeError as error:
        raise ValueError(f"This hand-in is damaged: '{error}' cannot be read.") from None
    return HandIn(" ".join(name.split())[:MAX_NAME], lesson, tuple(answers))

"""A student's place and answers in a lesson, kept in the data folder under the lesson's title."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from deviz.lessons.answers import Answer, entry, from_json, matched, merged, to_json, wording_of
from deviz.lessons.lesson import Lesson
from deviz.support import folders
from deviz.support.file_kinds import PROGRESS
from deviz.support.files import as_file_name, read_small, replacing

_MAX_BYTES = 2**24


@dataclass(frozen=True)
class Progress:
    step: int = 1  # the last one shown, from 1
    finished: bool = False  # the lesson's end has been reached
    open_tasks: int = 0  # goals and exercises that are not met
    answers: tuple[Answer, ...] = ()

    def answers_to(self, lesson: Lesson) -> list[Answer]:
        """Where a step now asks something else, only what the student typed is kept."""
        answers = []
        for step, old in zip(lesson.steps, matched(lesson, self.answers), strict=True):
            new = Answer(step.title, wording_of(step))
            if old and old.wording != new.wording:
                old = replace(new, text=old.text, code=old.code, algorithm=old.algorithm)
            answers.append(old or new)
        return answers

    def merged_into(self, theirs: "Progress", base: "Progress") -> "Progress":
        """`theirs`, which another window may have written, with this one's changes since `base`."""
        answers = merged(base.answers, self.answers, theirs.answers)
        more_met = sum(b.met - a.met for a, b in zip(self.answers, answers, strict=False))
        return Progress(
            theirs.step if self.step == base.step else self.step,
            theirs.finished if self.finished == base.finished else self.finished,
            max(self.open_tasks - more_met, 0),
            answers,
        )


def progress_path(title: str) -> Path:
    digest = hashlib.sha256(title.encode(errors="replace")).hexdigest()[:8]
    return folders.data_folder() / "progress" / f"{as_file_name(title)[:40]}-{digest}.json"


def load_progress(path: Path) -> Progress:
    """Raises ValueError if the file is there and cannot be read."""
    if not path.exists():
        return Progress()
    facts, answers = from_json(read_small(path, _MAX_BYTES), PROGRESS)
    try:
        place = entry(facts, "step", 1), entry(facts, "finished", False)
        return Progress(*place, entry(facts, "open_tasks", 0), tuple(answers))
    except TypeError as error:
        raise ValueError(f"This progress file is damaged: '{error}' cannot be read.") from None


def save_progress(progress: Progress, path: Path) -> None:
    facts = {name: value for name, value in vars(progress).items() if name != "answers"}
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(to_json(PROGRESS, facts, progress.answers))

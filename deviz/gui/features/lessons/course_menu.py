"""The built-in lessons as entries of a menu, each with how far the student has come."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.actions import Action
from deviz.lessons.progress_file import Progress
from deviz.lessons.reading import course_number


def course_entries(progress: LessonProgress) -> Iterator[Action]:
    for path, title in progress.course.items():
        kept = progress.kept.peek(title)
        name = f"{course_number(path)}. {title.replace('&', '&&')}"
        yield Action(f"{name}\t{_standing(kept)}".strip(), partial(progress.open, path))


def lesson_to_take(progress: LessonProgress) -> Path:
    """The furthest that is under way, or else the first that is not finished."""
    kept = {path: progress.kept.peek(title) for path, title in progress.course.items()}
    left = [path for path, each in kept.items() if not each.finished]
    return [*(path for path in reversed(left) if kept[path].step > 1), *left, *kept][0]


def _standing(kept: Progress) -> str:
    if not kept.finished:
        return f"at step {kept.step}" if kept.step > 1 else ""
    if kept.open_tasks:
        return f"{kept.open_tasks} task{'s' * (kept.open_tasks > 1)} left"
    return "✓"

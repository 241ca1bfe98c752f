"""Marks as a table with a row for each student, and what each student wrote."""

import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from deviz.lessons.homework.marking import Item, MarkedHandIn, items_of
from deviz.lessons.lesson import Lesson
from deviz.reporting.tables import FORMATS, Table, TableValue
from deviz.support.files import replacing

# In a terminal these move the cursor or turn the text round, and could hide a line of code.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")
_FURTHER = {  # columns, by the kind of item: their headings, and the marks' fields
    "prediction": {"choice": "given"},
    "goal": {"algorithm": "given", "details": "details", "Python": "python"},
    "exercise": {"details": "details", "Python": "python"},
    "answer": {"text": "given"},
}


def printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text.replace("\r\n", "\n").encode(errors="replace").decode())


def marks_table(lesson: Lesson, rows: Sequence[MarkedHandIn], whole: bool = False) -> Table:
    """A `whole` table also has everything that the students wrote."""
    items = items_of(lesson)
    out_of = sum(item.kind != "answer" for item in items)
    further = [
        (f"{item.step} {heading}", place, field)
        for place, item in enumerate(items if whole else ())
        for heading, field in _FURTHER[item.kind].items()
    ]
    lines = []
    for row, file in zip(rows, _file_names(rows), strict=True):
        marks = row.marks
        line: list[TableValue] = [row.name, *((row.passed, out_of) if marks else (None, None))]
        line += [mark.result for mark in marks] or [""] * len(items)
        line += [" ".join(row.notes), file]
        line += [getattr(marks[place], field) if marks else "" for _, place, field in further]
        lines.append([printable(each) if isinstance(each, str) else each for each in line])
    columns = ["student", "passed", "of", *(item.title for item in items), "note", "file"]
    return Table("marks", lesson.title, [*columns, *(each[0] for each in further)], lines)


def marks_csv(lesson: Lesson, rows: Sequence[MarkedHandIn]) -> str:
    return FORMATS["csv"]([marks_table(lesson, rows, whole=True)])


def save_marks(lesson: Lesson, rows: Sequence[MarkedHandIn], path: Path) -> None:
    with replacing(path) as file:
        file.write((marks_csv(lesson, rows) + "\n").encode("utf-8-sig"))


def marks_text(lesson: Lesson, rows: Sequence[MarkedHandIn]) -> str:
    """What each student wrote, and then the table."""
    items = items_of(lesson)
    blocks = ["\n".join(_account(row, items)) for row in rows if row.marks]
    return printable("\n\n".join([*blocks, FORMATS["text"]([marks_table(lesson, rows)])]))


def _account(row: MarkedHandIn, items: Sequence[Item]) -> Iterator[str]:
    yield f"{row.name} ({row.path.name})"
    for item, mark in zip(items, row.marks, strict=True):
        yield f"  {item.title}: {mark.result}"
        for text, margin in ((mark.given, "> "), (mark.details, ""), (mark.python, "| ")):
            if text:
                yield textwrap.indent(printable(text).rstrip(), f"    {margin}", lambda _: True)


def _file_names(rows: Sequence[MarkedHandIn]) -> list[str]:
    """From the folder that they share, as a course's site gives each student a folder."""
    paths = [row.path.absolute() for row in rows]
    try:
        shared = Path(os.path.commonpath([path.parent for path in paths]))
    except ValueError:  # on different drives
        return list(map(str, paths))
    return [path.relative_to(shared).as_posix() for path in paths]

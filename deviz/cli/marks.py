"""Marking homework."""

import sys
from pathlib import Path

import click

from deviz.support import user_code


@click.command()
@click.argument("which", metavar="LESSON")
@click.argument(
    "hand_ins", nargs=-1, required=True, type=click.Path(path_type=Path),
    metavar="FILE_OR_FOLDER...",
)  # fmt: skip
@click.option(
    "--format", "format_", type=click.Choice(["text", "csv"]), default="text", show_default=True,
    help="A table to read, or CSV for a spreadsheet.",
)  # fmt: skip
@click.option("--out", type=click.Path(path_type=Path), help="Write the marks to this CSV file.")
@click.option(
    "--run-python", is_flag=True,
    help="Also run the students' Python, which can do whatever a program can. Read it first.",
)  # fmt: skip
def marks(
    which: str, hand_ins: tuple[Path, ...], format_: str, out: Path | None, run_python: bool
) -> None:
    """Mark hand-ins for a lesson, which is a file or a built-in lesson's number."""
    from deviz.lessons.homework.mark_tables import marks_csv, marks_text, save_marks
    from deviz.lessons.homework.marking import Marker, find_hand_ins
    from deviz.lessons.reading import lesson_file, load_lesson
    from deviz.support.files import check_writable

    path = lesson_file(which)
    lesson = load_lesson(path)
    for warning in lesson.warnings:
        user_code.warn(warning)
    marker, files = Marker(lesson, run_python), find_hand_ins(hand_ins, path)
    if out:
        if out.suffix.lower() != ".csv":
            raise ValueError(f"Cannot write {out.name}: the name must end in .csv.")
        check_writable(out)
        files = [file for file in files if file.resolve() != out.resolve()]
    bar = click.progressbar(length=len(files), label="Marking", file=sys.stderr,
                            hidden=not sys.stderr.isatty())  # fmt: skip
    with bar:
        rows = marker.rows(files, lambda done, _: bar.update(done - bar.pos))
    if out:
        save_marks(lesson, rows, out)
    click.echo((marks_csv if format_ == "csv" else marks_text)(lesson, rows))
    if any(row.has_python_to_run for row in rows):
        click.echo("Students' Python was not run. Read it, and then add --run-python.", err=True)

"""Taking a lesson, or checking one."""

from pathlib import Path

import click


@click.command()
@click.argument("which", required=False, metavar="[NUMBER_OR_FILE]")
@click.option("--check", is_flag=True, help="Check the lesson and its claims, without the window.")
def lesson(which: str | None, check: bool) -> int:
    """Open a lesson in the window. With no argument, list the built-in ones."""
    from deviz.gui.app.launch import launch
    from deviz.lessons.checking import check_claims
    from deviz.lessons.reading import built_in_lessons, load_lesson

    course = {str(n): entry for n, entry in enumerate(built_in_lessons().items(), start=1)}
    if which is None:
        if check:
            raise ValueError("Name the lesson to check, as in: deviz lesson mine.yaml --check")
        click.echo("\n".join(f"{number:>2}  {title}" for number, (_, title) in course.items()))
        return 0
    if which.isdecimal() and which not in course:
        raise ValueError(f"The built-in lessons are 1 to {len(course)}, not {which}.")
    path = course[which][0] if which in course else Path(which)
    opened = load_lesson(path)
    if not check:
        return launch(lambda window: window.context.progress.begin(opened, path), own_process=True)
    failures = total = 0
    for claim, values, holds in check_claims(opened):
        total, failures = total + 1, failures + (not holds)
        figures = ", ".join(f"{value:.4g}" for value in values)
        click.echo(f"line {claim.line}: {'holds' if holds else 'FAILS'}: {claim.text} ({figures})")
    if failures:
        raise ValueError(f"In {path.name}, {failures} of {total} claims fail.")
    click.echo(f"{opened.title}: {len(opened.steps)} steps, and all {total} claims hold.")
    return 0

"""Taking a lesson, or checking one."""

import click

from deviz.support import user_code


@click.command()
@click.argument("which", required=False, metavar="[NUMBER_OR_FILE]")
@click.option("--check", is_flag=True, help="Check the claims and goals, without the window.")
def lesson(which: str | None, check: bool) -> int:
    """Open a lesson in the window. With no argument, list the built-in ones."""
    from deviz.gui.app.launch import launch
    from deviz.lessons.checking import check_claims, check_goals
    from deviz.lessons.reading import built_in_lessons, course_number, lesson_file, load_lesson

    if which is None:
        if check:
            raise ValueError("Name the lesson to check, as in: deviz lesson mine.yaml --check")
        for path, title in built_in_lessons().items():
            click.echo(f"{course_number(path):>2}  {title}")
        return 0
    path = lesson_file(which)
    opened = load_lesson(path)
    for warning in opened.warnings:
        user_code.warn(warning)
    if not check:
        return launch(lambda window: window.context.progress.begin(opened, path), own_process=True)
    failures = total = 0
    for claim, values, holds, held in check_claims(opened):
        total, failures = total + 1, failures + (not holds)
        figures = ", ".join(f"{value:.4g}" for value in values)
        figures = f"on {held}, with the medians {figures}" if claim.seeds else figures
        click.echo(f"line {claim.line}: {'holds' if holds else 'FAILS'}: {claim.text} ({figures})")
    faults = [f"{failures} of {total} claims fail"] * bool(failures)
    for goal in check_goals(opened):
        for whose, outcome in (("start", goal.start), ("solution", goal.solution)):
            for line in outcome.account.splitlines() if outcome else ["none is given"]:
                click.echo(f"step {goal.step}, {whose}: {line}")
        faults += [f"in step {goal.step} {goal.fault}"] * bool(goal.fault)
    if faults:
        raise ValueError(f"In {path.name}, {', and '.join(faults)}.")
    click.echo(f"{opened.title}: {len(opened.steps)} steps, and all {total} claims hold.")
    return 0

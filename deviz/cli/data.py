"""The organisers' data that no package carries."""

from pathlib import Path

import click

from deviz.problems.cec.importing import import_cec2015


@click.group(invoke_without_command=True)
@click.pass_context
def data(context: click.Context) -> None:
    """Manage benchmark data."""
    if context.invoked_subcommand is None:
        raise ValueError("Say what to do, as in: deviz data import cec15-c-code.zip")


@data.command("import")
@click.argument("source", type=Path, metavar="ZIP_OR_FOLDER")
def import_(source: Path) -> None:
    """Check the organisers' CEC2015 data, and keep them in your data folder."""
    click.echo(f"CEC2015 now runs on the organisers' data, kept in {import_cec2015(source)}.")

"""The arguments that name another program's results, shared by `deviz import` and `check`."""

import glob
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from deviz.numerics.checks import count


def import_options(command: Callable[..., Any]) -> Callable[..., Any]:
    options = (
        click.argument("sources", type=Path, nargs=-1, required=True, metavar="FILE_OR_FOLDER..."),
        click.option("--suite", help="What bare function numbers mean, such as cec2017."),
        click.option("--name", help="The algorithm's name, in place of the files' own."),
        click.option(
            "--numbering", type=click.Choice([29, 30]), help="CEC2017's: 29 has dropped F2."
        ),
        click.option(
            "--encoding", help="For files that are neither UTF-8 nor UTF-16, such as cp1252."
        ),
        click.option("--dim", type=count, help="The dimension, where the files do not give it."),
        click.option("--variable", help="The matrix to read, where a MATLAB file holds several."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def matching(sources: Iterable[Path]) -> list[Path]:
    """The shells of Windows leave a pattern such as *.txt to the program."""
    found: list[Path] = []
    for source in sources:
        matches = [] if source.exists() else glob.glob(str(source))  # noqa: PTH207
        found += sorted(map(Path, matches)) or [source]
    return found

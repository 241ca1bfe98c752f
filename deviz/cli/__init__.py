"""The `deviz` command."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from deviz.cli import check, data, experiment, lesson, listing, marks, run, what_if
from deviz.cli.streams import end_results
from deviz.support.errors import apology, describe
from deviz.support.folders import keeping_start_folder
from deviz.support.interrupts import Terminated, raising_terminated
from deviz.support.user_code import AmbiguityWarning

INTERRUPTED = 130


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="deviz")
@click.pass_context
def deviz(context: click.Context) -> None:
    """Watch adaptive Differential Evolution think. With no command, open the window."""
    if context.invoked_subcommand is None:
        context.invoke(run.gui)


@deviz.command()
@click.argument("checks", nargs=-1, metavar="[CHECK]...")
def selftest(checks: tuple[str, ...]) -> int:
    """Check that every part of this installation works."""
    from deviz.selftest import run_checks

    return 0 if run_checks(checks, click.echo) else 1


for command in (
    run.gui,
    run.run,
    what_if.what_if,
    what_if.ablate,
    check.check,
    lesson.lesson,
    marks.marks,
    listing.list_,
    experiment.experiment,
    experiment.report,
    experiment.export,
    experiment.import_,
    data.data,
):
    deviz.add_command(command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Bad input ends with status 2 and a failing system with 1, each with one sentence."""
    _write_unicode()
    with keeping_start_folder(), raising_terminated():
        status = _status_of(arguments)
    if arguments is None:  # deviz is the whole program
        end_results()
    return status


def _status_of(arguments: Sequence[str] | None) -> int:
    try:
        match sys.argv[1:] if arguments is None else arguments:
            case [file] if file.lower().endswith(".deviz"):
                return _open_from_desktop(Path(file))
        with _plain_warnings():
            # On Windows, Click would take the formula x*y for a pattern of file names.
            status = deviz.main(
                arguments, "deviz", standalone_mode=False, windows_expand_args=False
            )
            return status or 0
    except click.ClickException as error:
        return _complain(error.format_message(), 2)
    except ValueError as error:
        return _complain(str(error), 2)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError) as error:
        return _complain(describe(error), 2)
    except (OSError, MemoryError) as error:
        return _complain(describe(error), 1)
    except (click.Abort, KeyboardInterrupt) as error:
        if isinstance(signalled := error.__cause__ or error, Terminated):
            return _complain(f"Ended by the signal {signalled.name}.", signalled.status)
        return _complain("Interrupted.", INTERRUPTED)
    except Exception as error:
        return _complain(apology(error), 1)


def _write_unicode() -> None:
    """Files and pipes get UTF-8, where Windows would choose a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")


def _open_from_desktop(file: Path) -> int:
    """A double-clicked file. The window itself reports a bad one, as there may be no terminal."""
    from deviz.gui.app.launch import launch

    return launch(file, own_process=True)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Our own warnings as sentences, without Python's file, line and class."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if category is AmbiguityWarning:
            click.echo(f"deviz: warning: {message}", err=True)
        else:
            usual(message, category, *rest, **named)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def _complain(message: str, status: int) -> int:
    click.echo("deviz: " + " ".join(message.split()), err=True)
    return status

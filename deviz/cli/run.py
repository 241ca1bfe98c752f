"""One run, in the terminal or in the window."""

import json
import math
from pathlib import Path
from typing import Any

import click

from deviz.cli.options import run_options, setup_from
from deviz.cli.streams import output_to_stderr
from deviz.problems.catalogue import FIRST_FUNCTION, FIRST_SEED
from deviz.problems.problem import ZERO_ERROR
from deviz.recording import comparison_file, run_file
from deviz.recording.comparison_file import Comparison
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.runs.ending import result_so_far
from deviz.runs.result import Result
from deviz.runs.setup import Setup
from deviz.support.files import check_writable
from deviz.support.folders import as_typed
from deviz.support.interrupts import ALL_ENDING, handling


@click.command()
@run_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--save", type=Path, metavar="FILE", help="Keep the run as a .deviz file.")
def run(as_json: bool, save: Path | None, **options: Any) -> None:
    """Run one algorithm on one function, and print the result."""
    if save:
        check_writable(save)
    with output_to_stderr():
        setup = setup_from(**options)
    recorder = Recorder(setup) if save else None

    def finish(result: Result) -> None:
        with handling(ALL_ENDING, lambda _: None):  # an impatient Ctrl-C must not lose the file
            try:
                click.echo(_as_json(setup, result) if as_json else _as_text(setup, result))
            finally:  # Ctrl-C may have ended the reader of a pipe too
                if recorder and save:
                    run_file.save(recorder.recording, as_typed(save))

    try:
        with output_to_stderr():
            result = recorder.run().result() if recorder else setup.run()
    except BaseException as error:
        if so_far := result_so_far(error):
            finish(so_far)
        if save:
            kept = f"The run so far is in {save}." if so_far else "There is nothing to save yet."
            if isinstance(error, ValueError):
                raise ValueError(f"{error} {kept}") from None
            click.echo(f"deviz: {kept}", err=True)
        raise
    finish(result)


@click.command()
@click.argument("file", type=Path, required=False)
@run_options
@click.option(
    "--screenshot", type=Path, metavar="PNG", help="Run to the end, save the window, exit."
)
def gui(file: Path | None, screenshot: Path | None, **options: Any) -> int:
    """Open the window, with a saved run, a lesson, or the run that the options describe."""
    from deviz.gui.app.launch import launch
    from deviz.lessons.reading import SUFFIXES, load_lesson

    described = any(value not in (None, ()) and value is not False for value in options.values())
    if file and described:
        raise ValueError("Give either a file to open or the options of a new run, not both.")
    if screenshot:
        check_writable(screenshot)
        screenshot = as_typed(screenshot)
    if file and file.suffix.lower() in SUFFIXES:
        lesson = load_lesson(file)
        return launch(
            lambda w: w.context.progress.begin(lesson, file), screenshot, own_process=True
        )
    start: Recorder | Recording | Comparison | None = comparison_file.load(file) if file else None
    if not file and (described or screenshot):
        defaults: dict[str, Any] = {"seed": FIRST_SEED}
        if options["formula"] is None and options["python"] is None:
            defaults["function"] = FIRST_FUNCTION
        missing = {name: value for name, value in defaults.items() if options[name] is None}
        start = Recorder(setup_from(**options | missing))
    return launch(start, screenshot, own_process=True)


def _as_json(setup: Setup, result: Result) -> str:
    facts = {
        "algorithm": setup.recipe.spec,
        "function": setup.problem.id,
        "dim": setup.problem.dim,
        "stand_in": setup.problem.stand_in,
        **vars(result),
        "x": result.x.tolist(),
    }
    for name in ("fun", "error", "violation"):  # JSON has no infinity
        if facts[name] is not None and not math.isfinite(facts[name]):
            facts[name] = None
    return json.dumps(facts)


def _as_text(setup: Setup, result: Result) -> str:
    error = "unknown" if result.error is None else f"{result.error:.6g}"
    if result.error and abs(result.error) < ZERO_ERROR:
        error = f"0 ({error}, which counts as zero)"
    return "\n".join(
        [
            f"{setup.recipe.label} on {setup.where}",
            f"value        {result.fun:.15g}",
            f"error        {error}",
            f"evaluations  {result.nfev:,} in {result.nit:,} generations",
            "x            " + " ".join(f"{coordinate:.10g}" for coordinate in result.x),
            result.message,
        ]
    )

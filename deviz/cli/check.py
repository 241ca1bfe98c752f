"""Checking another program. SciPy and the process pool load only when this command runs."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from deviz.algorithms import find_algorithm
from deviz.cli.many_runs import check_jobs, jobs_option, json_option, progress_bar
from deviz.cli.result_files import import_options, matching
from deviz.cli.streams import output_to_stderr
from deviz.numerics.checks import count, whole_number
from deviz.recording.repeats import MAX_REPEATS
from deviz.support.folders import as_typed

if TYPE_CHECKING:
    from deviz.analysis.agreement.check import Candidate, Check

_FEWEST_RUNS = 5


@click.command()
@click.option("--against", required=True, metavar="ALGORITHM", help="The reference, such as jso.")
@import_options
@click.option("--function", help="A log's function, or the one to check of several.")
@click.option("--max-evals", metavar="N", help="A log's budget.  [default: from its last rows]")
@click.option("--only", metavar="NAME", help="The algorithm to check, of several in the files.")
@click.option("--runs", type=count, help="Of the reference.  [default: as the files, 25 to 51]")
@click.option("--seed", type=count, default=1, show_default=True, help="Seeds the reference.")
@click.option("--slips", is_flag=True, help="If they differ, try the usual slips as variants.")
@jobs_option
@json_option
def check(
    sources: tuple[Path, ...], against: str, function: str | None, max_evals: str | None,
    only: str | None, runs: int | None, seed: int, slips: bool, jobs: int | None, as_json: bool,
    **hints: Any,
) -> None:  # fmt: skip
    """Compare another program's whole runs with those of one of our algorithms.

    It takes what 'deviz import' takes, or a log with the columns run, evaluations and best.
    """
    from deviz.analysis.agreement.check import Check
    from deviz.analysis.agreement.comparison import DIFFERS
    from deviz.analysis.agreement.program import Choices, read_program
    from deviz.experiments.exchange.results import Hints

    check_jobs(jobs)
    whole_number(_FEWEST_RUNS if runs is None else runs, "--runs", _FEWEST_RUNS, MAX_REPEATS)
    candidates = None
    with output_to_stderr():
        files = [as_typed(each) for each in matching(sources)]
        reference, choices = find_algorithm(against), Choices(function, max_evals, only)
        program = read_program(files, reference, Hints(**hints), choices)
        click.echo("\n".join(program.notes), err=True)
        with progress_bar() as progress:
            found = Check.run(program, reference, progress, runs, seed, jobs)
        if slips and found.comparison.verdict == DIFFERS:
            click.echo("They differ, so the usual slips are tried.", err=True)
            with progress_bar() as progress:
                candidates = found.try_slips(progress, jobs)
    click.echo(json.dumps(_facts(found, candidates)) if as_json else _text(found, candidates))


def _facts(found: "Check", candidates: "list[Candidate] | None") -> dict[str, Any]:
    comparison = found.comparison
    partings = [
        {"series": each.series, "at": each.share, "higher": each.is_higher}
        for each in comparison.partings
    ]
    functions = [
        {
            "function": case.curves.function,
            "dim": case.curves.dim,
            "runs": case.curves.runs,
            "evaluations": case.curves.marks.astype(int).tolist(),
            "z": {name: np.where(np.isnan(v), None, v).tolist() for name, v in z.items()},  # type: ignore[call-overload]
        }
        for case, z in zip(comparison.cases, comparison.z, strict=True)
    ]
    slips = [
        {"slip": e.slip.text, "algorithm": e.slip.recipe.spec, "share": e.comparison.share}
        for e in candidates or ()
        if e.fits
    ]
    return {
        "verdict": comparison.verdict,
        "share": comparison.share,
        "cells": comparison.cells,
        "p": comparison.p,
        "sentence": found.sentence,
        "first_series": partings[0]["series"] if partings else None,
        "partings": partings,
        "visible_lag": comparison.visible_delay,
        "sensitivity": found.sensitivity,
        "remarks": found.remarks,
        "reference_runs": found.runs,
        "functions": functions,
        "candidates": None if candidates is None else slips,
    }


def _text(found: "Check", candidates: "list[Candidate] | None") -> str:
    from tabulate import tabulate

    from deviz.analysis.agreement.check import candidates_text
    from deviz.analysis.agreement.curves import SERIES
    from deviz.analysis.agreement.statistics import CELL_Z

    def signs(z: Any) -> str:
        return "".join(np.select([np.isnan(z), z > CELL_Z, z < -CELL_Z], ["?", "+", "-"], "."))

    comparison = found.comparison
    rows = [
        [case.curves.place, SERIES[name], signs(z)]
        for case, by_series in zip(comparison.cases, comparison.z, strict=True)
        for name, z in by_series.items()
    ]
    headers = ["function", "series", "checkpoints"]
    pieces = [
        tabulate(rows, headers, disable_numparse=True)
        + f"\nAt a dot the two agree. At + the files' values are higher than "
        f"{found.reference.label}'s, and at - lower; at ? a side has no value.",
        "\n".join([found.sentence, *found.remarks, found.sensitivity]),
    ]
    if candidates is not None:
        pieces.append(candidates_text(candidates))
    elif comparison.partings:
        pieces.append("To try the usual slips as variants, add --slips.")
    return "\n\n".join(pieces)

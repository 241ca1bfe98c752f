"""Testing changes over many seeds. SciPy and the process pool load only when these commands run."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from deviz.algorithms import find_algorithm
from deviz.cli.many_runs import check_jobs, jobs_option, json_option, progress_bar
from deviz.cli.options import problem_options, setup_from
from deviz.cli.streams import output_to_stderr
from deviz.numerics.checks import count, whole_number
from deviz.problems.catalogue import FIRST_SEED
from deviz.recording import run_file
from deviz.recording.repeats import MAX_REPEATS

if TYPE_CHECKING:
    from deviz.analysis.changes.ablation import Ranking
    from deviz.analysis.changes.what_if import WhatIfResult

_seeds = click.option("--seeds", type=count, default=25, show_default=True, help="Runs of each.")


@click.command("what-if")
@click.argument("file", type=Path)
@click.option(
    "--at", required=True, metavar="MOMENT", help="30%, 'generation 10' or '5000 evaluations'."
)
@click.option("--to", required=True, metavar="ALGORITHM", help="Such as 'jso(rate_CR=0)'.")
@click.option("--fresh", is_flag=True, help="Start each run afresh, and switch at the same share.")
@_seeds
@jobs_option
@json_option
def what_if(
    file: Path, at: str, to: str, fresh: bool, seeds: int, jobs: int | None, as_json: bool
) -> None:
    """Test whether a change partway through the saved run in FILE would have been better."""
    from deviz.analysis.changes.effect_text import fields_of, listed
    from deviz.analysis.changes.what_if import typed_what_if

    _check(seeds, jobs)
    recording = run_file.load(file)
    with output_to_stderr():
        question = typed_what_if(recording, at, to, fresh)
        click.echo(question.description, err=True)
        with progress_bar() as progress:
            outcome = question.run(seeds, progress, jobs)
    if not as_json:
        click.echo(_outcome_text(outcome))
        return
    facts = {
        "kept": listed(outcome.kept.errors),
        "changed": listed(outcome.changed.errors),
        **fields_of(outcome.effect, recording.setup.problem.maximise),
        "kept_evaluations": listed(outcome.kept.reached),
        "changed_evaluations": listed(outcome.changed.reached),
        "generation": question.change.generation,
        "sentence": outcome.sentence,
    }
    click.echo(json.dumps(facts))


@click.command()
@click.option("--from", "first", required=True, metavar="ALGORITHM", help="Such as l-shade.")
@click.option("--to", "second", required=True, metavar="ALGORITHM", help="Such as jso.")
@problem_options
@_seeds
@jobs_option
@json_option
def ablate(
    first: str, second: str, seed: int | None, seeds: int, jobs: int | None, as_json: bool,
    **described: Any,
) -> None:  # fmt: skip
    """Find which of the differences between two algorithms matters."""
    from deviz.analysis.changes.ablation import Ablation
    from deviz.analysis.changes.effect_text import fields_of

    _check(seeds, jobs)
    with output_to_stderr():
        setup = setup_from(first, FIRST_SEED if seed is None else seed, settings=(), **described)
        question = Ablation(setup, find_algorithm(second))
        click.echo(question.description, err=True)
        if setup.problem.calls_python:
            calls = question.runs(seeds) * setup.budget
            click.echo(f"This takes {calls:,} calls of your function, on one core.", err=True)
        with progress_bar() as progress:
            ranking = question.run(seeds, progress, jobs)
    if not as_json:
        click.echo(_ranking_text(ranking))
        return
    click.echo(ranking.sentence, err=True)
    maximise = setup.problem.maximise
    rows = [
        {
            "change": row.change,
            **fields_of(row.added, maximise),
            "algorithm": row.specs[0],
            "meaning": row.meaning,
            "removed": fields_of(row.removed, maximise) | {"algorithm": row.specs[1]},
        }
        for row in ranking.rows
    ]
    click.echo(json.dumps(rows))


def _check(seeds: int, jobs: int | None) -> None:
    whole_number(seeds, "--seeds", 2, MAX_REPEATS)
    check_jobs(jobs)


def _outcome_text(outcome: "WhatIfResult") -> str:
    from tabulate import tabulate

    known = outcome.kept.problem.optimum is not None
    rows = []
    for name, sample in (("unchanged", outcome.kept), ("changed", outcome.changed)):
        low, median, high = outcome.quartiles(sample)[:, -1]
        needed = sample.reached[np.isfinite(sample.reached)]
        reach = f"{len(needed)} of {outcome.seeds}"
        reach += f", after a median of {np.median(needed):,.0f} evaluations" if len(needed) else ""
        rows.append([name, f"{median:.6g}", f"{low:.6g} to {high:.6g}", *[reach] * known])
    headers = ["", f"median {'error' if known else 'value'}", "quartiles", "reach the target"]
    table = tabulate(rows, headers[: len(rows[0])], disable_numparse=True)
    return f"{table}\n\n{outcome.scope}\n{outcome.sentence}"


def _ranking_text(ranking: "Ranking") -> str:
    from tabulate import tabulate

    from deviz.analysis.changes.effect_text import (
        both_results,
        interval_text,
        reach_text,
        size_text,
    )

    question, rows = ranking.question, ranking.rows
    if not rows:
        return ranking.sentence
    maximise, pieces = question.setup.problem.maximise, []
    for title, effects in (
        (f"Added to {question.first.label}", [row.added for row in rows]),
        (f"Removed from {question.second.label}", [row.removed for row in rows]),
    ):
        shown = any(each.reliability.is_mixed for each in effects)
        lines = [
            [
                row.change.replace(", ", ",\n"),
                both_results(each) if each.is_split else each.verdict,
                *[reach_text(each.reliability), f"{each.reliability.p:.2g}"] * shown,
                size_text(each, maximise), interval_text(each.shift, maximise),
                f"{each.shift.p:.2g}",
            ]
            for row, each in zip(rows, effects, strict=True)
        ]  # fmt: skip
        reach = ["reach the target", "p"] * shown
        headers = [title, "verdict", *reach, effects[0].shift.quantity, "interval", "p"]
        pieces.append(tabulate(lines, headers, disable_numparse=True))
    swaps = [f"{row.change}\n    {row.meaning}" for row in rows if "_from=" in row.change]
    ending = f"{ranking.scope}\n{ranking.sentence}"
    return "\n\n".join(filter(None, [*pieces, "\n".join(swaps), ending]))

"""Experiments from the terminal. SciPy and the process pool load only when these commands run."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from deviz.cli.options import own_function_options
from deviz.cli.result_files import import_options, matching
from deviz.cli.streams import output_to_stderr
from deviz.experiments.running.own_specs import own_formula, own_python
from deviz.experiments.running.plan import Plan, PlannedRun
from deviz.experiments.running.request import ExperimentRequest
from deviz.numerics.checks import count, whole_number
from deviz.problems.formula.quantities import parse_bounds
from deviz.problems.formula.reading import reading_of
from deviz.runs.batch import pool_for
from deviz.support.folders import as_typed
from deviz.support.names import fold, split_list
from deviz.support.python_file import visible
from deviz.support.worker_pool import MAX_WORKERS, usable_cores

_WAITING = "The cluster has no worker left, so the experiment is waiting for a worker to join."
_folder = click.argument("folder", type=Path, metavar="DIR")


@click.command()
@click.option(
    "--paper", metavar="ID", help="A preset from 'deviz list papers'; other flags narrow it."
)
@click.option(
    "--algorithms", metavar="LIST", help="Such as 'jso,ilshade-rsp(pj=0.1),mine.py:mine'."
)
@click.option(
    "--functions",
    metavar="LIST",
    help="Such as 'cec2017', 'cec2017:1,3-10,ackley', or 'bbob@1-15' for 15 instances.",
)
@click.option(
    "--formula", "formulas", multiple=True, help="A function of your own. May be repeated."
)
@click.option(
    "--python", "files", multiple=True, metavar="FILE[:NAME]",
    help="Run this Python file, and use its function. May be repeated.",
)  # fmt: skip
@own_function_options
@click.option("--dims", metavar="LIST", help="Such as '10,30'.  [default: the suite's own]")
@click.option("--runs", type=count, help="Runs per cell.  [default: the suite's own]")
@click.option("--max-evals", metavar="N", help="Such as 50k or 1000*D.  [default: the suite's own]")
@click.option("--seed", type=count, default=1, show_default=True, help="Seeds every run.")
@click.option("--clusters", is_flag=True, help="Note each run's first cluster and its diversity.")
@click.option("--out", type=Path, required=True, metavar="DIR", help="Where the runs are stored.")
@click.option("--jobs", type=count, help="Worker processes.  [default: one per core]")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler instead."
)
@click.option("--extend", is_flag=True, help="Add this plan to the compatible one in DIR.")
@click.option("--resume", is_flag=True, help="Finish the plan in DIR, in place of giving one.")
@click.option("--trust", is_flag=True, help="Run the Python that is stored in DIR without asking.")
def experiment(
    out: Path, jobs: int | None, scheduler: str | None, extend: bool, resume: bool, trust: bool,
    **described: Any,
) -> int:  # fmt: skip
    """Run algorithms x functions x dimensions x runs. The same command resumes."""
    from tqdm import tqdm

    from deviz.experiments.running.job import RunOutcome
    from deviz.experiments.running.runner import run_planned
    from deviz.experiments.running.store import ExperimentStore

    workers = usable_cores() if jobs is None else whole_number(jobs, "--jobs", 1, MAX_WORKERS)
    source_of = click.get_current_context().get_parameter_source
    if resume and (extend or any(source_of(n) != ParameterSource.DEFAULT for n in described)):
        raise ValueError("--resume finishes the plan that is stored, so it takes no other.")
    plan = None if resume else _plan(**described)
    folder = as_typed(out)
    with (
        ExperimentStore.prepare(folder, plan, extend)
        if plan
        else ExperimentStore.open(folder) as store
    ):
        for remark in store.remarks:
            click.echo(remark, err=True)
        pending, total = store.pending(), store.plan.size
        done, waiting = total - len(pending), False
        if not pending:
            click.echo(f"All {total:,} runs are stored in {out} already.", err=True)
            return 0
        if not (pending := pending if trust else _permitted(pending, plan)):
            return 0
        with (
            output_to_stderr(),  # which the workers inherit
            pool_for(min(workers, len(pending)), scheduler) as pool,
            tqdm(  # weighted by evaluations, so that the time left holds across dimensions
                total=sum(job.cell.budget for job in pending),
                bar_format="{percentage:3.0f}%|{bar}| {desc}, {elapsed} gone, {remaining} left",
                desc=f"{done:,}/{total:,} runs",
                mininterval=0.2 if sys.stderr.isatty() else 10,
                smoothing=0.002,
            ) as bar,
        ):

            def on_stored(job: PlannedRun, end: object) -> None:
                nonlocal done
                done += isinstance(end, RunOutcome)
                bar.set_description_str(f"{done:,}/{total:,} runs", refresh=False)
                bar.update(job.cell.budget)

            def poll(lacks_workers: bool) -> None:
                nonlocal waiting
                if lacks_workers and not waiting:
                    bar.write(_WAITING, sys.stderr)
                waiting = lacks_workers

            try:
                run_planned(store, pending, pool, on_stored, poll)
            except (KeyboardInterrupt, OSError):
                bar.write("The same command resumes from the runs that are stored.", sys.stderr)
                raise
        stopped = store.failures().keys() & {job.cell for job in pending}
    if stopped:
        from deviz.experiments.reports.report import Report

        _tell(Report(folder).stops)
    ending = "The other cells are done" if stopped else "Done"
    click.echo(f"{ending}. See the results with: deviz report {out}", err=True)
    return 2 if stopped else 0


def _plan(
    formulas: Sequence[str], files: Sequence[str], bounds: str | None, constraints: Sequence[str],
    maximise: bool, **request: Any,
) -> Plan:  # fmt: skip
    """It says on standard error how the plan was read."""
    if (bounds or constraints or maximise) and not (formulas or files):
        raise ValueError("--bounds, --constraint and --maximise go with --formula or --python.")
    shared = None if bounds is None else parse_bounds(bounds), constraints, maximise
    with output_to_stderr():
        own = [own_formula(text, *shared) for text in formulas]
        own += [own_python(reference, *shared) for reference in files]
        plan, remarks = ExperimentRequest(**request, own=tuple(own)).plan()
    dims = {cell.function: cell.dim for cell in reversed(plan.cells)}
    typed = {s.name: spec for s in plan.sources if (spec := s.function_spec) and spec.formula}
    readings = [reading_of(replace(spec, dim=dims[name]).problem()) for name, spec in typed.items()]
    for remark in (*readings, *remarks):
        click.echo(remark, err=True)
    return plan


def _permitted(jobs: list[PlannedRun], plan: Plan | None) -> list[PlannedRun]:
    """Stored Python runs only if this command's own files have the same text, or after a yes."""
    if plan:
        kept = plan.vouched(jobs)
        if left := len(jobs) - len(kept):
            click.echo(
                f"{left:,} runs are left for --resume, as they need Python that only the store "
                "holds.", err=True,
            )  # fmt: skip
        return kept
    if files := dict.fromkeys(file for job in jobs for file in job.spec.code):
        for file in files:
            click.echo(f"# ---- {file.heading} ----\n{visible(file.source.rstrip())}\n", err=True)
        if not sys.stdin.isatty():
            raise ValueError("Resuming runs the stored Python above; to allow that, add --trust.")
        if not click.confirm("Resuming runs the stored Python above. Run it?", err=True):
            raise ValueError("Nothing was run.")
    return jobs


def _tell(stops: Sequence[str]) -> None:
    for stop in stops:
        click.echo(f"deviz: {stop}", err=True)


@click.command()
@_folder
@click.option(
    "--published", is_flag=True, help="Set the papers' figures beside ours, with verdicts."
)
@click.option("--format", "format_", default="text", metavar="text|csv|markdown|latex|json")
@click.option(
    "--table", "tables", metavar="LIST",
    help="Of means, errors, agreement, rank-sum, wins, signed-rank, ranks, score, digits, "
    "ecdf, ert, clusters and complexity; or all.  [default: errors]",
)  # fmt: skip
def report(folder: Path, published: bool, format_: str, tables: str | None) -> None:
    """Summarise the experiment in DIR, finished or not."""
    from deviz.experiments.reports.report import Report

    found = Report(folder)
    wanted = None if tables is None else split_list(tables)
    text = found.text(wanted, published, format_)
    click.echo(text)
    if fold(format_) in ("csv", "json"):  # they have no footnotes
        cautions = (each for name in wanted or ["errors"] for each in found.cautions(fold(name)))
        _tell([*dict.fromkeys(cautions), *found.stops])
    else:
        _tell([stop for stop in found.stops if stop not in text])


@click.command()
@_folder
@click.option("--format", "format_", required=True, metavar="cec|ioh|csv")
@click.option(
    "--out", type=Path, required=True, metavar="PATH", help="A new folder, or the CSV file."
)
def export(folder: Path, format_: str, out: Path) -> None:
    """Write the runs in DIR as CEC files, IOHprofiler data or a long CSV."""
    from deviz.experiments.exchange import exporting

    exporting.export(folder, format_, out)
    click.echo(f"Wrote {out}.", err=True)


@click.command("import")
@_folder
@import_options
def import_(folder: Path, sources: tuple[Path, ...], **hints: Any) -> None:
    """Add another program's results to the experiment in DIR, which is made if there is none.

    It reads CEC files as text or from MATLAB, a long CSV, and IOHprofiler's and COCO's data, also
    in a zip.
    """
    from deviz.experiments.exchange.importing import import_results
    from deviz.experiments.exchange.results import Hints

    click.echo(import_results(folder, matching(sources), Hints(**hints)).message(), err=True)

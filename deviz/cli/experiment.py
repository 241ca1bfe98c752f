"""Experiments from the terminal. SciPy and the process pool load only when these commands run."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from deviz.experiments.running.plan import split_list
from deviz.experiments.running.request import Request
from deviz.numerics.checks import count, whole_number

_WAITING = "The cluster has no worker left, so the experiment is waiting for a worker to join."
_folder = click.argument("folder", type=Path, metavar="DIR")


@click.command()
@click.option(
    "--paper", metavar="ID", help="A preset from 'deviz list papers'; other flags narrow it."
)
@click.option("--algorithms", metavar="LIST", help="Such as 'jso,ilshade-rsp(pj=0.1)'.")
@click.option("--functions", metavar="LIST", help="Such as 'cec2017' or 'cec2017:1,3-10,ackley'.")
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
def experiment(
    out: Path, jobs: int | None, scheduler: str | None, extend: bool, **request: Any
) -> None:
    """Run algorithms x functions x dimensions x runs. The same command resumes."""
    from tqdm import tqdm

    from deviz.experiments.running.runner import (
        MAX_WORKERS,
        lacks_workers,
        run_jobs,
        usable_cores,
        workers_for,
    )
    from deviz.experiments.running.store import Store

    workers = usable_cores() if jobs is None else whole_number(jobs, "--jobs", 1, MAX_WORKERS)
    plan, remarks = Request(**request).plan()
    for remark in remarks:
        click.echo(remark, err=True)
    with Store.prepare(out, plan, extend) as store:
        pending, total = store.pending(), store.plan.size
        done, waiting = total - len(pending), False
        if not pending:
            click.echo(f"All {total:,} runs are stored in {out} already.", err=True)
            return
        with (
            workers_for(min(workers, len(pending)), scheduler) as (executor, threads),
            closing(run_jobs(store, pending, executor, threads)) as ends,
            tqdm(  # weighted by evaluations, so that the time left holds across dimensions
                total=sum(job.cell.budget for job in pending),
                bar_format="{percentage:3.0f}%|{bar}| {desc}, {elapsed} gone, {remaining} left",
                desc=f"{done:,}/{total:,} runs",
                mininterval=0.2 if sys.stderr.isatty() else 10,
                smoothing=0.002,
            ) as bar,
        ):
            try:
                for end in ends:
                    was_waiting, waiting = waiting, not end and lacks_workers(executor)
                    if waiting and not was_waiting:
                        bar.write(_WAITING, sys.stderr)
                    if end:
                        done += 1
                        bar.set_description_str(f"{done:,}/{total:,} runs", refresh=False)
                        bar.update(end[0].cell.budget)
            except (KeyboardInterrupt, OSError):
                bar.write("The same command resumes from the runs that are stored.", sys.stderr)
                raise
    click.echo(f"Done. See the results with: deviz report {out}", err=True)


@click.command()
@_folder
@click.option(
    "--published", is_flag=True, help="Set the papers' figures beside ours, with verdicts."
)
@click.option("--format", "format_", default="text", metavar="text|csv|markdown|latex|json")
@click.option(
    "--table", "tables", metavar="LIST",
    help="Of means, errors, agreement, rank-sum, wins, signed-rank, ranks, score, digits, "
    "clusters and complexity; or all.  [default: errors]",
)  # fmt: skip
def report(folder: Path, published: bool, format_: str, tables: str | None) -> None:
    """Summarise the experiment in DIR, finished or not."""
    from deviz.experiments.reports.report import Report

    click.echo(
        Report(folder).text(None if tables is None else split_list(tables), published, format_)
    )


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
@click.argument("sources", type=Path, nargs=-1, required=True, metavar="FILE_OR_FOLDER...")
@click.option("--suite", help="What bare function numbers mean.  [default: the experiment's suite]")
@click.option("--name", help="The algorithm's name, in place of the files' own.")
@click.option("--numbering", type=click.Choice([29, 30]), help="CEC2017's: 29 has dropped F2.")
@click.option("--encoding", help="For files that are neither UTF-8 nor UTF-16, such as cp1252.")
@click.option("--dim", type=count, help="The dimension, where the files do not give it.")
@click.option("--variable", help="The matrix to read, where a MATLAB file holds several.")
def import_(folder: Path, sources: tuple[Path, ...], **hints: Any) -> None:
    """Add another program's results to the experiment in DIR, which is made if there is none.

    It reads CEC files as text or from MATLAB, a long CSV and IOHprofiler data, also in a zip.
    """
    from deviz.experiments.exchange.importing import import_results
    from deviz.experiments.exchange.results import Hints

    click.echo(import_results(folder, sources, Hints(**hints)).message(), err=True)

"""Experiments from the terminal. SciPy and the process pool load only when these commands run."""

import sys
from contextlib import closing
from pathlib import Path

import click

from deviz.experiments.papers import paper_plan
from deviz.experiments.plan import Plan, make_plan, parse_dims, parse_functions, split_list
from deviz.numerics.checks import count, whole_number


@click.command()
@click.option(
    "--paper", metavar="ID", help="A preset from 'deviz list papers'; other flags narrow it."
)
@click.option("--algorithms", metavar="LIST", help="Such as 'jso,ilshade-rsp(pj=0.1)'.")
@click.option("--functions", metavar="LIST", help="Such as 'cec2017' or 'cec2017:1,3-10,ackley'.")
@click.option("--dims", metavar="LIST", help="Such as '10,30'.  [default: the suite's own]")
@click.option("--runs", type=count, help="Runs per cell.  [default: the suite's own]")
@click.option("--max-evals", type=count, help="The budget.  [default: the suite's own]")
@click.option("--seed", type=count, default=1, show_default=True, help="Seeds every run.")
@click.option("--out", type=Path, required=True, metavar="DIR", help="Where the runs are stored.")
@click.option("--jobs", type=count, help="Worker processes.  [default: one per core]")
@click.option("--extend", is_flag=True, help="Add this plan to the compatible one in DIR.")
def experiment(
    paper: str | None, algorithms: str | None, functions: str | None, dims: str | None,
    runs: int | None, max_evals: int | None, seed: int, out: Path, jobs: int | None, extend: bool,
) -> None:  # fmt: skip
    """Run algorithms x functions x dimensions x runs. The same command resumes."""
    from tqdm import tqdm

    from deviz.experiments.runner import MAX_WORKERS, local_workers, run_jobs, usable_cores
    from deviz.experiments.store import Store

    workers = usable_cores() if jobs is None else whole_number(jobs, "--jobs", 1, MAX_WORKERS)
    plan = _plan(paper, algorithms, functions, dims, runs, max_evals, seed)
    with Store.prepare(out, plan, extend) as store:
        pending, total = store.pending(), store.plan.size
        click.echo(f"{total - len(pending):,} of {total:,} runs are stored in {out}.", err=True)
        if not pending:
            return
        workers = min(workers, len(pending))
        # Weighted by evaluations, so that the time left holds across dimensions.
        bar = tqdm(
            total=sum(job.cell.budget for job in pending),
            bar_format="{percentage:3.0f}%|{bar}| {desc}, {elapsed} gone, {remaining} left",
            desc=f"{total - len(pending):,}/{total:,} runs",
            mininterval=0.2 if sys.stderr.isatty() else 10,
            smoothing=0.002,
        )
        done = total - len(pending)
        try:
            with (
                bar,
                local_workers(workers) as pool,
                closing(run_jobs(store, pending, pool, workers)) as ends,
            ):
                for job, _ in filter(None, ends):
                    done += 1
                    bar.set_description_str(f"{done:,}/{total:,} runs", refresh=False)
                    bar.update(job.cell.budget)
        except (KeyboardInterrupt, OSError):
            click.echo("The same command resumes from the runs that are stored.", err=True)
            raise
    click.echo(f"Done. See the results with: deviz report {out}", err=True)


def _plan(
    paper: str | None, algorithms: str | None, functions: str | None, dims: str | None,
    runs: int | None, max_evals: int | None, seed: int,
) -> Plan:  # fmt: skip
    specs = None if algorithms is None else split_list(algorithms)
    chosen = None if functions is None else parse_functions(split_list(functions))
    sizes = None if dims is None else parse_dims(split_list(dims))
    if paper is not None:
        plan = paper_plan(paper, specs, chosen, sizes, runs, max_evals, seed)
    elif specs is None or chosen is None:
        raise ValueError("Give --algorithms and --functions, or --paper.")
    else:
        plan = make_plan(specs, chosen, sizes, runs, max_evals, seed)
        absent = [f"{f.id} at D = {dim}" for dim in sizes or () for f in chosen if f.lacks(dim)]
        if absent:
            click.echo(f"Left out, as they are not defined: {', '.join(absent)}.", err=True)
    if any(cell.stand_in for cell in plan.cells):
        click.echo("CEC2015 runs on stand-in data; see 'deviz data import --help'.", err=True)
    return plan


@click.command()
@click.argument("folder", type=Path, metavar="DIR")
@click.option(
    "--published", is_flag=True, help="Set the papers' figures beside ours, with verdicts."
)
@click.option("--format", "format_", default="text", metavar="text|csv|markdown|latex|json")
@click.option("--table", "tables", metavar="LIST", help="Only these tables, or 'all'.")
def report(folder: Path, published: bool, format_: str, tables: str | None) -> None:
    """Summarise the experiment in DIR, finished or not."""
    from deviz.experiments.report import report as build

    click.echo(build(folder, published, format_, None if tables is None else split_list(tables)))

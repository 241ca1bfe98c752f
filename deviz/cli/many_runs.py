"""What the commands that make many runs share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from deviz.numerics.checks import count, whole_number
from deviz.support.stopping import Progress
from deviz.support.worker_pool import MAX_WORKERS

jobs_option = click.option("--jobs", type=count, help="Worker processes.  [default: one per core]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def check_jobs(jobs: int | None) -> None:
    whole_number(1 if jobs is None else jobs, "--jobs", 1, MAX_WORKERS)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    from tqdm import tqdm

    with tqdm(
        bar_format="{percentage:3.0f}%|{bar}| {n}/{total} runs, {elapsed} gone, {remaining} left",
        total=1,
        mininterval=0.2 if sys.stderr.isatty() else 10,
        delay=1,
        smoothing=0.02,
    ) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            if done > bar.n:
                bar.update(done - bar.n)

        yield progress

"""What test_batch.py measures. Workers import this, so it is no test module."""

import os
import time


def best_value(run, poll):
    return run.setup().run(lambda _: poll()).fun


def process_once_helped(caller, mark, _run, poll):
    """In the caller, it lasts until another process has done a job."""
    if os.getpid() != caller:
        mark.touch()
    deadline = time.monotonic() + 120  # only a hang should reach this
    while not mark.exists() and time.monotonic() < deadline:
        poll()
        time.sleep(0.005)
    return os.getpid()


def refuse_after(seed, run, _poll):
    if run.seed > seed:
        raise ValueError(f"seed {run.seed} is refused")


def crash(_run, _poll):
    os._exit(1)

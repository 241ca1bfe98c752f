"""Whether this machine's Dask can work with a scheduler or a worker of another version.

Near versions do, and Dask publishes no list of them, so a small job is tried.
"""

import logging
import multiprocessing
import os
import time
import warnings
from typing import Any

TRIAL_SECONDS = 40


def worker_works(client: Any, worker: str, seconds: float) -> bool:
    """One of a distant version dies at its first job. One that is only busy passes."""
    job = client.submit(abs, -1, workers=[worker], pure=False)
    deadline = time.monotonic() + seconds
    while not job.done() and time.monotonic() < deadline:
        if worker not in client.nthreads():
            return False
        time.sleep(0.05)
    return job.status in ("finished", "pending")


def scheduler_works(address: str, connect_seconds: float) -> bool:
    """Try the scheduler from a process that can be killed: a failed `Client` hangs."""
    context = multiprocessing.get_context("spawn")
    trial = context.Process(target=_try, args=(address, connect_seconds), daemon=True)
    trial.start()
    try:
        trial.join(TRIAL_SECONDS)
        return trial.exitcode == 0
    finally:
        trial.kill()
        trial.join()


def _try(address: str, connect_seconds: float) -> None:
    from distributed import Client

    warnings.simplefilter("ignore")
    logging.disable()
    try:
        client = Client(address, timeout=connect_seconds, set_as_default=False)
        if client.nthreads():
            client.run(os.getpid)
            job = client.get_executor(pure=False).submit(abs, -1)
            try:
                job.result(connect_seconds)
            except TimeoutError:  # as well it may on a busy cluster, but not on an idle one
                os._exit(int(not any(client.processing().values())))
    except BaseException:
        os._exit(1)
    os._exit(0)

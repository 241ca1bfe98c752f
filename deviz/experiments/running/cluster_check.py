"""Whether this machine's Dask can work with a scheduler of another version.

Near versions do. With a distant one, a `Client` fails and then hangs as it closes, so the trial
runs in a process that can be killed.
"""

import logging
import multiprocessing
import os
import warnings

TRIAL_SECONDS = 40


def works_with(address: str, connect_seconds: float) -> bool:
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

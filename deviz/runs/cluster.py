"""Sending a batch's jobs to a Dask cluster."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

from deviz.runs.cluster_check import scheduler_works, worker_works
from deviz.support import folders
from deviz.support.names import brief
from deviz.support.worker_pool import WorkerPool

CONNECT_SECONDS = 10
_COUNT_SECONDS = 1.0  # between two counts of the workers


class Cluster(WorkerPool):
    def __init__(self, client: Any) -> None:
        super().__init__(client.get_executor(pure=False), sum(client.nthreads().values()))
        self._client, self._empty, self._counted = client, False, time.monotonic()

    def lacks_workers(self) -> bool:
        if time.monotonic() - self._counted > _COUNT_SECONDS:
            self._empty = False
            with suppress(Exception):  # a lost scheduler is reported through the jobs
                self._empty = not self._client.nthreads(callback_timeout=_COUNT_SECONDS)
            self._counted = time.monotonic()
        return self._empty


@contextmanager
def cluster_pool(address: str) -> Iterator[WorkerPool]:
    """The workers of the scheduler at `address`. Dask itself reruns a lost worker's jobs."""
    try:
        from distributed import Client
    except ImportError:
        lacking = ", which the standalone build lacks" * folders.STANDALONE
        raise ValueError(
            f"A scheduler needs Dask{lacking}; install deviz with its extra 'cluster'."
        ) from None
    ours, address = version("distributed"), address.strip()
    try:
        theirs = asyncio.run(_scheduler_version(address))
        usable = theirs == ours or scheduler_works(address, CONNECT_SECONDS)
        client = usable and Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, LookupError):
        raise ValueError(f"{brief(address)} is not an address like tcp://HOST:8786.") from None
    except OSError:
        raise OSError(f"No Dask scheduler answers at {brief(address)}.") from None
    if not client:
        raise _mismatch(f"The scheduler at {brief(address)}", theirs, ours)
    try:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise OSError(f"The scheduler at {brief(address)} has no workers.") from None
        for worker, theirs in client.run(version, "deviz", on_error="return").items():
            if theirs != version("deviz"):
                raise ValueError(f"The worker {worker} does not have deviz {version('deviz')}.")
        one_of_each = {v: worker for worker, v in client.run(version, "distributed").items()}
        for theirs, worker in one_of_each.items():
            if theirs != ours and not worker_works(client, worker, CONNECT_SECONDS):
                raise _mismatch(f"The worker {worker}", theirs, ours)
        yield Cluster(client)
    finally:
        client.close()


async def _scheduler_version(address: str) -> str:
    """Asked without a `Client`, which may hang on meeting another version."""
    from distributed.core import rpc

    async with rpc(address, timeout=CONNECT_SECONDS) as scheduler:
        answer = await asyncio.wait_for(scheduler.versions(packages=[]), CONNECT_SECONDS)
    return str(answer["packages"]["distributed"])


def _mismatch(peer: str, theirs: str, ours: str) -> ValueError:
    return ValueError(
        f"{peer} has Dask {theirs}, and this machine has {ours}. A trial showed that they do not "
        f"work together: install distributed=={ours} there, or distributed=={theirs} here."
    )

"""Sending an experiment's jobs to a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib.metadata import version

from deviz.support import folders
from deviz.support.names import brief

CONNECT_SECONDS = 10


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster as an executor, and its threads. Dask itself reruns a lost worker's jobs."""
    try:
        from distributed import Client
    except ImportError:
        lacking = ", which the standalone build lacks" * folders.STANDALONE
        raise ValueError(
            f"A scheduler needs Dask{lacking}; install deviz with its extra 'cluster'."
        ) from None
    try:
        client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, LookupError):
        raise ValueError(f"{brief(address)} is not an address like tcp://HOST:8786.") from None
    except OSError:
        raise OSError(f"No Dask scheduler answers at {brief(address)}.") from None
    try:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise OSError(f"The scheduler at {brief(address)} has no workers.") from None
        for worker, theirs in client.run(version, "deviz", on_error="return").items():
            if theirs != version("deviz"):
                raise ValueError(f"The worker {worker} does not have deviz {version('deviz')}.")
        yield client.get_executor(pure=False), sum(client.nthreads().values())
    finally:
        client.close()

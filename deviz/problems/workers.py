"""Calling a user's function on several processes."""

import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.support import folders
from deviz.support.names import brief

MAX_WORKERS = 61  # Windows can wait on no more
_BATCHES_PER_WORKER = 4  # fewer would leave workers idle where some points take longer

Map = Callable[[Callable[[Array], Any], Iterable[Array]], Iterable[Any]]
_installed: list[Callable[[Array], Any]] = []  # in a worker, the function


class Workers(NamedTuple):
    map: Map
    size: int  # a vectorized function's points are divided into so many parts


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_WORKERS)


@contextmanager
def workers_of(given: Any, function: Callable[[Array], Any] | None) -> Iterator[Workers | None]:
    """For `minimize`'s argument. None means this process, which is where built-in problems run."""
    if callable(given):
        yield Workers(given, usable_cores())
        return
    try:
        count = usable_cores() if given == -1 else whole_number(given, "", 1, MAX_WORKERS)
    except ValueError:
        raise ValueError(
            f"workers must be 1 to {MAX_WORKERS}, -1 for every core, or a function like map, "
            f"not {brief(given)}."
        ) from None
    if count == 1 or function is None:
        yield None
        return
    with _processes(count, function) as spread:
        yield Workers(spread, count)


@contextmanager
def _processes(count: int, function: Callable[[Array], Any]) -> Iterator[Map]:
    """Unlike multiprocessing, loky does not run the calling script again in each worker."""
    import cloudpickle
    import loky

    try:
        packed = cloudpickle.dumps(function)  # by value, for lambdas and a notebook's functions
    except Exception as error:
        raise ValueError(
            f"The function and its args cannot be sent to other processes ({error}); "
            "use workers=1, or pass the map of a ThreadPoolExecutor."
        ) from None
    # loky starts its workers with Python's options, which a standalone build does not have.
    context = multiprocessing.get_context("spawn") if folders.STANDALONE else None
    pool = loky.ProcessPoolExecutor(
        count, context=context, initializer=_install, initargs=(packed,)
    )

    def spread(_function: object, items: Iterable[Array]) -> Iterator[Any]:
        items = list(items)
        size = -(-len(items) // (count * _BATCHES_PER_WORKER))
        try:
            batches = [pool.submit(_call, items[k : k + size]) for k in range(0, len(items), size)]
            for batch in batches:
                yield from batch.result()
        except loky.BrokenProcessPool as error:
            raise OSError("A worker process died while it ran the function.") from error

    try:
        yield spread
    finally:
        pool.shutdown(kill_workers=True)


def _install(packed: bytes) -> None:
    import signal

    import cloudpickle

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to answer
    _installed.append(cloudpickle.loads(packed))


def _call(items: list[Array]) -> list[Any]:
    with one_blas_thread():  # as in the caller, since threads change the rounding
        return [_installed[0](item) for item in items]

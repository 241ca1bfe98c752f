"""Calling a user's function on several processes."""

import multiprocessing
import signal
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.problems.random_streams import Repeats
from deviz.problems.worker_calls import ErrorInTransit, LabellingCall, label_of
from deviz.support import folders, user_code
from deviz.support.names import brief
from deviz.support.worker_pool import MAX_WORKERS, usable_cores

_BATCHES_PER_WORKER = 4  # fewer would leave workers idle where some points take longer

Map = Callable[[Callable[[Array], Any], Iterable[Array]], Iterable[Any]]
_installed: list[Any] = []  # in a worker: the function as it was sent, and then unpacked
_CANNOT_SEND = (
    "The function and its args cannot be sent to other processes ({}); "
    "use workers=1, or pass the map of a ThreadPoolExecutor."
)
_NOISE_REPEATS = (
    "Each worker has a copy of your function's random generator, so they draw the same numbers "
    "and the noise repeats. Make the generator inside the function, with "
    "np.random.default_rng(), or use workers=1."
)


class Workers:
    def __init__(self, spread: Callable[[Sequence[Array]], Iterable[Any]], size: int) -> None:
        self.size = size  # a vectorized function's points are divided into so many parts
        self._spread = spread
        self._repeats: Repeats | None = Repeats()  # None once the user has been warned

    def values(self, items: Sequence[Array]) -> Iterator[Any]:
        """What the function returns for each item, in their order, whatever the map's order."""
        places: dict[bytes, deque[int]] = defaultdict(deque)
        for place, item in enumerate(items):
            places[item.tobytes()].append(place)
        early, done = {}, 0
        for position, value in enumerate(self._spread(items)):
            label = label_of(value)
            waiting = label and places.get(label.point)
            early[waiting.popleft() if waiting else position] = value
            if label and self._repeats:
                self._repeats.add(label.draws)
                if self._repeats.found:
                    self._repeats = None
                    user_code.warn(_NOISE_REPEATS)
            while done in early:
                yield early.pop(done)
                done += 1
        if done < len(items):
            raise ValueError(
                f"The map given as workers returned {done + len(early)} results for {len(items)} "
                "items; it must return one for each."
            )


@contextmanager
def workers_of(given: Any, function: Callable[[Array], Any] | None) -> Iterator[Workers | None]:
    """For `minimize`'s argument. None means this process, which is where built-in problems run."""
    if callable(given):
        yield function and Workers(partial(given, LabellingCall(function)), usable_cores())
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
    with _processes(count, LabellingCall(function)) as spread:
        yield Workers(spread, count)


@contextmanager
def _processes(
    count: int, function: Callable[[Array], Any]
) -> Iterator[Callable[[Sequence[Array]], Iterator[Any]]]:
    """Unlike multiprocessing, loky does not run the calling script again in each worker."""
    import cloudpickle
    import loky

    try:
        packed = cloudpickle.dumps(function)  # by value, for lambdas and a notebook's functions
    except Exception as error:
        raise ValueError(_CANNOT_SEND.format(error)) from None
    # loky starts its workers with Python's options, which a standalone build does not have.
    context = multiprocessing.get_context("spawn") if folders.STANDALONE else None
    pool = loky.ProcessPoolExecutor(
        count, context=context, initializer=_install, initargs=(packed,)
    )

    def spread(items: Sequence[Array]) -> Iterator[Any]:
        size = -(-len(items) // (count * _BATCHES_PER_WORKER))
        try:
            batches = [pool.submit(_call, items[k : k + size]) for k in range(0, len(items), size)]
            for batch in batches:
                values, failure = batch.result()
                yield from values
                if failure:
                    raise failure
        except loky.BrokenProcessPool as error:
            raise OSError("A worker process died while it ran the function.") from error

    try:
        yield spread
    finally:
        pool.shutdown(kill_workers=True)  # with psutil, it finds the workers' own children


def _install(packed: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to answer
    _installed.append(packed)


def _call(items: Sequence[Array]) -> tuple[list[Any], BaseException | None]:
    """The values of the calls that were finished, and the error that ended the others."""
    import cloudpickle

    if isinstance(_installed[0], bytes):  # not in `_install`, where a failure ends the worker
        try:
            _installed[0] = cloudpickle.loads(_installed[0])
        except Exception as error:
            return [], ValueError(_CANNOT_SEND.format(error))
    values = []
    try:
        with one_blas_thread():  # as in the caller, since threads change the rounding
            for item in items:
                values.append(_installed[0](item))
    except BaseException as error:
        return values, ErrorInTransit(error)
    return values, None

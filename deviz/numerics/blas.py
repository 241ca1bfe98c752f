"""Keeping BLAS on one thread: parallelism belongs across runs, and threads change its rounding."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_holders: list[Any] = []  # the limit is process-wide, so only the last holder may lift it


@cache
def _controller() -> Any:
    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _changing_the_limit():
        _holders.append(_holders[0] if _holders else _controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _changing_the_limit():
            limit = _holders.pop()
            if not _holders:
                limit.restore_original_limits()


@contextmanager
def _changing_the_limit() -> Iterator[None]:
    """threadpoolctl 3.8 reserves OpenBLAS's limit for the first thread that changes it.

    Other threads' changes are silently ignored until that one leaves a `with` on some limit.
    """
    with _lock:
        yield
        with _controller().limit(limits=None):
            pass

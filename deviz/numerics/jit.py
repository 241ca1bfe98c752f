"""The one way in which deviz calls Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from deviz.numerics import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "error_model": "numpy",  # a division that may raise cannot be vectorised
    "_nrt": False,  # no reference counts, and a kernel that allocates fails to compile
    "no_cfunc_wrapper": True,
}
# Only fused multiply-add: the other fast-math flags would lose NaN or reorder sums.
_FUSED = {"contract"}


def kernel(function: Function) -> Function:
    """Compile on first call from Python, without the GIL, and cache on disk."""
    return _cached(function, fastmath=_FUSED)


def exact_kernel(function: Function) -> Function:
    """A kernel in which every operation is rounded as written."""
    return _cached(function, fastmath=False)


def inline(function: Function) -> Function:
    """A helper that kernels call. It is inlined, so that their loops can be vectorised."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "fastmath": _FUSED, **_OPTIONS}
    return cast(Function, numba.extending.register_jitable(**options)(function))


def is_compiling() -> bool:
    """Whether any thread is compiling now. Loading from the cache does not count."""
    return _compilations.depth > 0


class _Compilations(event.Listener):
    depth = 0  # Numba compiles under one lock, so the events nest

    def on_start(self, _event: object) -> None:
        self.depth += 1

    def on_end(self, _event: object) -> None:
        self.depth -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def _cached(function: Function, fastmath: set[str] | bool) -> Function:
    dispatcher = numba.njit(nogil=True, fastmath=fastmath, **_OPTIONS)(function)
    if kernel_cache.covers(function):
        dispatcher._cache = kernel_cache.KernelCache(function)  # where cache=True puts Numba's own
    return cast(Function, dispatcher)

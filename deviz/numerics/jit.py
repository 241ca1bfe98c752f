"""The one way in which deviz calls Numba."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher

from deviz.numerics import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "error_model": "numpy",  # a division that may raise cannot be vectorised
    "_nrt": False,  # no reference counts, and a kernel that allocates fails to compile
    "no_cfunc_wrapper": True,
}
# Only fused multiply-add: the other fast-math flags would lose NaN or reorder sums.
_FUSED = {"contract"}
_TYPED_FLAGS = 0x503  # NumPy's bits for C order, Fortran order, aligned and writeable
_entry_points: dict[object, Callable[..., Any]] = {}


def kernel(function: Function) -> Function:
    """Compile on first call from Python, without the GIL, and cache on disk."""
    return _cached(function, fastmath=_FUSED)


def brief_kernel(function: Function) -> Function:
    """A kernel that keeps the GIL, as it ends too soon to repay handing it over.

    It must not walk every member's coordinates, or a large run could stall the window.
    """
    return _cached(function, fastmath=_FUSED, nogil=False)


def exact_kernel(function: Function) -> Function:
    """A kernel in which every operation is rounded as written."""
    return _cached(function, fastmath=False)


def bound(function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """A call with these very arguments. A kernel's are typed now, once, which halves its cost."""
    return partial(_entry_point(function, arguments), *arguments)


def direct(function: Function) -> Function:
    """A kernel that skips Numba's check of its arguments' types, which is half a short call.

    It is only for kernels that run in every generation. Their arrays are those of `State`,
    `Trials` and an evaluator, whose types never vary; any other could be misread. Kernels cannot
    call the result.
    """
    kinds = [each.annotation for each in inspect.signature(function).parameters.values()]

    def first_call(*arguments: Any) -> Any:
        typed = [
            k(a) if k in (int, float, bool) else a for k, a in zip(kinds, arguments, strict=True)
        ]
        state = _entry_point(function, typed), (), None, vars(call)
        call.__setstate__(state)  # type: ignore[attr-defined]
        return call(*typed)

    call = partial(first_call)  # unlike a function, it can be pointed elsewhere at no cost
    return cast(Function, update_wrapper(call, function, updated=()))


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


def _entry_point(function: Any, arguments: Sequence[Any]) -> Callable[..., Any]:
    if not isinstance(function, Dispatcher):
        return function
    # Numba's own look-up is slow, and waits for whatever another thread is compiling.
    key = function, *map(_kind, arguments)
    if key not in _entry_points:
        _entry_points[key] = function.compile(tuple(map(numba.typeof, arguments)))
    return _entry_points[key]


def _kind(argument: Any) -> object:
    """Equal for arguments that Numba gives one type."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, argument.flags.num & _TYPED_FLAGS
    return tuple(map(_kind, argument)) if isinstance(argument, tuple) else type(argument)


def _cached(function: Function, fastmath: set[str] | bool, nogil: bool = True) -> Function:
    dispatcher = numba.njit(nogil=nogil, fastmath=fastmath, **_OPTIONS)(function)
    if kernel_cache.covers(function):
        dispatcher._cache = kernel_cache.KernelCache(function)  # where cache=True puts Numba's own
    return cast(Function, dispatcher)

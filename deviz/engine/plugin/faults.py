"""Saying what a user's function did wrong, and on which line."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from types import FrameType
from typing import Any

import numpy as np

from deviz.engine.plugin.part_input import PartInput
from deviz.numerics import Array
from deviz.support import names, user_code


def memory_fault(memory: Mapping[str, Array], kept: Mapping[str, Array]) -> str:
    """Why `memory` cannot take the place of `kept`, or nothing.

    The kernels that draw F redraw until it is positive, so a bad M_F would hang them.
    """
    for name, old in kept.items():
        new = memory.get(name)
        if not isinstance(new, np.ndarray) or new.shape != old.shape or new.dtype != float:
            return f"removed or resized the memory {name}, which must keep its {len(old)} numbers"
        if not np.isfinite(new).all():
            hint = ", and a terminal M_CR is -1" * (name == "M_CR")
            return f"left {new[~np.isfinite(new)][0]} in {name}; a memory is finite{hint}"
        if name == "M_F" and new.min() <= 0:
            return f"left {new.min():g} in M_F, which must stay above 0"
    if len(memory) != len(kept):
        return "added to g.memory; list every memory in variant(..., memory={...})"
    return ""


def values_fault(returned: object, shape: tuple[int, ...]) -> tuple[Array, str]:
    """`returned` as numbers, and why they will not do, or nothing."""
    try:
        values = np.empty(0) if returned is None else np.asarray(returned)
        values = np.empty(0) if values.dtype.kind == "c" else values.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    if values.shape != shape:
        wanted = f"numbers of shape {shape}" if shape else "one number"
        if len(shape) == 2 and isinstance(returned, tuple):
            wanted += f", such as {shape[0]} arrays of {shape[1]}"
        return values, f"must return {wanted}, not {_described(returned)}"
    finite = np.isfinite(values)
    return values, "" if finite.all() else f"must return finite numbers, not {values[~finite][0]}"


def _described(returned: object) -> str:
    if isinstance(returned, tuple) and len(returned) <= 3:
        return " and ".join(map(_described, returned)) or "()"
    if isinstance(returned, np.ndarray):
        return f"{'complex numbers of ' * (returned.dtype.kind == 'c')}shape {returned.shape}"
    return names.brief(returned)


def line_at_fault(
    function: Callable[[PartInput], Any], g: PartInput, is_wrong: Callable[[], object]
) -> int | None:
    """Call `function` once more, for the line from which `is_wrong` holds, or else its return."""
    file, previous = user_code.file_of(function), sys.gettrace()
    running = guilty = None

    def trace(frame: FrameType, event: str, _value: object) -> Any:
        nonlocal running, guilty
        if frame.f_code.co_filename != file:
            return None
        guilty = (guilty or running) if is_wrong() else None
        running = frame.f_lineno
        return trace

    sys.settrace(trace)
    try:
        with suppress(Exception), np.errstate(all="ignore"):
            function(g)
    finally:
        sys.settrace(previous)
    return guilty or running

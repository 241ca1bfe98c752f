"""Checks on a file's checkpoints, since kernels trust whatever state they are given."""

import numpy as np

from deviz.engine.loop import signals_of, stores_of
from deviz.engine.part import Signal
from deviz.numerics import Array
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.recording import Recording
from deviz.runs.setup import MAX_COORDINATES


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise ValueError(complaint)


def check_population(checkpoint: Checkpoint, initial_size: int, dim: int) -> None:
    arrays = checkpoint.arrays
    size, held = len(arrays["f"]), len(arrays["archive"])
    shapes = {
        "x": (size, dim),
        "archive": (held, dim),
        "best_x": (dim,),
        "best_f": (1,),
        "rng": (1,),
    }
    shapes |= {
        name: (size,) for name in arrays if name in ("f", "ids") or name.startswith("trait.")
    }
    require(
        4 <= size <= initial_size
        and all(arrays[name].shape == shape for name, shape in shapes.items())
        and all(arrays[name].dtype.kind in "iu" for name in ("ids", "order", "rng"))
        and np.array_equal(np.sort(arrays["order"]), np.arange(size)),
        f"its checkpoint at generation {checkpoint.generation} is damaged",
    )


def can_go_on(recording: Recording, checkpoint: Checkpoint) -> bool:
    """Whether today's recipe can safely take a step from the checkpoint."""
    recipe = recording.recipe_for(checkpoint.generation + 1)
    initial_size, dim = recording.setup.size, recording.setup.problem.dim
    size, archived = len(checkpoint.arrays["f"]), len(checkpoint.arrays["archive"])
    fits = size >= recipe.min_size
    if recipe.archive:
        fits &= recipe.archive.capacity(initial_size) * dim <= MAX_COORDINATES
        fits &= recipe.archive.can_hold(archived, size, initial_size)
    for name, store in stores_of(recipe, initial_size, dim).items():
        held = checkpoint.arrays.get(f"store.{name}", store.initial)
        if held.shape != store.initial.shape or held.dtype != float:
            return False
        fits &= bool(np.all((store.low <= held) & (held <= store.high)))
    for name, values in checkpoint.arrays.items():
        fits &= not name.startswith("trait.") or bool(np.all((values >= 0) & (values < np.inf)))
    for signal in signals_of(recipe, dim):
        held = checkpoint.arrays.get(f"signal.{signal.name}", np.array(signal.initial, dtype=float))
        fits &= _can_be(signal, held[None])
    return fits


def signals_are_safe(recording: Recording, start: int, end: int) -> bool:
    """Whether replay can take the signals from the series, after `start` and up to `end`."""
    signals = signals_of(recording.recipe_for(end), recording.setup.problem.dim)
    return all(
        _can_be(each, recording.columns[each.name][start + 1 : end + 1].reshape(end - start, -1))
        for each in signals
        if each.name in recording.signals
    )


def _can_be(signal: Signal, rows: Array) -> bool:
    return (
        rows.shape[1:] == (len(signal.initial),)
        and rows.dtype == float
        and bool(np.isnan(signal.initial).all() or np.isfinite(rows).all())
        and (signal.name != "M_F" or bool((rows > 0).all()))
    )

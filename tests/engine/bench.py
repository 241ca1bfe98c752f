"""A state with chosen numbers, for trying one part at a time."""

import numpy as np

from deviz.engine.parts.ranking import rank
from deviz.engine.state import State, Trials


def make(x, f=None, *parts, box=(-10, 10), progress=0.0, archive=(), slots=0):
    """`x` is the population, or its (size, dim) for random points. Row 0 is best by default."""
    x = np.random.default_rng(0).uniform(*box, x) if isinstance(x, tuple) else np.array(x, float)
    size, dim = x.shape
    state = State.blank(np.tile(np.array(box, float), (dim, 1)), 1000, size, 3 * size, seed=7)
    state.x[:size], state.f[:] = x, np.arange(size) if f is None else f
    state.archive_size, state.progress = len(archive), progress
    state.archive[:] = np.reshape(archive, (-1, dim))
    for part in parts:
        state.signals |= {s.name: np.array(s.initial, float) for s in part.signals(slots)}
        state.traits |= {name: np.full(size, float(v)) for name, v in part.traits().items()}
    trials = Trials(size, dim)
    trials.n = size
    rank(state, trials)
    return state, trials


def succeed(trials, rows, **columns):
    trials.success_count = len(rows)
    trials.successes[: len(rows)] = rows
    for name, values in columns.items():
        getattr(trials, name)[: len(values)] = values

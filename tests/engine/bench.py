"""A state with chosen numbers, for trying one part at a time."""

import numpy as np

import deviz
from deviz.algorithms import find_algorithm
from deviz.engine.parts.survival.ranking import rank
from deviz.engine.state import State, Trials
from deviz.runs.setup import Setup


def make(x, f=None, *parts, box=(-10, 10), progress=0.0, archive=(), slots=0):
    """`x` is the population, or its (size, dim) for random points. Row 0 is best by default."""
    x = np.random.default_rng(0).uniform(*box, x) if isinstance(x, tuple) else np.array(x, float)
    size, dim = x.shape
    state = State.blank(np.tile(np.array(box, float), (dim, 1)), 1000, size, 3 * size, seed=7)
    state.x[:size], state.f[:] = x, np.arange(size) if f is None else f
    state.archive_size, state.progress = len(archive), progress
    state.archive[:] = np.reshape(archive, (-1, dim))
    for part in parts:
        state.signals |= {
            s.name: np.array(s.initial, float) for s in part.sized(dim).signals(slots)
        }
        state.traits |= {name: np.full(size, float(v)) for name, v in part.traits().items()}
        state.stores |= {name: store.initial for name, store in part.stores(size, dim).items()}
    trials = Trials(size, dim)
    trials.n = size
    rank(state, trials)
    return state, trials


def succeed(trials, rows, **columns):
    trials.success_count = len(rows)
    trials.successes[: len(rows)] = rows
    for name, values in columns.items():
        getattr(trials, name)[: len(values)] = values


def start(algorithm, function="rastrigin", dim=4, budget=10**5, seed=1):
    """A loop with its first population."""
    problem = deviz.problem(function, dim) if isinstance(function, str) else function
    return Setup.checked(problem, find_algorithm(algorithm), budget, seed).start()


def generations(loop, count):
    """Each step's state before it, its trials, and the state after it."""
    for _ in range(count):
        before = loop.state.copy()
        loop.step()
        yield before, loop.trials, loop.state

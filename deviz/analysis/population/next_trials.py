"""Where the next generation's trials could land."""

import numpy as np

from deviz.engine.loop import Loop
from deviz.engine.random import new_stream
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.recording.checkpoints import Checkpoint

_MAX_GENERATIONS = 120


def possible_trials(recipe: Recipe, state: State, count: int) -> Array:
    """About `count` points, from making the next generation again and again on other streams.

    The function is never called. The streams are always the same, so the cloud does not flicker.
    """
    found: list[Array] = []
    bounds = np.column_stack([state.low, state.high])
    state = Checkpoint.of(state).state(bounds, state.budget, state.initial_size, recipe)
    loop = Loop(recipe, state.copy(), lambda _points, n, out: out[:n].fill(np.inf))
    for stream in range(min(-(-count // state.size), _MAX_GENERATIONS)):
        loop.state = state.copy()
        loop.state.rng[:] = new_stream(stream)
        loop.step()
        found.append(loop.trials.u[: loop.trials.n].copy())
    return np.vstack(found)[:count]

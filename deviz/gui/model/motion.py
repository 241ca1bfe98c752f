"""What a scene holds of the population's movement: past, next and possible."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deviz.analysis.population.next_trials import possible_trials
from deviz.engine.state import State
from deviz.numerics import Array
from deviz.recording.recording import Recording
from deviz.recording.replay import ReplayedGeneration, Replayer

TRAIL_GENERATIONS = 8
_MAX_TRAILS = 200
_CLOUD_POINTS = 2500


class Moves(NamedTuple):
    """The next generation's trials, with a row each."""

    starts: Array  # NaN for a sample that has no parent
    ends: Array
    accepted: Array
    places: Array  # the row of the member that an accepted trial replaces


def moves_of(step: ReplayedGeneration) -> Moves:
    trials, n = step.trials, step.trials.n
    starts = trials.parents(step.before)[:n].copy()
    starts[np.isnan(trials.parent_f[:n])] = np.nan
    return Moves(starts, trials.u[:n], trials.accepted[:n], trials.place[:n])


def cloud_of(recording: Recording, state: State) -> Array:
    if state.nfev < state.budget and recording.can_replay(state.generation + 1):
        with suppress(ValueError), np.errstate(all="ignore"):  # a user's rule may refuse it
            return possible_trials(recording.recipe_for(state.generation + 1), state, _CLOUD_POINTS)
    return np.zeros((0, state.dim))


class Trails:
    """Remembers the last generations, so that going on by one costs one."""

    def __init__(self, recording: Recording) -> None:
        self._replayer = Replayer(recording)
        self._seen: dict[int, tuple[Array, Array]] = {}

    def at(self, generation: int) -> Array:
        """By generation, oldest first, then by member and coordinate."""
        seen = {}
        for g in range(max(generation - TRAIL_GENERATIONS, 0), generation + 1):
            if g not in self._seen:
                state = self._replayer.state_at(g)
                order = np.argsort(state.ids[: state.size])
                self._seen[g] = state.ids[order], state.x[order]
            seen[g] = self._seen[g]
        self._seen, followed = seen, seen[generation][0][:_MAX_TRAILS]
        return np.array(
            [x[np.searchsorted(ids, followed).clip(max=len(x) - 1)] for ids, x in seen.values()]
        )

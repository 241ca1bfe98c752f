"""Trials with a chosen F and CR, made by a run's own parts from a copy of its state."""

import math
from collections.abc import Iterator

import numpy as np

from deviz.algorithms.ensembles.pool import Strategy
from deviz.engine.parts.survival.population import keep_rows
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.engine.state import State, Trials
from deviz.numerics import Array

_ROUNDS_FOR_COINS = 16  # some parts toss one coin for a whole generation
_SAMPLE, _MUTATE, _CROSS, _REPAIR, _PERTURB, _CHOOSE = range(6)  # a random stream each


class Round:
    """Up to one generation's trials. Whatever F and CR they get, all other draws stay the same."""

    def __init__(
        self, recipe: Recipe, state: State, trials: Trials, rows: Array, streams: Array
    ) -> None:
        """Prepare one trial for each of the members in `rows`."""
        self._recipe, self._trials, self._streams = recipe, trials, streams
        self._in_python = bool(python_parts(recipe))
        state = self._state = state.copy()
        state.generation += 1
        state.progress = min(state.nfev / state.budget, math.nextafter(1, 0))
        trials.n, count = state.size, len(rows)
        # Parts make trials for the first rows, but an ensemble chooses its parents itself.
        is_ensemble = "ensemble" in recipe.control.offers
        if is_ensemble:
            state.budget = max(state.budget, state.nfev + len(trials.f))
        elif count < state.size:
            keep_rows(state, np.r_[rows, np.setdiff1d(np.arange(state.size), rows)])

        state.rng[0] = streams[_SAMPLE]
        recipe.control.sample(state, trials)
        recipe.limits.apply(state, trials)
        if recipe.greed:
            recipe.greed.size_pool(state, trials)
        self.used = np.column_stack([trials.F, trials.CR])[: trials.n]  # after the limits
        self.signals = {name: values.copy() for name, values in state.signals.items()}
        self._stores = {name: values.copy() for name, values in state.stores.items()}

        self._rows: Array | slice = slice(count)
        self._uncrossed = None
        if is_ensemble:
            self._rows = np.random.default_rng(streams[_CHOOSE]).permutation(trials.n)[:count]
            self._uncrossed = trials.strategy[: trials.n] >= Strategy.TO_RAND
        else:
            trials.n = count
        self.parents = trials.parents(state)[self._rows]
        self.parent_f = (trials.parent_f if is_ensemble else state.f)[self._rows]

    def fill(self, F: float, CRs: Array, points: Array) -> None:
        """Put the trials for the k-th CR in points[k]."""
        recipe, state, trials, streams = self._recipe, self._state, self._trials, self._streams
        trials.F.fill(F)
        for k, CR in enumerate(CRs.tolist()):
            trials.CR.fill(CR)
            if self._uncrossed is not None:
                trials.CR[: trials.n][self._uncrossed] = 1.0
            if k == 0 or self._in_python:  # no built-in mutation looks at CR
                self._mutate()
            state.rng[0] = streams[_CROSS]
            recipe.crossover.cross(state, trials)
            state.rng[0] = streams[_REPAIR]
            recipe.repair.apply(state, trials)
            if recipe.perturbation:
                state.rng[0] = streams[_PERTURB]
                recipe.perturbation.perturb(state, trials)
            points[k] = trials.u[self._rows]

    def _mutate(self) -> None:
        state = self._state
        for arrays, saved in ((state.signals, self.signals), (state.stores, self._stores)):
            for name, values in saved.items():  # some mutations learn as they go
                arrays[name][...] = values
        state.rng[0] = self._streams[_MUTATE]
        self._recipe.mutation.pick_donors(state, self._trials)
        self._recipe.mutation.mutate(state, self._trials)


def rounds(recipe: Recipe, state: State, count: int, most: int, seed: int) -> Iterator[Round]:
    """`count` trials in all, for parents spread evenly from best to worst, and `most` at a time.

    A round is valid until the next is made.
    """
    has_coins = any(part.tosses_coin for part in recipe.parts.values())
    offset = np.random.default_rng(seed).integers(state.size)  # so that no rank is favoured
    ranks = (np.arange(count) * state.size + offset) // count
    total = max(-(-count // min(state.size, most)), min(count, _ROUNDS_FOR_COINS * has_coins))
    trials = Trials(state.initial_size * recipe.control.trials_per_member, state.dim)
    for k in range(total):
        streams = np.random.SeedSequence([seed, k]).generate_state(_CHOOSE + 1, np.uint64)
        yield Round(recipe, state, trials, state.order[ranks[k::total]], streams)

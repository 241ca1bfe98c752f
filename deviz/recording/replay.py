"""Bringing back any generation from the checkpoint before it, without calling the objective."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deviz.engine.loop import Loop
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.recording.agreement import Agreement
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.digests import UNKNOWN, digest
from deviz.recording.recording import Recording
from deviz.recording.validation import signals_are_safe
from deviz.support.user_code import CodeError

MISMATCH = (
    "Replay does not match this run everywhere, as happens after a change to the algorithm, or "
    "with an older file on another kind of processor. Where it does not, the stored plots and "
    "populations are shown."
)
RULE_DIFFERS = (
    "This run's rule gave other results when it was called again, so the run cannot be replayed. "
    "A rule must take random numbers from g.rng alone, and remember things only in g.memory and "
    "g.signals. The stored plots and populations are shown."
)
_OR_THE_RULE = " The cause may also be a rule with state of its own, or one that avoids g.rng."


class ReplayError(ValueError):
    pass


@dataclass(frozen=True, eq=False)
class ReplayedGeneration:
    """One step of the loop in full. Rows of `trials` are rows of `before`."""

    recipe: Recipe
    before: State
    trials: Trials
    after: State


class Replayer:
    """Going forwards costs only the generations between. Use one per thread."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._loop: Loop | None = None

    def state_at(self, generation: int) -> State:
        """Valid until the next call. If replay is at fault, it is the checkpoint before."""
        try:
            return self.exact_state_at(generation)
        except ReplayError:
            return self._recording.restore(self._recording.checkpoints.around(generation)[0])

    def exact_state_at(self, generation: int) -> State:
        checkpoint, _ = self._recording.checkpoints.around(generation)
        if checkpoint.generation == generation:
            return self._recording.restore(checkpoint)
        self.verify(generation)
        return self._loop_at(generation).state

    def generation(self, generation: int) -> ReplayedGeneration:
        """How `generation`, which is at least 1, came about."""
        self.verify(generation)
        recipe = self._recording.recipe_for(generation)
        before = self._loop_at(generation - 1).state.copy()
        loop = self._new_loop(recipe, before.copy())
        self._run_to(loop, generation)
        return ReplayedGeneration(recipe, before, loop.trials, loop.state)

    def verify(self, generation: int) -> None:
        """Raise ReplayError unless replay can make `generation`, which is at least 1."""
        recording = self._recording
        start, end = recording.checkpoints.around(generation - 1)
        if end and recording.replayable and start.generation in recording.unverified:
            if (last := self._last_good_generation(start, end)) < end.generation:
                # A rule's trials may have been others even where the members agree.
                has_rule = bool(python_parts(recording.recipe_for(end.generation)))
                first = 1 + (start.generation if has_rule else last)
                recording.gaps = [*recording.gaps, range(first, end.generation + 1)]
                if recording.replayable:  # or the rule has been found out already
                    recording.replay_fault = MISMATCH + _OR_THE_RULE * has_rule
            recording.unverified.discard(start.generation)
        if not recording.can_replay(generation):
            raise ReplayError(recording.replay_fault)

    def _last_good_generation(self, start: Checkpoint, end: Checkpoint) -> int:
        if not signals_are_safe(self._recording, start.generation, end.generation):
            return start.generation
        agreement = Agreement(self._recording, start, end)
        loop = self._loop_from(start, agreement)
        try:
            with np.errstate(all="ignore"):  # a damaged file may hold infinite coordinates
                self._run_to(loop, end.generation, agreement.observe)
        except ValueError:  # the values ran out, or LAPACK refused a damaged matrix
            return start.generation
        return agreement.last_good_generation(Checkpoint.of(loop.state))

    def _loop_at(self, generation: int) -> Loop:
        checkpoint, _ = self._recording.checkpoints.around(generation)
        loop = self._loop
        # Strictly after the checkpoint, since a branch's recipe takes over at one.
        if loop is None or not checkpoint.generation < loop.state.generation <= generation:
            loop = self._loop = self._loop_from(checkpoint)
        self._run_to(loop, generation)
        return loop

    def _loop_from(self, checkpoint: Checkpoint, agreement: Agreement | None = None) -> Loop:
        recipe = self._recording.recipe_for(checkpoint.generation + 1)
        return self._new_loop(recipe, self._recording.restore(checkpoint, recipe), agreement)

    def _new_loop(self, recipe: Recipe, state: State, agreement: Agreement | None = None) -> Loop:
        values, kept = self._recording.values, self._recording.linear_algebra

        def recorded(points: Array, n: int, out: Array) -> None:
            if state.nfev + n > len(values):
                raise ReplayError(MISMATCH)
            out[:n] = values[state.nfev : state.nfev + n]
            if agreement:
                agreement.observe_trials(state.generation, points[:n], out[:n])

        def recall(name: str, result: Array) -> None:
            if not kept.recall(state.generation, name, result) and agreement:
                agreement.doubt_trials()

        unconstrained = self._recording.unconstrained

        def recorded_unconstrained(_points: Array, n: int, out: Array) -> None:
            assert unconstrained is not None
            out[:n] = unconstrained[state.nfev - n : state.nfev]

        loop = Loop(
            recipe, state, recorded, None if unconstrained is None else recorded_unconstrained
        )
        loop.trials.keep = recall
        return loop

    def _run_to(
        self, loop: Loop, generation: int, observe: Callable[[State, Trials], None] | None = None
    ) -> None:
        recording, state = self._recording, loop.state
        digests = recording.digests if python_parts(loop.recipe) else None
        with one_blas_thread():  # as in the run itself, since threads change the rounding
            while state.generation < generation and not loop.finished:
                if digests is None:
                    loop.step()
                else:
                    self._checked_step(loop, digests)
                if observe:
                    observe(state, loop.trials)
                # Rounding must not reach the memories, or the next F and CR would be others.
                if state.generation <= recording.last_from_file:
                    for name in state.signals.keys() & recording.signals.keys():
                        state.signals[name][:] = recording.columns[name][state.generation]

    def _checked_step(self, loop: Loop, digests: Array) -> None:
        """A rule with hidden state may repeat itself once and not again, so each call is checked.

        A file has no digests. Its first replay gives them, and `verify` judges that one.
        """
        recording, generation = self._recording, loop.state.generation + 1
        try:
            loop.step()
            found = digest(loop.state, loop.trials)
        except CodeError:  # it raised none in the run
            found = None
        if found is None or digests[generation] not in (UNKNOWN, found):
            self._loop, recording.replay_fault, recording.replayable = None, RULE_DIFFERS, False
            raise ReplayError(RULE_DIFFERS)
        digests[generation] = found

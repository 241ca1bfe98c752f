"""Bringing back any generation from the checkpoint before it, without calling the objective."""

from dataclasses import dataclass

from deviz.engine.loop import Loop
from deviz.engine.recipe import Recipe
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.blas import one_blas_thread
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.recording import Recording

MISMATCH = (
    "Replay does not match the stored checkpoints, as happens after a change to the algorithm or "
    "on another kind of processor. The stored plots and populations are shown."
)


class ReplayError(ValueError):
    pass


@dataclass(frozen=True, eq=False)
class Generation:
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
        return self._loop_at(generation).state

    def generation(self, generation: int) -> Generation:
        """How `generation`, which is at least 1, came about."""
        recipe = self._recording.recipe_for(generation)
        before = self._loop_at(generation - 1).state.copy()
        loop = self._new_loop(recipe, before.copy())
        _run_to(loop, generation)
        return Generation(recipe, before, loop.trials, loop.state)

    def verify(self, generation: int) -> None:
        """Check a stored run between the checkpoints on either side of `generation`."""
        recording = self._recording
        start, end = recording.checkpoints.around(generation)
        if end and start.generation in recording.unverified and not recording.replay_fault:
            loop = self._loop_from(start)
            try:
                _run_to(loop, end.generation)
                matches = end.equals(Checkpoint.of(loop.state))
            except ReplayError:
                matches = False
            recording.replay_fault = "" if matches else MISMATCH
            recording.unverified.discard(start.generation)
        if recording.replay_fault:
            raise ReplayError(recording.replay_fault)

    def _loop_at(self, generation: int) -> Loop:
        self.verify(generation)
        checkpoint, _ = self._recording.checkpoints.around(generation)
        loop = self._loop
        # Strictly after the checkpoint, since a branch's recipe takes over at one.
        if loop is None or not checkpoint.generation < loop.state.generation <= generation:
            loop = self._loop = self._loop_from(checkpoint)
        _run_to(loop, generation)
        return loop

    def _loop_from(self, checkpoint: Checkpoint) -> Loop:
        recipe = self._recording.recipe_for(checkpoint.generation + 1)
        return self._new_loop(recipe, self._recording.restore(checkpoint, recipe))

    def _new_loop(self, recipe: Recipe, state: State) -> Loop:
        values = self._recording.values

        def recorded(_points: Array, n: int, out: Array) -> None:
            if state.nfev + n > len(values):
                raise ReplayError(MISMATCH)
            out[:n] = values[state.nfev : state.nfev + n]

        return Loop(recipe, state, recorded)


def _run_to(loop: Loop, generation: int) -> None:
    with one_blas_thread():  # as in the run itself, since threads change the rounding
        while loop.state.generation < generation and not loop.finished:
            loop.step()

"""Running the loop while keeping a recording."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from deviz.engine.loop import Loop, signals_of
from deviz.engine.plugin import python_parts
from deviz.engine.state import State
from deviz.numerics import Array, Evaluator
from deviz.numerics.blas import one_blas_thread
from deviz.recording.checkpoints import Checkpoint, Checkpoints
from deviz.recording.clusters import ClusterWatch
from deviz.recording.digests import blank_digests, digest
from deviz.recording.measures import BINS, FEASIBILITY, HISTOGRAMS, MEASURES, feasibility, measure
from deviz.recording.recording import Branch, Recording, Stop
from deviz.recording.replay import Replayer
from deviz.runs.ending import attach_result, cause_of_error
from deviz.runs.setup import Callback, Setup

_SPARE_ROWS = 2
MAX_BYTES = 2**30  # of series and values together; checkpoints have a limit of their own


class Recorder:
    """Making one is quick and checks the limits; `run` does the work."""

    def __init__(
        self,
        setup: Setup,
        parent: Recording | None = None,
        branch: Branch | None = None,
        until: int | None = None,
        callback: Callback | None = None,
        observe: Callable[[Array, int], None] | None = None,
    ) -> None:
        """`until` ends the run at that many evaluations, without changing its schedules.

        `observe` gets each batch of points, and the number of evaluations before it.
        """
        self._until, self._observe = until or setup.budget, observe
        self._parent, self._branch, self._callback = parent, branch, callback
        recipe, signals = setup.recipe, {}
        size, past = setup.size, 0
        branches: tuple[Branch, ...] = ()
        if parent and branch:
            check_branch(parent, branch)
            size, past = int(parent.columns["size"][branch.generation]), branch.generation
            recipe, signals = branch.recipe, dict(parent.signals)
            branches = (*(b for b in parent.branches if b.generation < branch.generation), branch)
        self._own_signals = signals_of(recipe, setup.problem.dim)
        self._own_signals += FEASIBILITY if setup.problem.constraints else ()
        signals |= {signal.name: signal for signal in self._own_signals}
        has_rule = bool(recipe.constraint_rule and setup.problem.constraints)

        rows = replace(setup, recipe=recipe).generations(size) + past + _SPARE_ROWS
        widths = {name: len(signal.initial) for name, signal in signals.items()}
        row_bytes = 8 * (len(MEASURES) + sum(widths.values())) + 4 * len(HISTOGRAMS) * BINS
        if (needed := rows * row_bytes + 8 * setup.budget * (1 + has_rule)) > MAX_BYTES:
            raise ValueError(
                f"Recording this run would take {needed / 2**30:.1f} GB, and the limit is "
                f"{MAX_BYTES / 2**30:g} GB; lower the budget or raise the population."
            )
        self._measures = np.zeros((rows, len(MEASURES)))
        self._counts = np.zeros((rows, len(HISTOGRAMS), BINS), np.uint32)
        columns = dict(zip(MEASURES, self._measures.T, strict=True))
        columns |= dict(zip(HISTOGRAMS, self._counts.swapaxes(0, 1), strict=True))
        for name, signal in signals.items():
            columns[name] = np.zeros((rows, widths[name]) if signal.kind == "memory" else rows)
        self.recording = Recording(
            setup, signals, columns, np.zeros(setup.budget), branches=branches,
            unconstrained=np.zeros(setup.budget) if has_rule else None,
        )  # fmt: skip
        if self.recording.has_python_parts:
            self.recording.digests = blank_digests(rows)
        self._last_whole: Checkpoint | None = None  # kept only where replay may not bring it back

    def run(self, should_stop: Callable[[], bool | None] = lambda: False) -> Recording:
        """Record to the end or until told to stop.

        After an exception, what came before is kept, and the result is its `deviz_result`.
        """
        recording, loop = self.recording, None
        try:
            with one_blas_thread():
                loop = self._new_loop()
                if not recording.length:
                    loop.populate(recording.setup.x0)
                self._follow(loop, should_stop)
            self._keep(loop)
        except BaseException as error:
            if loop and loop.state.nfev:
                self._end_early(loop.state, cause_of_error(error))
                attach_result(error, recording.result())
            raise
        finally:
            recording.ended, self._last_whole = True, None
        return recording

    def _new_loop(self) -> Loop:
        recording, setup = self.recording, self.recording.setup
        evaluate = setup.problem.new_evaluator()
        if self._parent and self._branch:
            state = recording.restore(self._inherit(self._parent, self._branch), recording.recipe)
        else:
            state = setup.blank_state()

        def logged(points: Array, n: int, out: Array) -> None:
            if self._observe:
                self._observe(points[:n], state.nfev)
            try:
                evaluate(points, n, out)
            finally:
                recording.values[state.nfev : state.nfev + n] = out[:n]

        loop = Loop(recording.recipe, state, logged, self._logged_unconstrained(state))
        kept = recording.linear_algebra
        loop.trials.keep = lambda name, result: kept.add(state.generation, name, result)
        return loop

    def _logged_unconstrained(self, state: State) -> Evaluator | None:
        log = self.recording.unconstrained
        if log is None or not (evaluate := self.recording.setup.problem.new_unconstrained()):
            return None

        def logged(points: Array, n: int, out: Array) -> None:
            evaluate(points, n, out)
            log[state.nfev - n : state.nfev] = out[:n]

        return logged

    def _end_early(self, halfway: State, cause: str) -> None:
        """End with the last whole generation, but keep the best point of the unfinished one."""
        recording, nfev = self.recording, halfway.nfev
        undefined = recording.undefined(nfev)
        recording.stop = Stop(cause, nfev, undefined, halfway.best_x.copy(), halfway.best_f)
        if recording.first_cluster == recording.length:
            recording.first_cluster = None
        if recording.length:
            forks = {branch.generation for branch in recording.branches}
            if (last := self._last_whole) is None:
                recording.checkpoints.add(Replayer(recording).state_at(recording.last), forks)
            else:
                recording.length = last.generation + 1
                if last.generation not in forks:
                    recording.checkpoints.add(recording.restore(last), forks)
            return
        values = recording.values[: recording.setup.size]
        values[nfev:] = np.nan  # the members that were not reached rank last
        self._counts[0] = 0
        setup = recording.setup
        first = Loop(
            setup.recipe, setup.blank_state(), lambda _x, n, out: np.copyto(out[:n], values)
        )
        first.populate(setup.x0)
        self._follow(first, lambda: True)

    def _inherit(self, parent: Recording, branch: Branch) -> Checkpoint:
        """Copy the parent's past, and return the state at which the branch leaves it."""
        recording, length = self.recording, branch.generation + 1
        fork = Checkpoint.of(Replayer(parent).exact_state_at(branch.generation))
        own = {signal.name for signal in self._own_signals}
        for name, column in recording.columns.items():
            if name in recording.signals and name not in own:
                column[length:] = np.nan
            column[:length] = parent.series(name, length) if name in parent.columns else np.nan
        recording.values[: fork.nfev] = parent.values[: fork.nfev]
        if recording.unconstrained is not None and parent.unconstrained is not None:
            recording.unconstrained[: fork.nfev] = parent.unconstrained[: fork.nfev]
        earlier = [each for each in parent.checkpoints.kept if each.generation < fork.generation]
        recording.checkpoints = Checkpoints([*earlier, fork])
        recording.unverified = parent.unverified & {each.generation for each in earlier}
        if recording.digests is not None and parent.digests is not None:
            recording.digests[:length] = parent.digests[:length]
        recording.last_from_file = min(parent.last_from_file, fork.generation)
        recording.linear_algebra = parent.linear_algebra.until(fork.generation)
        gaps = (range(gap.start, min(gap.stop, length)) for gap in parent.gaps)
        recording.gaps = [gap for gap in gaps if gap]
        recording.replay_fault = parent.replay_fault if recording.gaps else ""
        if parent.first_cluster is not None and parent.first_cluster < length:
            recording.first_cluster = parent.first_cluster
        recording.length = length
        return fork

    def _follow(self, loop: Loop, should_stop: Callable[[], bool | None]) -> None:
        recording, state, trials = self.recording, loop.state, loop.trials
        watch, scratch = ClusterWatch(state), np.zeros((2, state.dim))
        effort = max(part.effort for part in loop.recipe.parts.values())
        drifts = all(part.inherits_rounding for part in loop.recipe.parts.values())
        turnovers, digests = 0.0, recording.digests if python_parts(loop.recipe) else None
        copies = [
            (recording.columns[name].reshape(len(self._measures), -1), values)
            for name, values in state.signals.items()
        ]
        while True:
            if (g := state.generation) == recording.length:
                measure(state, trials, self._measures[g], self._counts[g], scratch)
                for column, values in copies:
                    column[g] = values
                if recording.setup.problem.constraints:
                    for signal, value in zip(FEASIBILITY, feasibility(state), strict=True):
                        recording.columns[signal.name][g] = value
                if recording.first_cluster is None and watch.sees_cluster(state, trials):
                    recording.first_cluster = g
                if drifts:
                    turnovers += np.count_nonzero(trials.accepted[: trials.n]) / state.size
                if recording.checkpoints.due(state, effort, turnovers):
                    self._keep(loop)
                    turnovers = 0.0
                if digests is not None:
                    digests[g], self._last_whole = digest(state, trials), Checkpoint.of(state)
                recording.length = g + 1
            if g and self._callback and (cause := recording.setup.consult(self._callback, state)):
                best = state.best_x.copy(), state.best_f
                recording.stop = Stop(cause, state.nfev, state.undefined, *best)
                return
            if state.nfev >= self._until or recording.setup.reached(state) or should_stop():
                return
            loop.step()

    def _keep(self, loop: Loop) -> None:
        forks = {branch.generation for branch in self.recording.branches}
        if loop.state.generation not in forks:
            self.recording.checkpoints.add(loop.state, forks)


def check_branch(parent: Recording, branch: Branch) -> None:
    """Refuse what cannot change once a run has begun."""
    old, new = parent.recipe_for(branch.generation), branch.recipe
    stored = parent.checkpoints.around(branch.generation)[0].generation == branch.generation
    if not (parent.can_replay(branch.generation) or (stored and parent.replayable)):
        raise ValueError(f"This run cannot be branched here. {parent.replay_fault}")
    if parent.setup.problem.evaluator is None:
        raise ValueError("This run cannot be branched, since its function is not available.")
    if type(old.step) is not type(new.step):
        raise ValueError(
            f"{old.name} cannot branch into {new.name}, whose state is of another kind."
        )
    if old.constraint_rule != new.constraint_rule:
        raise ValueError(
            "A branch cannot change the constraint rule, which has ranked the members."
        )
    size = int(parent.columns["size"][branch.generation])
    if size < new.min_size:
        raise ValueError(f"{new.label} needs {new.min_size} members, and only {size} are left.")
    for signal in signals_of(new, parent.setup.problem.dim):
        before = parent.signals.get(signal.name, signal)
        if (len(before.initial), before.pinned_slot) != (len(signal.initial), signal.pinned_slot):
            raise ValueError(f"A branch cannot change the slots of {signal.name}.")
    for name, value in new.values().items():
        if new.settings()[name].at_start and old.values().get(name, value) != value:
            raise ValueError(
                f"{name} acts only at the start of a run, so a branch cannot change it."
            )

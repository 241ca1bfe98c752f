"""Parts in Python that draw and learn F and CR, and that shrink the population."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, make_dataclass
from functools import cache
from typing import Any

import numpy as np

from deviz.engine.part import Fact, Part, Signal
from deviz.engine.parts.parameters.control import Control
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.population import LinearReduction, round_half_up
from deviz.engine.plugin.part_input import PartInput
from deviz.engine.plugin.python_part import PAIR_MEMORIES, PythonPart, must_return
from deviz.engine.state import State, Trials
from deviz.numerics import Array

NO_SLOT = -1


@dataclass(frozen=True, kw_only=True)
class PythonSample(PythonPart, Control):
    """Mixed into a built-in control by `sampling_for`, whose memories and learning it keeps."""

    title = "Sampling in Python"
    keyword = "sample"
    draws_from_slot = True
    draws_seed = False

    def settings(self) -> dict[str, Any]:
        return {name: each for name, each in Part.settings(self).items() if each.at_start}

    def signals(self, slots: int) -> Sequence[Signal]:
        return [*super(PythonPart, self).signals(slots), *self.own_signals()]

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return ()

    def sample(self, state: State, trials: Trials) -> None:
        n, grouped = trials.n, self.group_count > 0
        if type(self).learn is not Part.learn:  # it learns from more than F and CR
            super().sample(state, trials)
        if not grouped:
            trials.slot.fill(NO_SLOT)
        slots = [len(state.signals[name]) for name in PAIR_MEMORIES if name in state.signals]
        last = (self.group_count or max(slots, default=2**31)) - 1

        def check(pairs: Array, g: PartInput) -> str:
            if (least := pairs[0].min()) <= 0:
                return f"must return F above 0, not {least:g}"
            if "slot" in vars(g):
                slot, first = np.asarray(g.slot), 0 if grouped else NO_SLOT
                whole = slot.shape == (state.size,) and slot.dtype.kind in "iu"
                if not (whole and first <= slot.min() and slot.max() <= last):
                    return f"must set g.slot to a whole number for each member, from 0 to {last}"
                trials.slot[:n] = slot[:n]
            return ""

        pairs = self._call(state, trials, (2, state.size), check)
        trials.F_drawn[:n], trials.CR_drawn[:n] = pairs[:, :n]


def sampling_for(control: Control, **own: Any) -> Control:
    kept = {each.name: getattr(control, each.name) for each in fields(control)}
    kind: type = type(control)
    sampling: Control = _with_python_sample(kind)(**kept, **own)
    return sampling


@cache
def _with_python_sample(kind: type) -> type:
    return make_dataclass(f"Python{kind.__name__}", [], bases=(PythonSample, kind), frozen=True)


@dataclass(frozen=True, kw_only=True)
class PythonLimits(PythonPart, Limits):
    title = "F and CR in Python"
    keyword = "limits"

    def apply(self, state: State, trials: Trials) -> None:
        def check(pairs: Array, _g: PartInput) -> str:
            F, CR = pairs[:, : trials.n]
            return must_return(
                (F > 0) & (F <= 2) & (CR >= 0) & (CR <= 1), "0 < F <= 2, 0 <= CR <= 1"
            )

        Limits.apply(self, state, trials)
        pairs = self._call(state, trials, (2, state.size), check)
        trials.F[: trials.n], trials.CR[: trials.n] = pairs[:, : trials.n]


@dataclass(frozen=True, kw_only=True)
class PythonWeights(PythonPart, Weights):
    title = "Success weights in Python"
    keyword = "weights"

    weights: str = "your own"

    def weigh(self, state: State, trials: Trials) -> None:
        rows = trials.successes[: trials.success_count]
        if not len(rows):
            return

        def check(weights: Array, _g: PartInput) -> str:
            return must_return(weights[rows] >= 0, "no negative weight for a success")

        weights = self._call(state, trials, (state.size,), check)[rows]
        weights = weights / (weights.max() or 1.0)  # so that the sum cannot overflow
        trials.weights[: len(rows)] = weights / (weights.sum() or 1.0)


@dataclass(frozen=True, kw_only=True)
class PythonLearn(PythonPart, MemoryUpdate):
    title = "Learning in Python"
    keyword = "learn"
    has_known_means = False
    draws_seed = False

    weighed: bool = True  # False if the recipe has no weights, so that all successes count alike

    def write(self, state: State, trials: Trials, history: Control) -> None:
        if not self.weighed and trials.success_count:
            trials.weights[: trials.success_count] = 1 / trials.success_count
        trials.written = NO_SLOT
        if "history" not in history.offers:
            self._call(state, trials, None)
            return
        M_F, M_CR = state.signals["M_F"], state.signals["M_CR"]
        old_F, old_CR = M_F.copy(), M_CR.copy()
        self._call(state, trials, None)
        if (pinned := history.pinned_slot) is not None:
            M_F[pinned], M_CR[pinned] = old_F[pinned], old_CR[pinned]
        changed = (old_F != M_F).nonzero()[0]
        if len(changed) == 1:  # a control with a third memory writes the same slot
            trials.written = int(changed[0])


@dataclass(frozen=True, kw_only=True)
class PythonSize(PythonPart, LinearReduction):
    title = "Population size in Python"
    keyword = "size"
    draws_seed = False

    def settings(self) -> dict[str, Any]:
        return Part.settings(self)

    def size_at(self, initial: int, final: int, progress: float) -> int:
        """The least that it may be, since the function needs a run to tell more."""
        return final

    def resize(self, state: State, minimum: int) -> bool:
        def check(size: Array, _g: PartInput) -> str:
            grows = round_half_up(size.item()) > state.initial_size
            return grows * (
                f"must return at most g.initial_size, which is {state.initial_size}, "
                f"not {size.item():g}: a population cannot grow"
            )

        t = state.nfev / state.budget
        wanted = self._call(state, None, (), check, t=t, final_size=minimum).item()
        size = max(minimum, round_half_up(wanted))
        if size >= state.size:
            return False
        self.shrink(state, size)
        return True

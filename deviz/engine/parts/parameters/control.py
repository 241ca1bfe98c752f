"""Where each trial's F and CR come from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

from deviz.engine import random
from deviz.engine.part import Part, Signal, setting
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import brief_kernel, direct, inline, kernel

PINNED_VALUE = 0.9
SPREAD = 0.1  # of both distributions around a slot's value
WAVELET_STAGE = 0.2
_WAVELET_HEIGHT = math.sqrt(2) * math.pi ** (-1 / 3)


@dataclass(frozen=True)
class Control(Part):
    offers: ClassVar[tuple[str, ...]] = ("pairs",)
    statement: ClassVar[str] = "draw F and CR for each member"
    memories: ClassVar[tuple[str, ...]] = ("M_F", "M_CR")  # the signals that may hold F and CR
    draws_from_slot: ClassVar[bool] = False  # whether `Trials.slot` is a slot of those

    @property
    def trials_per_member(self) -> int:
        """The most trials that one member gets in a generation."""
        return 1

    @property
    def pinned_slot(self) -> int | None:
        """The slot of the memories that is never written."""
        return None

    @property
    def group_count(self) -> int:
        """The number of groups, if `Trials.slot` is each member's group, and otherwise 0."""
        return 0

    def fitted(self, memory: Mapping[str, Sequence[float]], learns: bool, owner: str) -> Self:
        """This control beside a rule in Python, which has its own `memory` and perhaps `learns`.

        Kernels trust the memories' lengths, so a misfit is refused in the name of the `owner`.
        """
        return self

    @property
    def lesson(self) -> str:
        """What `learn` does, as a line of pseudo-code."""
        return ""

    def sample(self, state: State, trials: Trials) -> None:
        """Fill `F_drawn` and `CR_drawn`, and `slot` if there is a memory."""
        raise NotImplementedError


@dataclass(frozen=True)
class FixedParameters(Control):
    title = "Fixed F and CR"
    source = "Storn & Price 1997"

    F: float = setting(0.5, "F", "The scale of the difference vectors.", high=2, slider=(0, 2))
    CR: float = setting(
        0.9, "CR", "The chance that a coordinate comes from the mutant.", slider=(0, 1)
    )

    def explain(self) -> str:
        return f"Every trial uses F = {self.F:g} and CR = {self.CR:g}."

    def sample(self, state: State, trials: Trials) -> None:
        trials.F_drawn.fill(self.F)
        trials.CR_drawn.fill(self.CR)


@dataclass(frozen=True)
class SelfAdaptive(Control):
    title = "Self-adaptive F and CR"
    source = "Brest et al. 2006"

    tau_F: float = setting(
        0.1, "New F", "The chance that a trial tries a new F, from 0.1 to 1.", slider=(0, 1)
    )
    tau_CR: float = setting(
        0.1, "New CR", "The chance that a trial tries a new CR, from 0 to 1.", slider=(0, 1)
    )

    def explain(self) -> str:
        return (
            f"Each member owns an F and a CR, redraws them with chances {self.tau_F:g} and "
            f"{self.tau_CR:g}, and keeps a pair whose trial is accepted."
        )

    @property
    def lesson(self) -> str:
        return "winners keep their trial's F and CR"

    def traits(self) -> Mapping[str, float]:
        return {"F": 0.5, "CR": 0.9}

    def sample(self, state: State, trials: Trials) -> None:
        _redraw(state.rng, trials.n, state.traits["F"], self.tau_F, 0.1, trials.F_drawn)
        _redraw(state.rng, trials.n, state.traits["CR"], self.tau_CR, 0.0, trials.CR_drawn)

    def learn(self, state: State, trials: Trials) -> None:
        adopt_pairs(state, trials)


@dataclass(frozen=True)
class SuccessHistory(Control):
    title = "Success history"
    source = "Tanabe & Fukunaga 2013"
    offers: ClassVar[tuple[str, ...]] = ("pairs", "history")
    draws_from_slot = True

    memory_size: int = setting(
        5,
        "Memory size H",
        "Slots in each memory.",
        low=1,
        high=1000,
        at_start=True,
        slider=(1, 100),
    )
    initial_F: float = setting(
        0.5, "Initial M_F", "What the F memory holds at first.", low=0.01, at_start=True
    )
    initial_CR: float = setting(
        0.5, "Initial M_CR", "What the CR memory holds at first.", at_start=True
    )
    spread_F: float = setting(
        SPREAD, "Spread of F", "The scale of the Cauchy distribution around a slot.", low=0.001
    )
    spread_CR: float = setting(
        SPREAD, "Spread of CR", "The standard deviation of CR around a slot.", low=0.001
    )
    pinned: Literal["none", "last", "extra"] = "none"

    def explain(self) -> str:
        pinned = {
            "none": "",
            "last": f", the last pinned at {PINNED_VALUE}",
            "extra": f" or one more pinned at {PINNED_VALUE}",
        }[self.pinned]
        slots = "one slot" if self.memory_size == 1 else f"one of {self.memory_size} slots"
        spreads = f", with the spreads {self.spread_F:g} and {self.spread_CR:g}"
        usual = self.spread_F == self.spread_CR == SPREAD
        return (
            f"F is Cauchy and CR normal around {slots}{pinned}{spreads * (not usual)}; "
            f"the memories start at {self.initial_F:g} and {self.initial_CR:g}."
        )

    @cached_property
    def pinned_slot(self) -> int | None:
        return None if self.pinned == "none" else self.memory_size - (self.pinned == "last")

    def fitted(self, memory: Mapping[str, Sequence[float]], learns: bool, owner: str) -> Self:
        M_F, M_CR = memory.get("M_F", ()), memory.get("M_CR", ())
        if len(M_F) != len(M_CR):
            raise ValueError(
                f"{owner} keeps F and CR in pairs, so give both M_F and M_CR, with equally "
                'many slots, or neither. Start from "de" for memories of any other shape.'
            )
        if not M_F:
            return self
        return replace(
            self, memory_size=len(M_F), pinned="none", initial_F=M_F[0], initial_CR=M_CR[0]
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        slot = self.pinned_slot
        adaptive, pinned = (self.memory_size, []) if slot is None else (slot, [PINNED_VALUE])
        return [
            Signal(name, name, plot, "memory", [initial] * adaptive + pinned, pinned_slot=slot)
            for name, plot, initial in (
                ("M_F", "F", self.initial_F),
                ("M_CR", "CR", self.initial_CR),
            )
        ]

    def sample(self, state: State, trials: Trials) -> None:
        M_F, M_CR = state.signals["M_F"], state.signals["M_CR"]
        _draw_pairs(
            state.rng, trials.n, M_F, M_CR, self.spread_F, self.spread_CR, True, trials.slot,
            trials.F_drawn, trials.CR_drawn,
        )  # fmt: skip


@dataclass(frozen=True)
class WaveletHistory(SuccessHistory):
    title = "Success history with a wavelet start"
    source = "Meng et al. 2023, Eq. 25"

    def explain(self) -> str:
        return f"{super().explain()} Until t = {WAVELET_STAGE}, F is a wavelet of the slot instead."

    def sample(self, state: State, trials: Trials) -> None:
        super().sample(state, trials)
        if state.progress < WAVELET_STAGE:
            _wavelet(state.rng, trials.n, state.signals["M_F"], trials.slot, trials.F_drawn)


def adopt_pairs(state: State, trials: Trials) -> None:
    """A member whose trial was accepted owns that trial's F and CR from now on."""
    _adopt(trials.n, trials.accepted, trials.F, state.traits["F"])
    _adopt(trials.n, trials.accepted, trials.CR, state.traits["CR"])


@kernel
def _redraw(rng: Array, n: int, own: Array, tau: float, low: float, drawn: Array) -> None:
    for i in range(n):
        drawn[i] = random.between(rng, low, 1.0) if random.uniform(rng) < tau else own[i]


@kernel
def _adopt(n: int, accepted: Array, used: Array, own: Array) -> None:
    for i in range(n):
        if accepted[i]:
            own[i] = used[i]


@brief_kernel
def draw_pairs(
    rng: Array, n: int, M_F: Array, M_CR: Array, spread_F: float, spread_CR: float,
    draw_slots: bool, slot: Array, F: Array, CR: Array,
) -> None:  # fmt: skip
    """Around each trial's slot, which is drawn or given. All slots may share one M_F."""
    # The noise comes first, in a loop that vectorises.
    start = random.reserve(rng, 3 * n)
    for i in range(n):
        F[i] = random.cauchy_from(random.uniform_at(start, i))
        u1, u2 = random.uniform_at(start, n + i), random.uniform_at(start, 2 * n + i)
        CR[i] = random.normal_from(u1, u2)
    for i in range(n):
        h = slot[i] = random.index(rng, len(M_CR)) if draw_slots else slot[i]
        CR[i] = 0.0 if M_CR[h] < 0.0 else M_CR[h] + spread_CR * CR[i]
        centre = M_F[min(h, len(M_F) - 1)]
        F[i] = centre + spread_F * F[i]
        while F[i] <= 0.0:  # ends soon: M_F is positive, so over half of all draws are
            F[i] = centre + spread_F * random.cauchy_from(random.uniform(rng))


_draw_pairs = direct(draw_pairs)


@kernel
def _wavelet(rng: Array, n: int, M_F: Array, slot: Array, F: Array) -> None:
    for i in range(n):
        m2 = M_F[slot[i]] ** 2
        noise = 0.1 * el.sin_pi(random.uniform(rng) - 0.8)
        value = _WAVELET_HEIGHT * (1.0 - m2) * el.exp(-0.5 * m2) + noise
        if value > 0.0:  # otherwise, with a user's large M_F, the Cauchy draw stands
            F[i] = value


@inline
def unit_centre(held: float) -> float:
    """So that drawing again ends, whatever a branch or a file has left in a memory."""
    return min(held, 1.0) if held > 0.0 else 0.0

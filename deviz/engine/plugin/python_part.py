"""What all parts in Python share: calling the function, and keeping what it remembers."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Part, Signal
from deviz.engine.plugin.faults import line_at_fault, memory_fault, values_fault
from deviz.engine.plugin.part_input import KEYWORDS, Memory, PartInput
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel
from deviz.support import names, user_code
from deviz.support.stopping import stoppably, stoppably_often

PartFunction = Callable[[PartInput], Any]
InitialMemory = tuple[tuple[str, tuple[float, ...]], ...]
Check = Callable[[Array, PartInput], str]  # what is wrong with the numbers returned, or nothing
PAIR_MEMORIES = {"M_F": "F", "M_CR": "CR"}  # with the plots that show them
_MEMORY_SETTINGS = {"M_F": "initial_F", "M_CR": "initial_CR"}


@dataclass(frozen=True, kw_only=True)
class PythonPart(Part):
    source = "your own Python"
    keyword: ClassVar[str]  # in `deviz.variant`
    draws_seed: ClassVar[bool] = True  # False leaves the other parts their usual random numbers

    function: PartFunction | None = None  # None in a saved run
    signal_names: tuple[str, ...] = ()  # of the whole variant
    memory: InitialMemory = ()  # likewise

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", "a function in Python")

    @property
    def needs(self) -> Sequence[str]:
        return ("pairs",)

    @property
    def overrides(self) -> Sequence[str]:
        given = [_MEMORY_SETTINGS[name] for name, _ in self.memory if name in PAIR_MEMORIES]
        return [*given, "memory_size", "slots_per_dim"] if given else []

    def explain(self) -> str:
        about = inspect.getdoc(self.function) if inspect.isfunction(self.function) else None
        return f"{self.name}: {about.splitlines()[0]}" if about else f"Left to {self.name}."

    def settings(self) -> dict[str, Any]:
        return {}

    def own_signals(self) -> Sequence[Signal]:
        memories = [
            Signal(name, name, PAIR_MEMORIES.get(name, name), "memory", values)
            if name in PAIR_MEMORIES or len(values) > 1
            else Signal(name, name, name, initial=values)
            for name, values in self.memory
        ]
        return [*memories, *(Signal(name, name, "Your signals") for name in self.signal_names)]

    def signals(self, slots: int) -> Sequence[Signal]:
        return self.own_signals()

    @cached_property
    def _memory_names(self) -> list[str]:
        return list(dict.fromkeys([*PAIR_MEMORIES, *dict(self.memory)]))

    def _call(
        self, state: State, trials: Trials | None, shape: tuple[int, ...] | None,
        check: Check = lambda _values, _g: "", **more: object,
    ) -> Array:  # fmt: skip
        """The result is finite and has `shape`; with None, the function must return nothing."""
        function = self.function
        if function is None:
            raise ValueError("This variant's Python parts are not here; run its script again.")
        kept = {name: state.signals[name] for name in self._memory_names if name in state.signals}
        seed = (
            _take_seed(state.rng)
            if self.draws_seed
            else [state.rng.item(), state.generation, KEYWORDS.index(self.keyword)]
        )

        def new_input() -> PartInput:
            memory = Memory({name: values.copy() for name, values in kept.items()})
            signals = {name: state.signals[name].item() for name in self.signal_names}
            return PartInput(self.keyword, state, trials, seed, memory, signals, **more)

        g, where = new_input(), f"In generation {state.generation:,}, {self.name}"
        returned = stoppably_often(partial(_attempt, function, g, where), id(function))
        if shape is None:
            values = np.empty(0)
            fault = "must change g.memory in place, and return nothing" * (returned is not None)
        else:
            values, fault = values_fault(returned, shape)
        if fault := self._state_fault(g, kept) or fault or check(values, g):
            g = new_input()
            is_wrong = partial(self._state_fault, g, kept)
            line = stoppably(partial(line_at_fault, function, g, is_wrong))
            file = user_code.file_of(function)
            raise user_code.CodeError(f"{where} {fault}{user_code.place(file, line)}.", file, line)
        for name, array in kept.items():
            array[:] = g.memory[name]
        for name, value in g.signals.items():
            state.signals[name][0] = value
        return values

    def _state_fault(self, g: PartInput, kept: dict[str, Array]) -> str:
        for name, value in g.signals.items():
            if name not in self.signal_names or not isinstance(value, int | float | np.number):
                return (
                    f"set the signal {names.brief(name)} to {names.brief(value)}; "
                    "a signal is one number, and is listed in variant(..., signals=[...])"
                )
        return memory_fault(g.memory, kept)


def must_return(holds: Array, what: str) -> str:
    return "" if holds.all() else f"must return {what}"


@kernel
def _take_seed(rng: Array) -> int:
    return int(np.int64(random.bits_at(random.reserve(rng, 1), 0) >> np.uint64(1)))


def _attempt(function: PartFunction, g: PartInput, where: str) -> Any:
    try:
        return function(g)
    except (Exception, SystemExit) as error:
        raise user_code.blamed(f"{where} raised", error, user_code.file_of(function)) from error

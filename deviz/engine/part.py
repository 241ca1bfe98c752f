"""What all parts have in common: a description, settings and signals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np

from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.checks import real_number, whole_number
from deviz.support import names

Value = bool | int | float | str | None
SignalKind = Literal["memory", "line", "stage", "event", "tick"]
Fact = tuple[str, float | str]
_LARGEST = float(np.finfo(float).max)
_SWITCH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


@dataclass(frozen=True)
class Setting:
    """How a part's field is shown and checked. The field's name is the setting's name."""

    label: str
    help: str
    kind: type
    low: float = 0.0
    high: float = 1.0
    choices: Sequence[str] = ()
    optional: bool = False  # None, typed as "auto", leaves the choice to the part
    at_start: bool = False  # it has no effect once a run has begun
    slider: tuple[float, float] | None = None  # for a main setting, the range worth dragging over

    def check(self, name: str, value: object) -> Value:
        """`value`, which may be text, as the field's type."""
        if self.optional and (value is None or str(value).strip().lower() == "auto"):
            return None
        if self.kind is str:
            return names.match(value, self.choices, f"value of {name}")
        if self.kind is bool:
            spelling = {"1": "on", "0": "off"}.get(str(value), str(value))
            return _SWITCH[names.match(spelling, _SWITCH, f"value of {name}")]
        if isinstance(value, str):
            try:
                value = float(value.replace("\u2212", "-"))
                value = int(value) if value.is_integer() and abs(value) < 1e15 else value
            except ValueError:
                pass  # the check below names the text
        if self.kind is int:
            return whole_number(value, name, int(self.low), int(self.high))
        return real_number(value, name, self.low, self.high)


def setting(default: Value, label: str, help: str, kind: type | None = None, **limits: Any) -> Any:
    """A dataclass field that users may change."""
    described = Setting(label, help, kind or type(default), optional=default is None, **limits)
    return field(default=default, metadata={"setting": described})


@dataclass(frozen=True)
class Signal:
    """An array in `State.signals`, recorded after every generation.

    Signals with the same `plot` are drawn together. A "memory" has a value per slot, and the
    other kinds have one value. A "stage" changes only between the stages of a run. An "event" is 1
    in the generations in which it happens, and a "tick" is an event too common for the timeline.
    """

    name: str
    label: str
    plot: str
    kind: SignalKind = "line"
    initial: Sequence[float] = (np.nan,)
    log: bool = False
    pinned_slot: int | None = None


class Store(NamedTuple):
    """An array in `State.stores`: kept in checkpoints, but neither recorded nor drawn.

    Kernels may rely on its values being in the range, since a file's are checked against it.
    """

    initial: Array
    low: float = -_LARGEST
    high: float = _LARGEST


def publish(state: State, names: Sequence[str], values: Array) -> None:
    """Set signals of one value each."""
    for name, value in zip(names, values.tolist(), strict=True):
        state.signals[name][0] = value


@dataclass(frozen=True)
class Part:
    """One step of the loop. A part is frozen: all that changes during a run is in the state."""

    title: ClassVar[str]
    source: ClassVar[str]
    offers: ClassVar[tuple[str, ...]] = ()  # what it gives to the `needs` of others
    effort: ClassVar[int] = 1  # about how many times as long it makes a generation take
    tosses_coin: ClassVar[bool] = False  # True if one draw may decide for a whole generation
    inherits_rounding: ClassVar[bool] = True  # False if replay gets the trials from `Trials.keep`

    def explain(self) -> str:
        """What the part does with its present settings, in one line."""
        raise NotImplementedError

    @property
    def min_size(self) -> int:
        """The smallest population that the part can work with."""
        return 4

    @property
    def needs(self) -> Sequence[str]:
        """What must be in the recipe too: a role, or something that a part `offers`."""
        return ()

    @property
    def overrides(self) -> Sequence[str]:
        """Other parts' settings that have no effect beside this one."""
        return ()

    def own_signals(self) -> Sequence[Signal]:
        """Those of `signals` that take the place of any other part's with the same name."""
        return ()

    def implied_settings(self) -> Mapping[str, Value]:
        """Defaults for other parts' settings that this part's own call for."""
        return {}

    def sized(self, dim: int) -> Self:
        """The part whose `signals` hold in this dimension."""
        return self

    def signals(self, slots: int) -> Sequence[Signal]:
        """What the part publishes. `slots` is the length of the F memory, or 0."""
        return ()

    def traits(self) -> Mapping[str, float]:
        """The values that every member owns, with their initial values."""
        return {}

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        """The rest of what the part remembers, for an initial population of `size`."""
        return {}

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        """What the inspector should add about trial i, which was made from `before`."""
        return ()

    def vectors(self, before: State, trials: Trials, i: int) -> Mapping[str, Array]:
        """Points besides the donors that went into trial i, for the inspector's table."""
        return {}

    def learn(self, state: State, trials: Trials) -> None:
        """Adapt to the generation's outcome."""

    def settings(self) -> dict[str, Setting]:
        return {each.name: each.metadata["setting"] for each in fields(self) if each.metadata}

    def structure(self) -> tuple[object, ...]:
        """Equal for parts that differ in their settings at most."""
        return type(self), *(getattr(self, each.name) for each in fields(self) if not each.metadata)

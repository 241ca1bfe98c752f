"""What all parts have in common: a description, settings and signals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal

import numpy as np

from deviz import names
from deviz.engine.state import State, Trials
from deviz.numerics.checks import real_number, whole_number

Value = bool | int | float | str | None
SignalKind = Literal["memory", "line", "stage", "event", "tick"]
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


@dataclass(frozen=True)
class Part:
    """One step of the loop. A part is frozen: all that changes during a run is in the state."""

    title: ClassVar[str]
    source: ClassVar[str]

    def explain(self) -> str:
        """What the part does with its present settings, in one line."""
        raise NotImplementedError

    @property
    def min_size(self) -> int:
        """The smallest population that the part can work with."""
        return 4

    @property
    def needs(self) -> Sequence[str]:
        """What must be in the recipe too: the roles "greed" or "weights", or a "history"."""
        return ()

    def implied_settings(self) -> Mapping[str, Value]:
        """Defaults for other parts' settings that this part's own call for."""
        return {}

    def signals(self, slots: int) -> Sequence[Signal]:
        """What the part publishes. `slots` is the length of the F memory, or 0."""
        return ()

    def traits(self) -> Mapping[str, float]:
        """The values that every member owns, with their initial values."""
        return {}

    def learn(self, state: State, trials: Trials) -> None:
        """Adapt to the generation's outcome."""

    def settings(self) -> dict[str, Setting]:
        return {each.name: each.metadata["setting"] for each in fields(self) if each.metadata}

    def structure(self) -> tuple[object, ...]:
        """Equal for parts that differ in their settings at most."""
        return type(self), *(getattr(self, each.name) for each in fields(self) if not each.metadata)

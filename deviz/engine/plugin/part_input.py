"""The `g` that a user's function is given."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, NoReturn

import numpy as np

from deviz.engine.state import State, Trials
from deviz.numerics import Array

_AFTER_SELECTION = ("weights", "learn")
_WITH_MUTANTS = ("crossover", "repair", "perturbation", *_AFTER_SELECTION)
_WITH_PAIRS = ("limits", "mutation", *_WITH_MUTANTS)
KEYWORDS = ("sample", *_WITH_PAIRS, "size")  # of `deviz.variant`, in the order of the loop
_LARGEST_GAIN = 1e300


class Memory(dict[str, Array]):
    """Arrays that can be changed in place, but not exchanged for others."""

    def __missing__(self, name: str) -> NoReturn:
        held = ", ".join(self) or "nothing"
        raise LookupError(f"g.memory holds {held}; add {name!r} in variant(..., memory={{...}})")

    def __setitem__(self, name: str, values: Array) -> None:
        if values is not self[name]:  # += hands back the same array
            raise TypeError(f'a memory changes in place: write g.memory["{name}"][:] = ...')


class PartInput:
    """Copies, with a row for each member. Each is made when it is first asked for."""

    def __init__(
        self, keyword: str, state: State, trials: Trials | None, seed: object,
        memory: Memory, signals: dict[str, float], **more: object,
    ) -> None:  # fmt: skip
        vars(self).update(
            more, _keyword=keyword, _state=state, _trials=trials, _seed=seed,
            memory=memory, signals=signals,
        )  # fmt: skip

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        entry = CONTENTS.get(name)
        if not (entry and entry.make and self._keyword in entry.keywords):
            held = ", ".join(contents_for(self._keyword))
            raise AttributeError(f"g has no {name} here, only {held}")
        value = vars(self)[name] = entry.make(self)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        if name == "memory":
            raise TypeError('a memory changes in place: write g.memory["M_F"][:] = ...')
        vars(self)[name] = value


def _by_member(g: PartInput, values: Array, idle: Any = None) -> Array:
    """The budget may end within a generation. Members without a turn get `idle`, or else
    repeat the last member with one.
    """
    size, n = g._state.size, g._trials.n
    rows = values[:size].copy()
    if n < size:
        rows[n:] = rows[n - 1] if idle is None else idle
    return rows


def _x(g: PartInput) -> Array:
    state, trials = g._state, g._trials
    x = state.population.copy()
    if g._keyword in _AFTER_SELECTION:
        replaced = np.flatnonzero(trials.accepted[: trials.n])
        x[replaced] = trials.displaced[replaced]
    return _by_member(g, x) if g._keyword == "weights" else x


def _f(g: PartInput) -> Array:
    return (g._state.ranked_f if g._keyword == "learn" else g._state.f)[: g._state.size].copy()


def _outcome(g: PartInput, values: Array, unchanged: Array) -> Array:
    """For `learn`, a member without a turn looks like one whose trial was its own point."""
    idle = unchanged[g._trials.n : g._state.size] if g._keyword == "learn" else None
    return _by_member(g, values, idle)


def _gain(g: PartInput) -> Array:
    gain = _by_member(g, g._trials.gain, 0.0 if g._keyword == "learn" else None)
    return np.maximum(np.minimum(gain, _LARGEST_GAIN), -_LARGEST_GAIN)


def _success(g: PartInput) -> Array:
    success = np.zeros(g._state.size, bool)
    success[g._trials.successes[: g._trials.success_count]] = True
    return success


def _weights(g: PartInput) -> Array:
    weights, count = np.zeros(g._state.size), g._trials.success_count
    weights[g._trials.successes[:count]] = g._trials.weights[:count]
    return weights


def _pool(g: PartInput) -> Array:
    (low, high), size = g._trials.pool, g._state.size
    drawn = g.rng.uniform(low, high, size) if low < high else np.full(size, low)
    return np.minimum(np.maximum(drawn.astype(int), 2), size)


class InputField(NamedTuple):
    about: str
    make: Callable[[PartInput], Any] | None = None  # None if the part hands it over
    keywords: tuple[str, ...] = KEYWORDS


CONTENTS: Mapping[str, InputField] = {
    "x": InputField("the members, a row each; in weights and learn, the parents", _x),
    "f": InputField("their values; lower is better", _f),
    "order": InputField(
        "the rows from best to worst", lambda g: g._state.order[: g._state.size].copy()
    ),
    "F": InputField("each member's F", lambda g: _by_member(g, g._trials.F), _WITH_PAIRS),
    "CR": InputField("each member's CR", lambda g: _by_member(g, g._trials.CR), _WITH_PAIRS),
    "slot": InputField(
        "the memory slot that each member drew, or -1; sample may set it",
        lambda g: _by_member(g, g._trials.slot), ("sample", *_WITH_PAIRS),
    ),
    "pool": InputField("how many best members each may draw its p-best from", _pool, ("mutation",)),
    "v": InputField("the mutants", lambda g: _by_member(g, g._trials.v), _WITH_MUTANTS),
    "u": InputField(
        "the trials", lambda g: _outcome(g, g._trials.u, g._state.x), _WITH_MUTANTS[1:]
    ),
    "f_u": InputField(
        "the trials' values", lambda g: _outcome(g, g._trials.f, g._state.f), _AFTER_SELECTION
    ),
    "success": InputField("True where the trial beat its parent", _success, _AFTER_SELECTION),
    "gain": InputField("the parent's value less the trial's", _gain, _AFTER_SELECTION),
    "weights": InputField(
        "the successes' weights, which sum to 1; 0 for others", _weights, ("learn",)
    ),
    "initial_size": InputField("the first population's size", lambda g: g._state.initial_size),
    "final_size": InputField("the smallest size allowed", None, ("size",)),
    "memory": InputField("arrays that last through the run; change them in place"),
    "signals": InputField("single numbers that last through the run, and start as NaN"),
    "archive": InputField("the archived points, a row each", lambda g: g._state.archive.copy()),
    "low": InputField("the lower bounds", lambda g: g._state.low.copy()),
    "high": InputField("the upper bounds", lambda g: g._state.high.copy()),
    "t": InputField("the share of the budget used, from 0 to 1", lambda g: g._state.progress),
    "number": InputField("the generation's number", lambda g: g._state.generation),
    "rng": InputField(
        "a NumPy Generator; use no other, so that the run can be rewound",
        lambda g: np.random.default_rng(g._seed),
    ),
}  # fmt: skip


def contents_for(keyword: str) -> dict[str, str]:
    """What `g` holds for one kind of part, by name."""
    return {name: entry.about for name, entry in CONTENTS.items() if keyword in entry.keywords}

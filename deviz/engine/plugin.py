"""Parts that users write as plain NumPy functions. docs/your-own.md describes them."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from deviz.engine import random
from deviz.engine.part import Part, Signal
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.perturbation import Perturbation
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.recipe import Recipe
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import kernel
from deviz.support import names, user_code
from deviz.support.stopping import stoppably


class PartInput:
    """What a part's function is given: copies, with a row for each member."""

    def __init__(self, state: State, trials: Trials, signals: Sequence[str]) -> None:
        size, n = state.size, trials.n
        self.x, self.f = state.population.copy(), state.f[:size].copy()
        self.order, self.archive = state.order[:size].copy(), state.archive.copy()
        self.low, self.high = state.low.copy(), state.high.copy()
        self.t, self.number = state.progress, state.generation
        self.signals = {name: state.signals[name].item() for name in signals}
        # The budget may end within a generation. Those without a turn repeat the last with one.
        self._rows = np.minimum(np.arange(size), n - 1)
        self.F, self.CR = trials.F[self._rows], trials.CR[self._rows]
        self._seed = _take_seed(state.rng)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Seeded from the run's own stream, so that a generation replays exactly."""
        return np.random.default_rng(self._seed)


@dataclass(frozen=True, kw_only=True)
class PythonPart(Part):
    source = "your own Python"

    function: Callable[[PartInput], Any] | None = None  # None in a saved run
    signal_names: tuple[str, ...] = ()  # of the whole variant

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", "a function in Python")

    @property
    def needs(self) -> Sequence[str]:
        return ("pairs",)

    def explain(self) -> str:
        about = inspect.getdoc(self.function) if inspect.isfunction(self.function) else None
        return f"{self.name}: {about.splitlines()[0]}" if about else f"Left to {self.name}."

    def settings(self) -> dict[str, Any]:
        return {}

    def signals(self, slots: int) -> Sequence[Signal]:
        return [Signal(name, name, "Your signals") for name in self.signal_names]

    def _call(self, state: State, trials: Trials, shape: tuple[int, ...], **more: Array) -> Array:
        """`more` has a row per trial. The result must have `shape`, and be finite."""
        if self.function is None:
            raise ValueError("This variant's Python parts are not here; run its script again.")
        g = PartInput(state, trials, self.signal_names)
        vars(g).update({name: values[g._rows] for name, values in more.items()})
        where = f"In generation {state.generation:,}, {self.name}"
        returned = stoppably(partial(_attempt, self.function, g, where))
        try:
            values = np.asarray(returned, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != shape:
            got = f"shape {returned.shape}" if hasattr(returned, "shape") else names.brief(returned)
            raise ValueError(f"{where} must return numbers of shape {shape}, not {got}.")
        self._require(state, np.isfinite(values), "finite numbers")
        for name, value in g.signals.items():
            if name not in self.signal_names or not isinstance(value, int | float | np.number):
                raise ValueError(
                    f"{where} set the signal {names.brief(name)} to {names.brief(value)}; "
                    "a signal is one number, and is listed in variant(..., signals=[...])."
                )
            state.signals[name][0] = value
        return values

    def _points(self, state: State, trials: Trials, **more: Array) -> Array:
        return self._call(state, trials, (state.size, state.dim), **more)[: trials.n]

    def _require(self, state: State, holds: Array, what: str) -> None:
        if not holds.all():
            raise ValueError(f"In generation {state.generation:,}, {self.name} must return {what}.")


@dataclass(frozen=True, kw_only=True)
class PythonLimits(PythonPart, Limits):
    title = "F and CR in Python"

    def apply(self, state: State, trials: Trials) -> None:
        Limits.apply(self, state, trials)
        F, CR = self._call(state, trials, (2, state.size))[:, : trials.n]
        self._require(state, (F > 0) & (F <= 2) & (CR >= 0) & (CR <= 1), "0 < F <= 2, 0 <= CR <= 1")
        trials.F[: trials.n], trials.CR[: trials.n] = F, CR


@dataclass(frozen=True, kw_only=True)
class PythonMutation(PythonPart, Mutation):
    title = "Mutation in Python"

    @property
    def formulas(self) -> Sequence[Formula]:
        return [Formula("your own", rule=f"v = {self.name}(g)")]

    def mutate(self, state: State, trials: Trials) -> None:
        trials.strategy[: trials.n] = 0
        trials.v[: trials.n] = self._points(state, trials)


@dataclass(frozen=True, kw_only=True)
class PythonCrossover(PythonPart, Crossover):
    title = "Crossover in Python"

    def cross(self, state: State, trials: Trials) -> None:
        n = trials.n
        trials.u[:n] = self._points(state, trials, v=trials.v)
        trials.origin[:n] = CROSSED * (trials.u[:n] != state.x[:n])


@dataclass(frozen=True, kw_only=True)
class PythonRepair(PythonPart, Repair):
    title = "Repair in Python"

    def apply(self, state: State, trials: Trials, origin: int = CROSSED) -> None:
        u = self._points(state, trials, v=trials.v, u=trials.u)
        self._require(state, (state.low <= u) & (u <= state.high), "points inside the box")
        _change(trials, u, REPAIRED)


@dataclass(frozen=True, kw_only=True)
class PythonPerturbation(PythonPart, Perturbation):
    title = "Perturbation in Python"

    def _add_noise(self, state: State, trials: Trials) -> bool:
        _change(trials, self._points(state, trials, v=trials.v, u=trials.u), PERTURBED)
        return True


@dataclass(frozen=True, kw_only=True)
class PythonWeights(PythonPart, Weights):
    title = "Success weights in Python"

    weights: str = "your own"

    def weigh(self, state: State, trials: Trials) -> None:
        n, rows = trials.n, trials.successes[: trials.success_count]
        if not len(rows):
            return
        parents = np.where(trials.accepted[:n, None], trials.displaced[:n], state.x[:n])
        gain = np.nan_to_num(trials.gain[:n], posinf=1e300, neginf=-1e300)
        weights = self._call(
            state, trials, (state.size,), x=parents, v=trials.v, u=trials.u, gain=gain
        )[rows]
        self._require(state, weights >= 0, "no negative weight for a success")
        weights = weights / (weights.max() or 1.0)  # so that the sum cannot overflow
        trials.weights[: len(rows)] = weights / (weights.sum() or 1.0)


PLUGS: dict[str, type[PythonPart]] = {
    "limits": PythonLimits,
    "mutation": PythonMutation,
    "crossover": PythonCrossover,
    "repair": PythonRepair,
    "perturbation": PythonPerturbation,
    "weights": PythonWeights,
}


def python_parts(recipe: Recipe) -> dict[str, PythonPart]:
    return {role: part for role, part in recipe.parts.items() if isinstance(part, PythonPart)}


def plugged(
    recipe: Recipe,
    functions: Mapping[str, Callable[[PartInput], Any] | None],
    signals: Sequence[str],
) -> Recipe:
    """`recipe` with the functions in their roles, not yet checked against its other parts."""
    if recipe.step and functions:
        raise ValueError(f"{recipe.name} has a step of its own, so no part of it can be replaced.")
    parts: dict[str, Any] = {
        role: PLUGS[role](function=function, signal_names=tuple(signals))
        for role, function in functions.items()
    }
    return replace(recipe, **parts)


@kernel
def _take_seed(rng: Array) -> int:
    return int(np.int64(random.bits_at(random.reserve(rng, 1), 0) >> np.uint64(1)))


def _attempt(function: Callable[[PartInput], Any], g: PartInput, where: str) -> Any:
    try:
        return function(g)
    except Exception as error:
        cause = user_code.account(error, user_code.file_of(function))
        raise ValueError(f"{where} raised {cause}.") from error


def _change(trials: Trials, u: Array, bit: int) -> None:
    n = trials.n
    trials.origin[:n][u != trials.u[:n]] |= bit
    trials.u[:n] = u

"""CMA-ES whose population size λ changes from one start to the next.

The loop's generations keep their size, so they cut the stream of samples into equal pieces, and
one of CMA-ES's own generations may span several. The `cmaes` package updates the distribution.
It works in the unit cube, and its state is loaded from the stores, so that a run can be rewound.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.state import CROSSED, State, Trials
from deviz.engine.steps import Step, replace_members
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import kernel

_HUGE = 1e20  # a state beyond this has diverged
_MAX_CONDITION = 1e14
_MAX_PRODUCTS = 2 * 10**7  # the package's update takes λ D² numbers
_ARRAYS = ("mean", "C", "p_sigma", "pc")  # the package's names, after an _
SAMPLE = Formula(
    "normal sample",
    rule="v = m + σ N(0, C)",
    verdicts=(
        "The sample is in the worse half of those shown.",
        "The sample is in the better half of those shown.",
    ),
)


class Tolerances(NamedTuple):
    """A start ends below any of these."""

    values: float  # the range of the recent best values and of all the latest ones
    bests: float  # the range of the recent best values
    steps: float  # in box widths


def count_store(initial: float = 0, low: float = 0, high: float = 1e15) -> Store:
    return Store(np.full(1, float(initial)), low, high)


def count(state: State, name: str) -> int:
    return int(state.stores[name].item())


@dataclass(frozen=True)
class RestartingCovariance(Step):
    effort = 5
    inherits_rounding = False
    max_dim = 200
    tolerances: ClassVar[Tolerances]

    def largest(self, size: int, dim: int) -> int:
        """The greatest λ, for a first one of `size`."""
        raise NotImplementedError

    def into_cube(self, samples: Array) -> tuple[Array, Array]:
        """The points to evaluate, and those to learn from."""
        raise NotImplementedError

    def new_optimiser(self, lambda_: int, dim: int) -> Any:
        from cmaes import CMA  # it loads SciPy's statistics, which takes half a second

        return CMA(np.zeros(dim), 1.0, population_size=lambda_)

    def restart(self, state: State) -> None:
        """Call `start` with what comes after a start that has ended."""
        raise NotImplementedError

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("sigma", "σ, in box widths", "Step size", log=True),
            Signal("restart", "restart", "Step size", "event", (0,), log=True),
            Signal("lambda", "λ, samples per update", "CMA-ES's population", log=True),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        largest = self.largest(size, dim)
        return {
            "mean": Store(np.full(dim, 0.5), -_HUGE, _HUGE),
            "sigma": Store(np.ones(1), 1 / _HUGE**2, _HUGE),
            "C": Store(np.eye(dim), -_HUGE, _HUGE),
            "root": Store(np.eye(dim), -_HUGE, _HUGE),  # of C
            "p_sigma": Store(np.zeros(dim), -_HUGE, _HUGE),
            "pc": Store(np.zeros(dim), -_HUGE, _HUGE),
            "lambda": count_store(size, 4, largest),
            "age": count_store(),  # updates since the start
            "max_age": count_store(),
            "seed": count_store(high=2**49),  # of this update's samples
            "drawn": count_store(high=largest),  # of them so far
            "values": Store(np.zeros(largest), high=np.inf),
            # By update, the latest last: the best value, the median, and 1 if many were equal.
            "history": Store(np.zeros((_stagnation_window(size, dim), 3)), high=np.inf),
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        number, lambda_, sigma = trials.buffer("drawn_from", 3)[i]
        return [("sample", f"{number:,.0f} of λ = {lambda_:,.0f}"), ("σ, in box widths", sigma)]

    def start(
        self, state: State, point: Array | None, lambda_: int, sigma: float, max_age: float = 1e15
    ) -> None:
        """Begin a new search from `point`, or from a random one."""
        stores, dim = state.stores, state.dim
        if point is None:
            stores["mean"][:] = [random.toss(state.rng) for _ in range(dim)]
        else:
            width = state.high - state.low
            stores["mean"][:] = (point - state.low) / np.where(width > 0, width, 1)
        stores["C"][:] = stores["root"][:] = np.eye(dim)
        for name in ("p_sigma", "pc", "age", "drawn"):
            stores[name].fill(0)
        stores["sigma"][0], stores["lambda"][0] = sigma, lambda_
        stores["max_age"][0] = min(max_age, 100 + 50 * (dim + 3) ** 2 / math.sqrt(lambda_))

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        state.signals["restart"][0] = done = 0
        trials.buffer("ends").fill(0)
        while done < trials.n:
            done = self.sample(state, trials, evaluate, done)
        trials.success_count = half = trials.n // 2
        trials.successes[:half] = np.argsort(trials.f[: trials.n], kind="stable")[:half]

    def observe(self, state: State, values: Array) -> None:
        """These have just come from the present start."""

    def sample(self, state: State, trials: Trials, evaluate: Evaluator, first: int) -> int:
        """Make trials from `first` on, up to the next update at most. Returns where they end."""
        stores, lambda_ = state.stores, count(state, "lambda")
        if not (drawn := count(state, "drawn") % lambda_):
            stores["seed"][0] = int(random.toss(state.rng) * 2**49)
        last = min(trials.n, first + lambda_ - drawn)
        rows, until = slice(first, last), drawn + last - first
        inside, learnt = self.into_cube(_samples(state, drawn, until))
        kept = trials.buffer("samples", state.dim)
        kept[rows] = inside
        trials.keep("samples", kept)
        points = state.low + kept[rows] * (state.high - state.low)
        trials.v[rows] = trials.u[rows] = np.maximum(np.minimum(points, state.high), state.low)
        evaluate(trials.u[first:], last - first, trials.f[first:])
        replace_members(state, trials, first, last)
        trials.origin[rows], trials.strategy[rows] = CROSSED, 0

        sigma = state.signals["sigma"][0] = stores["sigma"].item()
        state.signals["lambda"][0], facts = lambda_, trials.buffer("drawn_from", 3)
        facts[rows], facts[rows, 0] = (0, lambda_, sigma), range(drawn + 1, until + 1)
        stores["values"][drawn:until], stores["drawn"][0] = trials.f[rows], until % lambda_
        self.observe(state, trials.f[rows])
        if until == lambda_:
            learnt = self.into_cube(_samples(state, 0, lambda_))[1] if drawn else learnt
            ends = trials.buffer("ends")
            with np.errstate(all="ignore"):  # values may be infinite
                ends[first] = not self._update(state, trials, learnt) or self._is_stale(state)
            trials.keep("ends", ends)
            if ends[first]:
                state.signals["restart"][0] = 1
                self.restart(state)
        return last

    def _update(self, state: State, trials: Trials, samples: Array) -> bool:
        """Whether the distribution can go on."""
        stores, lambda_, age = state.stores, len(samples), count(state, "age")
        if not np.abs(samples).max() <= _HUGE:
            return False
        if trials.tool is None or trials.tool[0] != lambda_:
            trials.tool = lambda_, self.new_optimiser(lambda_, state.dim)
        optimiser = trials.tool[1]
        for name in _ARRAYS:
            setattr(optimiser, f"_{name}", stores[name].copy())
        optimiser._sigma, optimiser._g = stores["sigma"].item(), age
        # The package uses these only for the inverse root of C, which is B D⁻¹ Bᵀ.
        optimiser._D, optimiser._B = np.linalg.eigh(stores["root"])
        order = np.argsort(stores["values"][:lambda_], kind="stable")[: optimiser.population_size]
        optimiser.tell(list(zip(samples[order], range(lambda_), strict=False)))

        new = {name: getattr(optimiser, f"_{name}") for name in _ARRAYS}
        sigma, stores["age"][0] = optimiser._sigma, min(age + 1, 1e15)
        if not (np.abs(np.concatenate(list(new.values()), None)).max() <= _HUGE >= sigma):
            return False
        squares, axes = np.linalg.eigh(new["C"])
        if not (0 < squares[-1] <= _MAX_CONDITION * squares[0] and sigma >= 1 / _HUGE**2):
            return False
        for name, values in new.items():
            stores[name][:] = values
        # Unlike the axes, which may point either way, this root is the same under any LAPACK.
        stores["root"][:], stores["sigma"][0] = (axes * np.sqrt(squares)) @ axes.T, sigma
        mean, steps, k = new["mean"], sigma * np.sqrt(new["C"].diagonal()), age % state.dim
        return not (
            max(steps.max(), sigma * np.abs(new["pc"]).max()) < self.tolerances.steps
            or (mean == mean + 0.2 * steps).any()
            or (mean == mean + 0.1 * sigma * math.sqrt(squares[k]) * axes[:, k]).all()
        )

    def _is_stale(self, state: State) -> bool:
        """Hansen's tests of the values: for a narrow range, for flatness and for stagnation."""
        history, dim = state.stores["history"], state.dim
        lambda_, age = count(state, "lambda"), count(state, "age")
        values = np.sort(state.stores["values"][:lambda_])
        history[:-1] = history[1:]
        history[-1] = values[0], values[lambda_ // 2], values[0] == values[1 + lambda_ // 4]
        if age >= count(state, "max_age"):
            return True
        if age >= dim and history[-dim:, 2].sum() > dim / 3:
            return True
        if age >= (recent := 10 + math.ceil(30 * dim / lambda_)):
            least, most = history[-recent:, 0].min(), history[-recent:, 0].max()
            limits = self.tolerances
            if most - least <= limits.bests or max(most, values[-1]) - least <= limits.values:
                return True
        if age < (window := _stagnation_window(lambda_, dim)):
            return False
        part, past = window * 3 // 10, history[-window:, :2]
        old, new = (np.sort(each, axis=0)[part // 2] for each in (past[:part], past[-part:]))
        return bool((new >= old).all())


def affordable(size: int, wanted: int, dim: int) -> int:
    """The greatest λ up to `wanted` that fits in memory, and at least `size`."""
    return max(size, min(wanted, _MAX_PRODUCTS // max(dim, 32) ** 2))


def _stagnation_window(lambda_: int, dim: int) -> int:
    return max(dim, 120 + math.ceil(30 * dim / lambda_))


def _samples(state: State, first: int, last: int) -> Array:
    """Some of the samples of this update. They are made again for it, to keep the state small."""
    stores, normal = state.stores, np.empty((last - first, state.dim))
    _fill_normal(count(state, "seed"), first, normal)
    return np.asarray(stores["mean"] + stores["sigma"].item() * (normal @ stores["root"]))


@kernel
def _fill_normal(seed: int, first: int, normal: Array) -> None:
    start, before = random.bits_at(np.uint64(seed), 0), 2 * first * normal.shape[1]
    for k in range(normal.size):
        u1, u2 = (
            random.uniform_at(start, before + 2 * k),
            random.uniform_at(start, before + 2 * k + 1),
        )
        normal.flat[k] = random.normal_from(u1, u2)

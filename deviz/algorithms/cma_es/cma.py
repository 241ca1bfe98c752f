"""CMA-ES with restarts, by the `cmaes` package (Nomura & Shibata 2024).

The optimiser is loaded in each generation from arrays in the state, so that a run can be
rewound and saved. It works in the unit cube, which is mapped onto the box.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Fact, Signal, Store, setting
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.state import CROSSED, State, Trials
from deviz.engine.steps import Step, replace_members
from deviz.numerics import Array, Evaluator

_RESAMPLINGS = 10  # in many dimensions nearly every early sample is outside, and each costs D^3
_HUGE = 1e100  # a state beyond this has diverged, and its squares would overflow
_ARRAYS = ("mean", "C", "p_sigma", "pc", "funhist_values")  # the package's names, after an _


@dataclass(frozen=True)
class CovarianceStep(Step):
    title = "Covariance matrix adaptation"
    source = "Hansen 2016; Nomura & Shibata 2024"
    effort = 20
    inherits_rounding = False
    max_dim = 200  # at D = 1000 the package takes half a second per sample
    formulas = (Formula("normal sample", rule="v = m + σ N(0, C)"),)
    statements: ClassVar[Mapping[str, str]] = {
        "sample": "restart if the search has converged",
        "mutate": "v ← a sample of N(m, σ² C) inside the box",
        "cross over": "u ← v, as there is no crossover",
        "select": "evaluate u; the samples replace all members",
        "learn": "move m, σ and C towards the better half",
    }

    sigma: float = setting(
        0.3,
        "Initial σ",
        "The step size at each start, as a share of the box's width.",
        low=1e-6,
        slider=(0.01, 1),
    )

    def explain(self) -> str:
        return (
            "Each generation is drawn from a normal distribution, whose mean, step size and "
            f"covariance follow its better half. It starts at the best point with σ = "
            f"{self.sigma:g} of the box, and again at a random one whenever it has converged."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("sigma", "σ, in box widths", "Step size", log=True),
            Signal("longest_axis", "longest axis", "Step size", log=True),
            Signal("shortest_axis", "shortest axis", "Step size", log=True),
            Signal("restart", "restart", "Step size", "event", (0,), log=True),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        remembered = 2 * (10 + math.ceil(30 * dim / size))  # best and worst values, by generation
        return {
            "mean": Store(np.full(dim, 0.5), 0, 1),
            "sigma": Store(np.full(1, self.sigma), 1 / _HUGE, _HUGE),
            "C": Store(np.eye(dim), -_HUGE, _HUGE),
            "p_sigma": Store(np.zeros(dim), -_HUGE, _HUGE),
            "pc": Store(np.zeros(dim), -_HUGE, _HUGE),
            "funhist_values": Store(np.zeros(remembered), high=np.inf),
            "age": Store(np.zeros(1), 0, 1e15),  # generations since the last start
        }

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("rank", f"{np.count_nonzero(trials.f[: trials.n] < trials.f[i]) + 1}")]

    def begin(self, state: State) -> None:
        width = state.high - state.low
        np.divide(state.best_x - state.low, width, out=state.stores["mean"], where=width > 0)

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        n, optimiser = trials.n, trials.tool or self.new_optimiser(state)
        trials.tool = optimiser
        with np.errstate(all="ignore"):  # the package subtracts values that may be infinite
            load(optimiser, state)
            state.signals["restart"][0] = optimiser.should_stop()
            trials.keep("restart", state.signals["restart"])
            if state.signals["restart"].item():
                self._start_again(state)
                load(optimiser, state)
            samples = trials.buffer("samples", state.dim)
            samples[:n] = [optimiser.ask() for _ in range(n)]
        trials.keep("samples", samples)
        samples = samples[:n].clip(0, 1)  # they are inside already, unless a file is damaged
        _publish(state, optimiser)
        points = state.low + samples * (state.high - state.low)
        trials.v[:n] = trials.u[:n] = np.minimum(points, state.high)
        evaluate(trials.u, n, trials.f)
        _replace_members(state, trials, optimiser._weights)
        if n == state.initial_size:  # otherwise the budget is spent
            with np.errstate(all="ignore"):
                optimiser.tell(list(zip(samples, trials.f.tolist(), strict=False)))
            self._keep(state, optimiser)

    def new_optimiser(self, state: State) -> Any:
        from cmaes import CMA  # it loads SciPy's statistics, which takes half a second

        cube = np.tile([0.0, 1.0], (state.dim, 1))
        size = state.initial_size
        return CMA(cube.mean(axis=1), self.sigma, cube, _RESAMPLINGS, population_size=size)

    def _keep(self, state: State, optimiser: Any) -> None:
        stores = state.stores
        for name in _ARRAYS:
            stores[name][:] = getattr(optimiser, f"_{name}")
        stores["sigma"][0], stores["age"][0] = optimiser._sigma, optimiser.generation
        np.clip(stores["mean"], 0, 1, out=stores["mean"])  # rounding may have left the cube
        sane = all(np.abs(stores[name]).max() <= _HUGE for name in ("C", "p_sigma", "pc"))
        if not (sane and optimiser._sigma >= 1 / _HUGE):
            self._start_again(state)
            state.signals["restart"][0] = 1

    def _start_again(self, state: State) -> None:
        for name, store in self.stores(state.initial_size, state.dim).items():
            state.stores[name][:] = store.initial
        state.stores["mean"][:] = [random.toss(state.rng) for _ in range(state.dim)]


def load(optimiser: Any, state: State) -> None:
    """Set all that the package changes as it runs, and seed it from the run's stream."""
    stores = state.stores
    for name in _ARRAYS:
        setattr(optimiser, f"_{name}", stores[name].copy())
    optimiser._sigma, optimiser._g = stores["sigma"].item(), int(stores["age"].item())
    optimiser._B = optimiser._D = None  # the eigenvectors of C, and its values' roots
    optimiser.reseed_rng(int(random.toss(state.rng) * 2**32))


def _publish(state: State, optimiser: Any) -> None:
    signals, axes = state.signals, optimiser._sigma * optimiser._D
    signals["sigma"][0] = optimiser._sigma
    signals["longest_axis"][0], signals["shortest_axis"][0] = axes.max(), axes.min()


def _replace_members(state: State, trials: Trials, weights: Array) -> None:
    """No trial has a parent. The successes are the better half, which the update follows."""
    n = trials.n
    replace_members(state, trials)
    trials.origin[:n] = CROSSED
    count = trials.success_count = min(n, state.size // 2)
    trials.successes[:count] = np.argsort(trials.f[:n], kind="stable")[:count]
    trials.weights[:count] = weights[:count]

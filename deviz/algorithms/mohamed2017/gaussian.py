"""LSHADE-SPACMA's mutation: a DE formula, or a sample of a CMA-ES that follows the population.

The CMA-ES works in the coordinates of [-100, 100], for which its start was chosen. It learns
from members that it did not sample, so it cannot be a library's.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from deviz.algorithms.mohamed2019.ordered import assign_classes, class_memory, follow_gains
from deviz.engine import random
from deviz.engine.part import Signal, Store
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.pbest import PBestMutation
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel

_SAMPLE = Formula("CMA-ES sample", rule="v = m + σ N(0, C)")
_HALF_WIDTH = 100.0
_INITIAL_SIGMA = 0.5
_HUGE = 1e60  # a state beyond this has diverged; below it, no product overflows
_MEAN, _PATH_SIGMA, _PATH_C, _STEP, _TURNED = range(5)  # rows of the store "cma_vectors"


class Rates(NamedTuple):
    cc: float
    cs: float
    c1: float
    cmu: float
    ds: float
    chi: float  # the expected length of a standard normal vector


@lru_cache(maxsize=8)
def recombination(size: int) -> tuple[Array, float]:
    """The weights of the better half, and their effective number."""
    weights = math.log(size / 2 + 0.5) - np.log(np.arange(1, size // 2 + 1))
    weights /= weights.sum()
    return weights, float(1 / (weights @ weights))


@lru_cache(maxsize=8)
def learning_rates(initial_size: int, dim: int) -> Rates:
    mu_eff = recombination(initial_size)[1]
    cs, c1 = (mu_eff + 2) / (dim + mu_eff + 5), 2 / ((dim + 1.3) ** 2 + mu_eff)
    return Rates(
        cc=(4 + mu_eff / dim) / (dim + 4 + 2 * mu_eff / dim),
        cs=cs,
        c1=c1,
        cmu=min(1 - c1, 2 * (mu_eff - 2 + 1 / mu_eff) / ((dim + 2) ** 2 + mu_eff)),
        ds=1 + cs + 2 * max(0, math.sqrt((mu_eff - 1) / (dim + 1)) - 1),
        chi=math.sqrt(dim) * (1 - 1 / (4 * dim) + 1 / (21 * dim**2)),
    )


@dataclass(frozen=True)
class GaussianHybrid(Mutation):
    title = "DE mutation or CMA-ES sample"
    source = "Mohamed et al. 2017"
    effort = 2

    partner: Mutation = field(default_factory=PBestMutation)

    def explain(self) -> str:
        return (
            f"{self.partner.formulas[0].name} with the chance in a third memory, M_P, which "
            f"follows each class's gains; otherwise {_SAMPLE.text}, where m, σ and C follow the "
            "better half of the members as in CMA-ES. If C degenerates, the samples stop for good."
        )

    @property
    def formulas(self) -> Sequence[Formula]:
        return [self.partner.formulas[0], _SAMPLE]

    @property
    def needs(self) -> Sequence[str]:
        return "greed", "history"

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            class_memory(slots),
            Signal("cma_sigma", "σ", "CMA-ES step size", log=True),
            Signal("cma_longest", "longest axis", "CMA-ES step size", log=True),
            Signal("cma_failed", "CMA-ES samples stop", "CMA-ES step size", "event", (0,), True),
        ]

    def stores(self, size: int, dim: int) -> Mapping[str, Store]:
        return {
            "cma_sigma": Store(np.full(1, _INITIAL_SIGMA), 0, _HUGE),  # 0 once it has failed
            "cma_vectors": Store(np.zeros((5, dim)), -_HUGE, _HUGE),
            "cma_C": Store(np.eye(dim), -_HUGE, _HUGE),
            "cma_axes": Store(np.eye(dim), -2, 2),  # the eigenvectors of C, as rows
            "cma_scales": Store(np.ones(dim), 0, _HUGE),  # the roots of its eigenvalues
            "cma_refreshed": Store(np.zeros(1), 0),  # the evaluations by then; 0 before the start
        }

    def pick_donors(self, state: State, trials: Trials) -> None:
        stores, signals = state.stores, state.signals
        signals["cma_failed"][0] = 0
        if not stores["cma_refreshed"].item():
            stores["cma_vectors"][_MEAN] = [random.toss(state.rng) for _ in range(state.dim)]
            stores["cma_refreshed"][0] = 1
        elif stores["cma_sigma"].item() and not _update(state, trials):
            for name, store in self.stores(state.initial_size, state.dim).items():
                stores[name][:] = store.initial
            stores["cma_sigma"][0], stores["cma_refreshed"][0], signals["cma_failed"][0] = 0, 1, 1
        if sigma := stores["cma_sigma"].item():
            assign_classes(state, trials)
        else:
            trials.strategy.fill(0)
        shown = signals["cma_sigma"][0] = sigma or math.nan
        signals["cma_longest"][0] = shown * stores["cma_scales"].item(-1)
        self.partner.pick_donors(state, trials)

    def mutate(self, state: State, trials: Trials) -> None:
        super().mutate(state, trials)
        stores = state.stores
        if sigma := stores["cma_sigma"].item():
            noise, turned = trials.buffer("work", state.dim), trials.buffer("turned", state.dim)
            count = _noise(state.rng, trials.n, trials.strategy, stores["cma_scales"], noise)
            np.dot(noise[:count], stores["cma_axes"], out=turned[:count])
            _place_samples(
                trials.n, trials.strategy, stores["cma_vectors"], sigma, turned,
                state.low, state.high, trials.v,
            )  # fmt: skip

    def learn(self, state: State, trials: Trials) -> None:
        if state.stores["cma_sigma"].item():
            follow_gains(state, trials)


def _update(state: State, trials: Trials) -> bool:
    """Follow the population, and keep all that the samples depend on. False if it has failed."""
    stores = state.stores
    if not _follow_population(state, trials):
        stores["cma_sigma"][0] = 0
    trials.keep("cma_sigma", stores["cma_sigma"])
    if not stores["cma_sigma"].item():
        return False
    trials.keep("cma_mean", stores["cma_vectors"][_MEAN])
    trials.keep("cma_refreshed", stores["cma_refreshed"])
    if stores["cma_refreshed"].item() == state.nfev:
        trials.keep("cma_axes", stores["cma_axes"])
        trials.keep("cma_scales", stores["cma_scales"])
    return True


def _follow_population(state: State, trials: Trials) -> bool:
    """One update of the CMA-ES, from the population as the last generation left it.

    False if it has degenerated.
    """
    stores, rates = state.stores, learning_rates(state.initial_size, state.dim)
    weights, mu_eff = recombination(state.size)
    steps = trials.buffer("work", state.dim)[: len(weights)]
    sigma, vectors, C = stores["cma_sigma"], stores["cma_vectors"], stores["cma_C"]
    if not _weigh_steps(
        state.x, state.order, state.low, state.high, weights, sigma, vectors, steps
    ):
        return False
    if not _adapt(
        *rates, mu_eff, state.nfev / state.size, np.dot(steps.T, steps),
        stores["cma_axes"], stores["cma_scales"], sigma, vectors, C,
    ):  # fmt: skip
        return False
    waited = state.nfev - stores["cma_refreshed"].item()
    if waited > state.size / (10 * state.dim * (rates.c1 + rates.cmu)):
        values, axes = np.linalg.eigh(C)
        if values[0] <= 0:
            return False
        stores["cma_refreshed"][0], stores["cma_axes"][:] = state.nfev, axes.T
        np.sqrt(values, out=stores["cma_scales"])
    return True


@direct
@kernel
def _weigh_steps(
    x: Array, order: Array, low: Array, high: Array, weights: Array, sigma: Array,
    vectors: Array, steps: Array,
) -> bool:  # fmt: skip
    """Row r of `steps` becomes y_r times the root of its weight, and the step their mean y."""
    sane, mean, step, size = True, vectors[_MEAN], vectors[_STEP], sigma[0]
    for j in range(len(low)):
        step[j] = 0.0
    for r in range(len(weights)):
        member, weight, root = x[order[r]], weights[r], math.sqrt(weights[r])
        for j in range(len(low)):
            centre, scale = 0.5 * (low[j] + high[j]), 2.0 * _HALF_WIDTH / (high[j] - low[j])
            # A fixed variable stays at the mean.
            place = (member[j] - centre) * scale if low[j] < high[j] else mean[j]
            y = (place - mean[j]) / size
            sane &= abs(y) < _HUGE
            step[j] += weight * y
            steps[r, j] = root * y
    return sane


@direct
@kernel
def _adapt(
    cc: float, cs: float, c1: float, cmu: float, ds: float, chi: float, mu_eff: float,
    generations: float, rank_mu: Array, axes: Array, scales: Array,
    sigma: Array, vectors: Array, C: Array,
) -> bool:  # fmt: skip
    dim = len(scales)
    mean, a, b = vectors[_MEAN], vectors[_PATH_SIGMA], vectors[_PATH_C]
    y, turned = vectors[_STEP], vectors[_TURNED]
    for k in range(dim):
        along = 0.0
        for j in range(dim):
            along += axes[k, j] * y[j]
        turned[k] = along / scales[k]
    squares = 0.0
    for j in range(dim):
        whitened = 0.0  # C^(-1/2) y
        for k in range(dim):
            whitened += axes[k, j] * turned[k]
        mean[j] += sigma[0] * y[j]
        a[j] = (1.0 - cs) * a[j] + math.sqrt(cs * (2.0 - cs) * mu_eff) * whitened
        squares += a[j] ** 2
    calm = squares / (dim * (1.0 - (1.0 - cs) ** (2.0 * generations))) < 2.0 + 4.0 / (dim + 1)
    for j in range(dim):
        b[j] = (1.0 - cc) * b[j] + calm * math.sqrt(cc * (2.0 - cc) * mu_eff) * y[j]
    kept, sane = 1.0 - c1 - cmu + (not calm) * c1 * cc * (2.0 - cc), True
    for j in range(dim):
        for k in range(dim):
            C[j, k] = kept * C[j, k] + c1 * b[j] * b[k] + cmu * rank_mu[j, k]
            sane &= abs(C[j, k]) < _HUGE
        for row in range(len(vectors)):
            sane &= abs(vectors[row, j]) < _HUGE
    sigma[0] *= math.exp(cs / ds * (math.sqrt(squares) / chi - 1.0))
    return sane and 0.0 < sigma[0] < _HUGE


@direct
@kernel
def _noise(rng: Array, n: int, strategy: Array, scales: Array, noise: Array) -> int:
    """A row along the axes for each sample. Returns their number."""
    count, dim = 0, len(scales)
    for i in range(n):
        count += strategy[i]
    start, flat, total = random.reserve(rng, 2 * count * dim), noise.flat, count * dim
    for k in range(total):
        flat[k] = random.normal_from(
            random.uniform_at(start, k), random.uniform_at(start, total + k)
        )
    for i in range(count):
        for j in range(dim):
            noise[i, j] *= scales[j]
    return count


@direct
@kernel
def _place_samples(
    n: int, strategy: Array, vectors: Array, sigma: float, turned: Array,
    low: Array, high: Array, v: Array,
) -> None:  # fmt: skip
    row = 0
    for i in range(n):
        if strategy[i]:
            for j in range(len(low)):
                place = vectors[_MEAN, j] + sigma * turned[row, j]
                v[i, j] = 0.5 * (low[j] + high[j]) + place * (high[j] - low[j]) / (
                    2.0 * _HALF_WIDTH
                )
            row += 1

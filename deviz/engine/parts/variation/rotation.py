"""Crossover along the principal axes of half of the population."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from deviz.engine import random
from deviz.engine.part import Signal, setting
from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.perturbation import repair_setting
from deviz.engine.state import CROSSED, ROTATED, State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import direct, kernel


@dataclass(frozen=True)
class RotatedCrossover(Crossover):
    title = "Crossover in a rotated frame"
    source = "Awad et al. 2017"
    tosses_coin = True
    effort = 2
    reflects: ClassVar[bool] = False  # the mutant at the bound, in place of midpoint repair
    half: ClassVar[str] = "the half of the members nearest to the best"

    pc: float = setting(
        0.4,
        "Rotation rate pc",
        "The chance that a generation crosses over in the rotated frame.",
        slider=(0, 1),
    )
    repair_perturbed: bool = repair_setting()

    def explain(self) -> str:
        then = "is repaired again" if self.repair_perturbed else "may leave the box"
        return (
            f"{super().explain()} With chance {self.pc:g} per generation, the mutant "
            f"{'is reflected into the box' if self.reflects else 'gets midpoint repair'} and is "
            f"crossed along the principal axes of {self.half}; such a trial {then}."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("plain_success", "along the coordinates", "Success by frame"),
            Signal("rotated_success", "along the principal axes", "Success by frame"),
        ]

    def cross(self, state: State, trials: Trials) -> None:
        rotates = random.toss(state.rng) < self.pc
        axes = principal_axes(state, trials, self.rows(state, trials)) if rotates else None
        if axes is None:
            super().cross(state, trials)
            return
        n, parents = trials.n, trials.parents(state)
        steps, turned = trials.u[:n], trials.buffer("work", state.dim)[:n]
        _repaired_steps(self.reflects, state.low, state.high, parents, trials.v, steps)
        np.dot(steps, axes, out=turned)
        still = trials.buffer("zeros", state.dim)
        self.mix(state.rng, n, still, turned, trials.CR, steps, trials.origin)
        np.dot(steps, axes.T, out=turned)
        origin = ROTATED | CROSSED * self.repair_perturbed  # repair takes only what is crossed
        _take_steps(parents, turned, origin, trials.u, trials.origin)

    def learn(self, state: State, trials: Trials) -> None:
        name = "rotated_success" if trials.origin.item(0) & ROTATED else "plain_success"
        state.signals[name][0] = trials.success_count / trials.n

    def rows(self, state: State, trials: Trials) -> Array:
        """The members' rows, starting with the half that gives the axes."""
        distances = trials.buffer("distances")[: state.size]
        _squared_distances(state.x, state.order[0], distances)
        return distances.argpartition(_half(state) - 1)


@dataclass(frozen=True)
class BestHalfCrossover(RotatedCrossover):
    title = "Crossover in the frame of the better half"
    source = "Wang, Li, Huang & Li 2014"
    reflects = True
    half = "the better half of the members"

    def rows(self, state: State, trials: Trials) -> Array:
        return state.order


def _half(state: State) -> int:
    return max(2, (state.size + 1) // 2)


def principal_axes(state: State, trials: Trials, rows: Array) -> Array | None:
    """Of the first half of `rows`, as columns. None if they are too far apart for doubles."""
    centred = trials.buffer("work", state.dim)[: _half(state)]
    if not _centre(state.x, rows, trials.extent[0], centred):
        return None
    axes = np.linalg.eigh(np.dot(centred.T, centred))[1]
    trials.keep("principal_axes", axes)
    return axes


@direct
@kernel
def _squared_distances(x: Array, best: int, distances: Array) -> None:
    for i in range(len(distances)):
        total = 0.0
        for j in range(x.shape[1]):
            total += (x[i, j] - x[best, j]) ** 2
        distances[i] = total


@direct
@kernel
def _centre(x: Array, rows: Array, mean: Array, centred: Array) -> bool:
    """Take the first of `rows` about their mean, and say whether their squares can be summed."""
    count, dim, fits = len(centred), len(mean), True
    for j in range(dim):
        mean[j] = 0.0
    for r in range(count):
        for j in range(dim):
            mean[j] += x[rows[r], j] / count
    for r in range(count):
        for j in range(dim):
            centred[r, j] = x[rows[r], j] - mean[j]
            fits &= abs(centred[r, j]) < 1e150
    return fits


@direct
@kernel
def _repaired_steps(
    reflects: bool, low: Array, high: Array, x: Array, v: Array, steps: Array
) -> None:
    for i in range(len(steps)):
        for j in range(len(low)):
            inside = (low[j] <= v[i, j]) & (v[i, j] <= high[j])
            bound = high[j] if v[i, j] > high[j] else low[j]
            mirrored = min(max(2.0 * bound - v[i, j], low[j]), high[j])
            repaired = mirrored - x[i, j] if reflects else 0.5 * (bound - x[i, j])
            steps[i, j] = v[i, j] - x[i, j] if inside else repaired


@direct
@kernel
def _take_steps(x: Array, steps: Array, mark: int, u: Array, origin: Array) -> None:
    for i in range(len(steps)):
        for j in range(x.shape[1]):
            u[i, j], origin[i, j] = x[i, j] + steps[i, j], mark

"""What a trial would gain at each F and CR: the thing that the memories estimate.

The idea is Tanabe's adaptive parameter landscape (GECCO 2020), here for a whole population.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deviz.analysis.diagnosis.probe_trials import Round, rounds
from deviz.engine.fitness import Fitness
from deviz.engine.recipe import Recipe
from deviz.engine.state import State
from deviz.numerics import Array, Evaluator
from deviz.numerics.blas import one_blas_thread
from deviz.numerics.checks import whole_number
from deviz.numerics.ranges import INFEASIBLE
from deviz.numerics.violations import violation_in
from deviz.problems.problem import Problem
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer
from deviz.runs.setup import MAX_SEED

MAX_GRID, MAX_TRIALS = 100, 1_000_000
CAVEAT = "The map looks one generation ahead, so it only suggests a change. A what-if judges it."
_COORDINATES_AT_ONCE = 2_000_000
_MAX_PAIRS = 1000


class Sampling(NamedTuple):
    """What the algorithm itself would try next."""

    pairs: Array  # rows of F and CR, after the limits
    F_cap: float
    CR_floor: float
    slots: Array  # rows of M_F and M_CR; a terminal M_CR is negative
    pinned_slot: int | None


@dataclass(frozen=True, eq=False)
class Payoff:
    """What trials would achieve from one population, over a grid of F and CR.

    `F` and `CR` are the cells' centres. The other arrays have the shape (len(F), len(CR)):
    `success` is the share of trials strictly better than their parent, `gain` the mean of
    max(0, f(parent) - f(trial)), and `distance` the mean distance moved, with 0 for a failure.
    `note` says how infeasible and undefined members were counted, if there are any.
    """

    F: Array
    CR: Array
    success: Array = field(repr=False)
    gain: Array = field(repr=False)
    distance: Array = field(repr=False)
    generation: int
    trials: int  # in each cell
    note: str
    sampling: Sampling = field(repr=False)

    def own_mean(self, values: Array) -> float:
        """The mean of a map over the pairs that the algorithm would try."""
        cells = (
            np.abs(self.sampling.pairs[:, [k]] - centres).argmin(axis=1)
            for k, centres in enumerate((self.F, self.CR))
        )
        return float(values[tuple(cells)].mean())

    def peak(self, values: Array) -> tuple[float, float] | None:
        """The F and CR at which a map is highest once smoothed, or None if it is all 0."""
        smooth = smoothed(values)
        row, column = np.unravel_index(smooth.argmax(), smooth.shape)
        return (float(self.F[row]), float(self.CR[column])) if smooth.max() > 0 else None

    def own_share(self, values: Array) -> float:
        """What the run's own pairs get, as a share of the best cell. NaN if that is 0."""
        smooth = smoothed(values)  # or the best cell would be the luckiest one
        return self.own_mean(smooth) / float(smooth.max()) if smooth.max() > 0 else np.nan


def smoothed(values: Array) -> Array:
    """Each cell blended with its neighbours, by 1 : 2 : 1 along both axes."""
    for _ in range(2):
        padded = np.pad(values, ((1, 1), (0, 0)), "edge")
        values = (0.25 * padded[:-2] + 0.5 * padded[1:-1] + 0.25 * padded[2:]).T
    return values


def obstacle(recording: Recording) -> str:
    """Why the run has no payoff map, or "" if it has."""
    recipe, problem = recording.recipe, recording.setup.problem
    if recipe.step:
        return f"{recipe.name} has no payoff map, since {recipe.step.why_no_payoff}."
    if problem.evaluator is None or (problem.constraints and not problem.constraints.evaluator):
        return (
            f"The payoff map needs new evaluations, and the function {problem.name} is not "
            "available here: a saved run holds no Python."
        )
    return ""


class PayoffMapper:
    """Makes one run's maps. It never changes the run. Use one per thread."""

    def __init__(self, recording: Recording) -> None:
        if reason := obstacle(recording):
            raise ValueError(reason)
        self._recording, self._replayer = recording, Replayer(recording)
        self._evaluate: Evaluator | None = None

    def at(
        self, generation: int, grid: int = 16, trials: int = 256, seed: int = 0,
        progress: Callable[[int, int], object] = lambda *_: None,
    ) -> Payoff:  # fmt: skip
        """Map the payoff of trials from the population after `generation`."""
        recording, problem = self._recording, self._recording.setup.problem
        generation = whole_number(generation, "The generation", 0, recording.last)
        grid = whole_number(grid, "The grid", 1, MAX_GRID)
        trials = whole_number(trials, "The number of trials", 1, MAX_TRIALS)
        seed = whole_number(seed, "The seed", 0, MAX_SEED)
        recipe = recording.recipe_for(generation + 1)
        state = self._replayer.exact_state_at(generation)
        if recipe is not recording.recipe_for(generation):  # a branch starts here
            state = recording.restore(Checkpoint.of(state), recipe)
        evaluate = self._evaluate = self._evaluate or problem.new_evaluator()
        rule = recipe.constraint_rule
        unconstrained = problem.new_unconstrained() if rule else None
        fitness = Fitness(rule, unconstrained) if rule and unconstrained else None
        gain_of, note = _gain_rule(problem, state.f[: state.size])
        most = max(1, _COORDINATES_AT_ONCE // (grid * state.dim))

        with one_blas_thread(), np.errstate(all="ignore"):
            sampling = _sampling(recipe, state, seed)
            CR = (np.arange(grid) + 0.5) / grid
            F = CR * (2 if np.median(sampling.pairs[:, 0]) > 1 else 1)
            sums, done = np.zeros((3, grid, grid)), 0
            for round_ in rounds(recipe, state, trials, most, seed):
                count = len(round_.parents)
                points, costs = np.empty((grid, count, state.dim)), np.empty((grid, count))
                for row in range(grid):
                    progress(done, trials * grid)
                    round_.fill(float(F[row]), CR, points)
                    batch = points.reshape(-1, state.dim), grid * count, costs.reshape(-1)
                    evaluate(*batch)
                    if fitness:
                        fitness.assign(state, *batch)
                    _tally(round_, points, costs, gain_of, trials, sums[:, row])
                    done += count
        return Payoff(F, CR, sums[0] / trials, sums[1], sums[2], generation, trials, note, sampling)


def _tally(
    round_: Round, points: Array, costs: Array, gain_of: Callable[[Array, Array], Array],
    trials: int, sums: Array,
) -> None:  # fmt: skip
    """Add the successes, and their shares of the mean gain and distance, to a row of cells."""
    cell, parent = np.nonzero((costs < round_.parent_f) & np.isfinite(costs))
    steps = points[cell, parent] - round_.parents[parent]
    gains = gain_of(round_.parent_f[parent], costs[cell, parent])
    distances = np.sqrt(np.einsum("ij,ij->i", steps, steps))
    for total, weights in zip(sums, (None, gains / trials, distances / trials), strict=True):
        total += np.bincount(cell, weights, len(total))


def _gain_rule(problem: Problem, costs: Array) -> tuple[Callable[[Array, Array], Array], str]:
    """A gain from an infeasible or undefined parent has no size in the function's units."""
    ceiling = INFEASIBLE if problem.constraints else np.inf
    without = int(np.count_nonzero(costs >= ceiling))

    def in_values(parents: Array, trials: Array) -> Array:
        return np.where(parents < ceiling, np.nan_to_num(parents - trials), 0.0)

    def in_violations(parents: Array, trials: Array) -> Array:
        return np.where(parents < np.inf, violation_in(parents) - violation_in(trials), 0.0)

    if without == len(costs) and np.isfinite(costs).any():
        return in_violations, "No member is feasible, so a gain is a fall in the violation."
    kind = "infeasible or undefined" if problem.constraints else "undefined"
    note = (
        f"{without:,} of {len(costs):,} members are {kind}. Their trials count for success and "
        "distance, but not for gain."
    )
    return in_values, note * bool(without)


def _sampling(recipe: Recipe, state: State, seed: int) -> Sampling:
    count = min(_MAX_PAIRS, 32 * state.size)  # a round for every few pairs would be slow
    used = []
    for round_ in rounds(recipe, state, count, state.size, seed):
        used.append(round_.used)
        if sum(map(len, used)) >= count:
            break
    cap = float(round_.signals.get("F_cap", [recipe.limits.F_max])[0])
    floor = float(round_.signals.get("CR_floor", [0.0])[0])
    M_F, M_CR = state.signals.get("M_F"), state.signals.get("M_CR")
    slots = np.zeros((0, 2))
    if M_F is not None and M_CR is not None and len(M_F) in (1, len(M_CR)):
        slots = np.column_stack(np.broadcast_arrays(M_F, M_CR))
    return Sampling(np.vstack(used), cap, floor, slots, recipe.control.pinned_slot)

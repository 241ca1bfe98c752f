"""The one generation loop. The window, the command line, experiments and replay all call it."""

import numpy as np

from deviz.engine.fitness import Fitness
from deviz.engine.part import Part, Signal, Store
from deviz.engine.parts.survival.population import scatter_uniformly
from deviz.engine.parts.survival.ranking import rank
from deviz.engine.recipe import Recipe
from deviz.engine.state import State, Trials
from deviz.numerics import Array, Evaluator
from deviz.numerics.jit import brief_kernel, direct
from deviz.support.stopping import take_points_done


class Loop:
    """Advances `state`. After a step, `trials` tells how that generation went."""

    def __init__(
        self, recipe: Recipe, state: State, objective: Evaluator,
        unconstrained: Evaluator | None = None,
    ) -> None:  # fmt: skip
        """A constraint rule acts only with `unconstrained`, as `Problem` makes it."""
        rows = state.initial_size + (recipe.archive.capacity(state.size) if recipe.archive else 0)
        if len(state.x) < rows:  # kernels would write past its end
            raise RuntimeError("The state has no room for this recipe's archive.")
        self.recipe = recipe
        self.state = state
        self.trials = Trials(state.initial_size * recipe.control.trials_per_member, state.dim)
        self._objective = objective
        rule = recipe.constraint_rule
        self._fitness = Fitness(rule, unconstrained) if rule and unconstrained else None
        self._min_size = recipe.min_size
        self._learners = [p for p in recipe.parts.values() if type(p).learn is not Part.learn]

    @property
    def finished(self) -> bool:
        return self.state.nfev >= self.state.budget

    def populate(self, given: Array | None = None) -> None:
        """Generation 0. Any `given` points take the places of the first members."""
        state = self.state
        scatter_uniformly(state.rng, state.low, state.high, state.size, state.x)
        if given is not None:
            state.x[: len(given)] = given
        state.best_x[:] = state.x[0]
        self.evaluate(state.x, state.size, state.f)
        if self._fitness:
            self._fitness.after_generation(state)
        rank(state, self.trials)
        if self.recipe.step:
            self.recipe.step.begin(state)

    def step(self) -> None:
        recipe, state, trials = self.recipe, self.state, self.trials
        state.generation += 1
        state.progress, left = state.nfev / state.budget, state.budget - state.nfev
        trials.n = state.size if state.size < left else left

        if self._fitness:
            self._fitness.before_generation(state)
        if recipe.step:
            recipe.step.advance(state, trials, self.evaluate)
        else:
            self._advance(recipe, state, trials)
        if self._fitness:
            self._fitness.after_generation(state)

        rank(state, trials)
        if recipe.population.resize(state, self._min_size) and recipe.archive:
            recipe.archive.trim(state)

    def _advance(self, recipe: Recipe, state: State, trials: Trials) -> None:
        recipe.control.sample(state, trials)
        recipe.limits.apply(state, trials)
        if recipe.greed:
            recipe.greed.size_pool(state, trials)
        recipe.mutation.pick_donors(state, trials)
        recipe.mutation.mutate(state, trials)
        recipe.crossover.cross(state, trials)
        recipe.repair.apply(state, trials)
        if recipe.perturbation:
            recipe.perturbation.perturb(state, trials)

        self.evaluate(trials.u, trials.n, trials.f)

        recipe.selection.select(state, trials)
        if recipe.archive:
            recipe.archive.store(state, trials)
        if recipe.weights:
            recipe.weights.weigh(state, trials)
        if recipe.update:
            recipe.update.write(state, trials, recipe.control)
        for part in self._learners:
            part.learn(state, trials)
        if recipe.restart:
            recipe.restart.consider(state, trials, self.evaluate)

    def evaluate(self, points: Array, n: int, out: Array) -> None:
        """If it is cut short, the points that were done still count towards the best."""
        state = self.state
        evaluated, before = False, (state.nfev, state.undefined)
        try:
            self._objective(points, n, out)
            evaluated = True
            state.best_f, undefined = _keep_best(points, n, out, state.best_x, state.best_f)
            state.nfev, state.undefined = state.nfev + n, state.undefined + undefined
        except BaseException as error:  # Ctrl-C may also come between best_x and best_f
            done = n if evaluated else take_points_done(error)
            state.best_f, undefined = _keep_best(points, done, out, state.best_x, state.best_f)
            state.nfev, state.undefined = before[0] + done, before[1] + undefined
            raise
        if self._fitness:
            self._fitness.after_evaluation(state, points, n, out)


def blank_state(recipe: Recipe, bounds: Array, budget: int, size: int, seed: int) -> State:
    """The state before any evaluation."""
    archive_rows = recipe.archive.capacity(size) if recipe.archive else 0
    state = State.blank(bounds, budget, size, archive_rows, seed)
    equip(state, recipe)
    return state


def equip(state: State, recipe: Recipe) -> None:
    """Give `state` the recipe's signals, traits and stores, at their initial values."""
    signals, stores = (
        signals_of(recipe, state.dim),
        stores_of(recipe, state.initial_size, state.dim),
    )
    state.signals = {each.name: np.array(each.initial, dtype=float) for each in signals}
    state.stores = {name: store.initial for name, store in stores.items()}
    state.traits = {
        name: np.full(state.initial_size, float(value))
        for part in recipe.parts.values()
        for name, value in part.traits().items()
    }


def signals_of(recipe: Recipe, dim: int) -> list[Signal]:
    slots = max((len(signal.initial) for signal in recipe.control.sized(dim).signals(0)), default=0)
    parts = recipe.parts.values()
    signals = [signal for part in parts for signal in part.sized(dim).signals(slots)]
    signals += [signal for part in parts for signal in part.own_signals()]
    return list({signal.name: signal for signal in signals}.values())


def stores_of(recipe: Recipe, size: int, dim: int) -> dict[str, Store]:
    return {n: s for part in recipe.parts.values() for n, s in part.stores(size, dim).items()}


@direct
@brief_kernel
def _keep_best(
    points: Array, n: int, values: Array, best_x: Array, best_f: float
) -> tuple[float, int]:
    """Also turns every value that is not finite into +inf, to rank last, and counts those."""
    best, undefined = -1, 0
    for i in range(n):
        if not abs(values[i]) < np.inf:
            values[i] = np.inf
            undefined += 1
        elif values[i] < best_f:
            best, best_f = i, values[i]
    if best >= 0:
        for j in range(len(best_x)):
            best_x[j] = points[best, j]
    return best_f, undefined

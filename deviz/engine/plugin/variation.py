"""Parts in Python that make the trials."""

from collections.abc import Sequence
from dataclasses import dataclass

from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.parts.variation.perturbation import Perturbation
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.plugin.python_part import PythonPart, must_return
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, State, Trials
from deviz.numerics import Array


@dataclass(frozen=True, kw_only=True)
class PythonMutation(PythonPart, Mutation):
    title = "Mutation in Python"
    keyword = "mutation"

    @property
    def formulas(self) -> Sequence[Formula]:
        return [Formula("your own", rule=f"v = {self.name}(g)")]

    def mutate(self, state: State, trials: Trials) -> None:
        trials.strategy[: trials.n] = 0
        trials.v[: trials.n] = self._call(state, trials, state.population.shape)[: trials.n]


@dataclass(frozen=True, kw_only=True)
class PythonCrossover(PythonPart, Crossover):
    title = "Crossover in Python"
    keyword = "crossover"
    tosses_coin = True

    def cross(self, state: State, trials: Trials) -> None:
        n = trials.n
        trials.u[:n] = self._call(state, trials, state.population.shape)[:n]
        trials.origin[:n] = CROSSED * (trials.u[:n] != state.x[:n])


@dataclass(frozen=True, kw_only=True)
class PythonRepair(PythonPart, Repair):
    title = "Repair in Python"
    keyword = "repair"

    def apply(self, state: State, trials: Trials, origin: int = CROSSED) -> None:
        def check(u: Array, _g: object) -> str:
            u = u[: trials.n]
            return must_return((state.low <= u) & (u <= state.high), "points inside the box")

        _change(trials, self._call(state, trials, state.population.shape, check), REPAIRED)


@dataclass(frozen=True, kw_only=True)
class PythonPerturbation(PythonPart, Perturbation):
    title = "Perturbation in Python"
    keyword = "perturbation"

    def _add_noise(self, state: State, trials: Trials) -> bool:
        _change(trials, self._call(state, trials, state.population.shape), PERTURBED)
        return True


def _change(trials: Trials, u: Array, bit: int) -> None:
    n = trials.n
    trials.origin[:n][u[:n] != trials.u[:n]] |= bit
    trials.u[:n] = u[:n]

"""CoBiDE's F and CR: each member keeps a pair for as long as it wins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from deviz.engine import random
from deviz.engine.part import Fact
from deviz.engine.parts.parameters.control import SPREAD, Control
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct

_F_CENTRES, _CR_CENTRES = (0.65, 1.0), (0.1, 0.95)
_CR_FOR_NEGATIVE = 0.1


@dataclass(frozen=True)
class BimodalPairs(Control):
    title = "Bimodal F and CR"
    source = "Wang, Li, Huang & Li 2014"
    statement = "winners keep their F and CR; the others draw anew"

    def explain(self) -> str:
        return (
            "Each member keeps its F and CR while its trials are accepted. After a failure, F is "
            "Cauchy around {:g} or {:g}, and CR around {:g} or {:g}."
        ).format(*_F_CENTRES, *_CR_CENTRES)

    @property
    def lesson(self) -> str:
        return "losers give up their F and CR"

    def traits(self) -> Mapping[str, float]:
        return {"kept_F": 0, "kept_CR": 0}  # an F of 0 stands for no pair

    def facts(self, before: State, trials: Trials, i: int) -> Sequence[Fact]:
        return [("pair", "kept, as it won" if before.traits["kept_F"][i] else "newly drawn")]

    def sample(self, state: State, trials: Trials) -> None:
        F, CR = state.traits["kept_F"], state.traits["kept_CR"]
        _draw(state.rng, trials.n, F, CR, trials.F_drawn, trials.CR_drawn)

    def learn(self, state: State, trials: Trials) -> None:
        F, CR = state.traits["kept_F"], state.traits["kept_CR"]
        _keep_winners(trials.n, trials.accepted, trials.F, trials.CR, F, CR)


@direct
@brief_kernel
def _draw(rng: Array, n: int, kept_F: Array, kept_CR: Array, F: Array, CR: Array) -> None:
    for i in range(n):
        F[i], CR[i] = kept_F[i], kept_CR[i]
        if F[i] > 0.0:
            continue
        F[i] = random.cauchy_above(rng, _F_CENTRES[random.index(rng, 2)], SPREAD, 0.0)
        value = _CR_CENTRES[random.index(rng, 2)] + SPREAD * random.cauchy_from(random.uniform(rng))
        CR[i] = value if value > 0.0 else _CR_FOR_NEGATIVE


@direct
@brief_kernel
def _keep_winners(
    n: int, accepted: Array, F: Array, CR: Array, kept_F: Array, kept_CR: Array
) -> None:
    for i in range(n):
        kept_F[i], kept_CR[i] = F[i] if accepted[i] else 0.0, CR[i]

"""CMA-ES, the baseline that is not Differential Evolution, and two winners that restart it."""

import math

from deviz.algorithms.cma_es.bipop import TwoRegimes
from deviz.algorithms.cma_es.cma import CovarianceStep
from deviz.algorithms.cma_es.cma_or_local import CovarianceOrLocalSearch
from deviz.engine.parts.survival.population import Population, SizeRule
from deviz.engine.recipe import Recipe

CMA_ES = Recipe(
    id="cma-es",
    name="CMA-ES",
    summary="Samples a normal distribution whose shape it learns, and restarts when converged.",
    source="Hansen 2016, by the cmaes package",
    departures=(
        "Restarts keep the population size; they do not double it as IPOP-CMA-ES does.",
        "A sample outside the box is drawn again up to ten times, and then clipped.",
    ),
    population=Population(SizeRule("4 + 3 ln D", lambda dim: 4 + int(3 * math.log(dim)))),
    step=CovarianceStep(),
)

_STAGNATION = "Hansen's test for stagnation looks back over its shortest window only."

NBIPOP_ACMA_ES = CMA_ES.derive(
    "nbipop-acma-es",
    "NBIPOP-aCMA-ES",
    "Restarts CMA-ES with ever larger populations or with small steps, whichever has paid more.",
    "Loshchilov 2013",
    departures=(
        "The author's program ignores the box. We evaluate a sample at its mirror image inside.",
        "The negative weights are those of the cmaes package, which are newer than the program's.",
        "The first start is at the best of the first members, not at a random point.",
        "λ D² stays below 2e7, so from D = 52 the sequence starts over before the ninth doubling.",
        _STAGNATION,
    ),
    step=TwoRegimes(),
)

ICMAES_ILS = CMA_ES.derive(
    "icmaes-ils",
    "iCMAES-ILS",
    "Tries CMA-ES and a local search, and gives the better one the rest of the budget.",
    "Liao & Stützle 2013",
    departures=(
        "The authors' local search evaluates points outside the box, with a penalty. We clip them.",
        "It also evaluates its current point again before every coordinate. We do not.",
        "Both methods start at the best of NP random points, not of D.",
        "The learning rates and the tests that end a start are those of NBIPOP-aCMA-ES here, with "
        "the authors' tolerances.",
    ),
    population=Population(SizeRule("4 + 9.687 ln D", lambda dim: 4 + int(9.687 * math.log(dim)))),
    step=CovarianceOrLocalSearch(),
)

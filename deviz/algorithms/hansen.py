"""CMA-ES, the baseline that is not Differential Evolution."""

import math

from deviz.engine.parts.survival.population import Population, SizeRule
from deviz.engine.recipe import Recipe
from deviz.engine.steps.cma import CovarianceStep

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

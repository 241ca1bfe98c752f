"""CoBiDE, which Mohamed et al. 2019 set against EBLSHADE on CEC2013."""

from deviz.algorithms.classic import DE
from deviz.algorithms.cobide.bimodal_pairs import BimodalPairs
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.survival.population import Population, members
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.parts.variation.rotation import BestHalfCrossover

COBIDE = DE.derive(
    "cobide",
    "CoBiDE",
    "Crosses over along the better half's own axes, with F and CR from two-peaked distributions.",
    "Wang, Li, Huang & Li 2014",
    departures=("A CR drawn below 0 becomes 0.1, as in the authors' program.",),
    population=Population(members(60)),
    control=BimodalPairs(),
    limits=Limits(),
    crossover=BestHalfCrossover(),
    repair=Repair("reflect"),
)

"""The DE algorithms that Mohamed et al. 2019 set against EBLSHADE on CEC2013."""

from deviz.algorithms.classic import DE
from deviz.algorithms.shade import JADE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.kept_pairs import BimodalPairs
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.power_means import PowerMeans
from deviz.engine.parts.survival.population import Population, members
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.collective import CollectiveMutation
from deviz.engine.parts.variation.group_best import GroupBestMutation
from deviz.engine.parts.variation.inheritance import BlendInheritance, PBestInheritance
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

MDE_PBX = JADE.derive(
    "mde-pbx",
    "MDE-pBX",
    "Steers towards the best of a random group, and crosses with a good member, not the parent.",
    "Islam et al. 2012",
    departures=(
        "It follows two ports, in PaGMO and SOS. The learning rates are recalled, not checked.",
        "The paper names no repair; we redraw, as PaGMO does.",
    ),
    control=PowerMeans(),
    greed=None,
    mutation=GroupBestMutation(),
    repair=Repair("redraw"),
    perturbation=PBestInheritance(),
    archive=None,
    weights=None,
    update=None,
)

CIPDE = JADE.derive(
    "cipde",
    "CIPDE",
    "Steers towards a blend of the best members, which a stuck member also inherits from.",
    "Zheng et al. 2017",
    departures=(
        "Only the paper's abstract was at hand. Every formula and constant is recalled, and the "
        "repair is our choice.",
    ),
    control=SuccessHistory(memory_size=1, initial_F=0.7),
    greed=None,
    mutation=CollectiveMutation(),
    perturbation=BlendInheritance(),
    selection=Selection(),
    archive=None,
)

"""CIPDE, which Mohamed et al. 2019 set against EBLSHADE on CEC2013."""

from deviz.algorithms.cipde.collective import CollectiveMutation
from deviz.algorithms.cipde.inheritance import BlendInheritance
from deviz.algorithms.shade import JADE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.survival.selection import Selection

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

"""JADE, and the success-history algorithms of Tanabe and Fukunaga."""

from deviz.algorithms.classic import DE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import (
    LinearReduction,
    Population,
    members,
    per_dimension,
)
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import RandomGreed, ScheduledGreed
from deviz.engine.parts.variation.pbest import PBestMutation

JADE = DE.derive(
    "jade",
    "JADE",
    "Steers towards good members, and drifts one F and one CR towards what succeeds.",
    "Zhang & Sanderson 2009",
    population=Population(members(100)),
    control=SuccessHistory(memory_size=1),
    limits=Limits(),
    greed=ScheduledGreed(p=0.05),
    mutation=PBestMutation(),
    selection=Selection(ties="reject"),
    archive=Archive(),
    weights=Weights("equal"),
    update=MemoryUpdate(rate_F=0.1, rate_CR=0.1, CR_mean="arithmetic", terminal="none"),
)

SHADE = JADE.derive(
    "shade",
    "SHADE",
    "JADE with a history of successful F and CR in place of one pair.",
    "Tanabe & Fukunaga 2013",
    control=SuccessHistory(memory_size=100),
    greed=RandomGreed(),
    selection=Selection(),
    weights=Weights("gain"),
    update=MemoryUpdate(CR_mean="arithmetic", terminal="none"),
)

L_SHADE = SHADE.derive(
    "l-shade",
    "L-SHADE",
    "SHADE with a population that shrinks as the budget runs out.",
    "Tanabe & Fukunaga 2014",
    departures=(
        "The paper makes the terminal CR permanent. The authors' program lets the next write "
        "clear it, and so do we.",
        "This is the paper's text, which is neither release of that program. The releases end "
        "alike, but `l-shade-1.0.0` gets there sooner.",
    ),
    population=LinearReduction(per_dimension(18)),
    control=SuccessHistory(memory_size=6),
    greed=ScheduledGreed(p=0.11),
    archive=Archive(2.6),
    update=MemoryUpdate(),
)

L_SHADE_1_0_0 = L_SHADE.derive(
    "l-shade-1.0.0",
    "L-SHADE 1.0.0",
    "The program that won in 2014, which archives the trial in place of its parent.",
    "Tanabe & Fukunaga 2014",
    departures=("The paper archives the parent, and Tanabe calls this release's rule a fault.",),
    archive=Archive(2.6, "trial", trims_tail=True),
)

L_SHADE_1_0_1 = L_SHADE.derive(
    "l-shade-1.0.1",
    "L-SHADE 1.0.1",
    "The corrected program, which archives the parent and was tuned again.",
    "Tanabe & Fukunaga 2014",
    departures=("The paper has 6 slots and an archive rate of 2.6.",),
    control=SuccessHistory(memory_size=5),
    archive=Archive(1.4, trims_tail=True),
)

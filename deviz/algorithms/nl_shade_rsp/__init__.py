"""NL-SHADE-RSP, a competition winner that followed LSHADE-RSP."""

from deviz.algorithms.choi2021 import LSHADE_RSP
from deviz.algorithms.nl_shade_rsp.archive_chance import ArchiveChanceMutation
from deviz.algorithms.nl_shade_rsp.sorted_history import SortedHistory
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.memory import ResettingUpdate
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import per_dimension
from deviz.engine.parts.survival.schedules import NonlinearReduction
from deviz.engine.parts.variation.crossover import AlternatingCrossover
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.repair import Repair

NL_SHADE_RSP = LSHADE_RSP.derive(
    "nl-shade-rsp",
    "NL-SHADE-RSP",
    "Shrinks fast, crosses few coordinates at first, and learns how much to use the archive.",
    "Stanovov et al. 2021",
    departures=(
        "The details are those of two descendants of the authors' program.",
        "The memories have at most 1000 slots, which is fewer than 20 D above D = 50.",
    ),
    population=NonlinearReduction(per_dimension(30)),
    control=SortedHistory(initial_F=0.2, initial_CR=0.2),
    limits=Limits(),
    greed=ScheduledGreed(p=0.2, p_final=0.4, rounds_down=True),
    mutation=ArchiveChanceMutation(),
    crossover=AlternatingCrossover(),
    repair=Repair("redraw"),
    archive=Archive(2.1),
    update=ResettingUpdate(),
)

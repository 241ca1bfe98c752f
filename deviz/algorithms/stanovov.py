"""The competition winners that followed LSHADE-RSP."""

from deviz.algorithms.choi2021 import LSHADE_RSP
from deviz.engine.parts.parameters.histories import SortedHistory
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.parameters.memory import ResettingUpdate
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import per_dimension
from deviz.engine.parts.survival.schedules import NonlinearReduction
from deviz.engine.parts.variation.archive_chance import ArchiveChanceMutation
from deviz.engine.parts.variation.crossover import AlternatingCrossover
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.recipe import Recipe
from deviz.engine.steps.success_rate import Elite, RingReduction, SuccessRateStep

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

L_SRTDE = Recipe(
    id="l-srtde",
    name="L-SRTDE",
    summary="Sets F by the success rate, and keeps the newest successes beside the best points.",
    source="Stanovov & Semenkin 2024",
    departures=(
        "While shrinking, the authors' program can lose a few successes and leave the ring's "
        "pointer out of range. We keep them all, and wrap the pointer.",
        "The program can remove a last member that is not among the worst, and it records a gain "
        "of 0 when its pointer is on the parent. We do neither.",
    ),
    parent=LSHADE_RSP,
    population=RingReduction(per_dimension(20)),
    step=SuccessRateStep(),
    archive=Elite(),
)

"""L-SRTDE, a competition winner that has a generation of its own."""

from deviz.algorithms.choi2021 import LSHADE_RSP
from deviz.algorithms.l_srtde.success_rate import Elite, RingReduction, SuccessRateStep
from deviz.engine.parts.survival.population import per_dimension
from deviz.engine.recipe import Recipe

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

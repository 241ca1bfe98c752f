"""EnMODE, from the CEC2020 competition on constrained problems from engineering."""

from deviz.algorithms.enmode.cauchy_history import SIZE_TEXT, CauchyHistory, first_size
from deviz.algorithms.enmode.competing_mutations import CompetingMutations, RelativeGains
from deviz.algorithms.enmode.survivors_archive import SurvivorsArchive
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.survival.population import LinearReduction, SizeRule
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.random_repair import RepairByLot

ENMODE = L_SHADE.derive(
    "enmode",
    "EnMODE",
    "L-SHADE for constrained problems, which learns how often to use an archive of survivors.",
    "Sallam et al. 2020",
    departures=(
        "It follows the authors' program. Their paper has 5 slots, an archive rate of 1.4 and "
        "rand-to-best as the second mutation.",
        "The program ranks the p-best pool by value alone, and also scores an infeasible point's "
        "drop in value. Here a point has one cost, so the pool follows the usual ranking, and such "
        "a point scores by its violation only.",
        "The program ignores half of the constraints for 99 generations. We never do.",
    ),
    population=LinearReduction(SizeRule(SIZE_TEXT, first_size)),
    control=CauchyHistory(initial_CR=0.2),
    greed=ScheduledGreed(p=0.25),
    mutation=CompetingMutations(),
    repair=RepairByLot(),
    selection=Selection(ties="reject"),
    archive=SurvivorsArchive(),
    weights=RelativeGains(),
    update=MemoryUpdate(terminal="none"),
)

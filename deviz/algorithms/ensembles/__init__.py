"""Algorithms that use several strategies at once."""

from deviz.algorithms.classic import DE
from deviz.algorithms.ensembles.ensemble import Ensemble, Subpopulations
from deviz.algorithms.ensembles.pool import PBestArchive, Strategy, StrategyPool
from deviz.algorithms.ensembles.teams import (
    Composite,
    DriftingMeans,
    LearntChances,
    SurvivingTriples,
)
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.survival.population import Population, members
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.repair import Repair

SADE = DE.derive(
    "sade",
    "SaDE",
    "Learns the chances of four strategies, and a CR for each.",
    "Qin et al. 2009",
    departures=("F is capped at 2, which one draw in three million reaches.",),
    population=Population(members(50)),
    control=Ensemble((LearntChances(),)),
    mutation=StrategyPool(),
    repair=Repair("redraw"),
    selection=Selection(ties="succeed"),
)

CODE = DE.derive(
    "code",
    "CoDE",
    "Every parent gets three trials, by three strategies, and the best competes.",
    "Wang et al. 2011",
    population=Population(members(30)),
    control=Ensemble((Composite(),)),
    mutation=StrategyPool(),
    repair=Repair("reflect"),
)

EPSDE = DE.derive(
    "epsde",
    "EPSDE",
    "Every member keeps its strategy, F and CR for as long as they succeed.",
    "Mallipeddi et al. 2011",
    departures=(
        "A loser reuses a successful triple with chance 0.5; the authors' program goes by the "
        "recent failure rate. The list holds the latest 10 NP triples.",
        "Mutants are repaired, which that program in effect skips.",
    ),
    population=Population(members(50)),
    control=Ensemble((SurvivingTriples(),)),
    mutation=StrategyPool(),
    repair=Repair("redraw"),
    selection=Selection(ties="reject"),
)

_MPEDE_STRATEGIES = (Strategy.TO_PBEST, Strategy.TO_RAND, Strategy.RAND_1)

MPEDE = DE.derive(
    "mpede",
    "MPEDE",
    "Three strategies each have a subpopulation, and the most gainful gets the largest.",
    "Wu et al. 2016",
    departures=(
        "The subpopulations run side by side, so each borrows the best member of the generation "
        "before. In the authors' program they take turns.",
    ),
    population=Population(members(250)),
    control=Subpopulations(
        tuple(DriftingMeans(each, slot, 3) for slot, each in enumerate(_MPEDE_STRATEGIES)),
        lends_best=True,
    ),
    limits=Limits(),
    greed=ScheduledGreed(p=0.04),
    mutation=StrategyPool(),
    selection=Selection(ties="reject"),
    archive=PBestArchive(),
)

EDEV = MPEDE.derive(
    "edev",
    "EDEV",
    "MPEDE's contest between three whole algorithms: JADE, CoDE and EPSDE.",
    "Wu et al. 2018",
    departures=(
        "The sizes are those of the authors' program for D = 100.",
        "All three share JADE's midpoint repair and strict selection.",
    ),
    population=Population(members(100)),
    control=Subpopulations(
        (DriftingMeans(Strategy.TO_PBEST), Composite(), SurvivingTriples()), shares=10
    ),
    greed=ScheduledGreed(p=0.05),
    archive=PBestArchive(0.8),
)

"""LSHADE-SPACMA, and its variant with ord_pbest."""

from deviz.algorithms.mohamed2017.gaussian import GaussianHybrid
from deviz.algorithms.mohamed2017.semi_adaptive_history import SemiAdaptiveHistory
from deviz.algorithms.mohamed2019 import MATLAB_L_SHADE, ORD_PBEST_ALONE
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.survival.selection import Selection

LSHADE_SPACMA = L_SHADE.derive(
    "lshade-spacma",
    "LSHADE-SPACMA",
    "L-SHADE that learns how often to take a CMA-ES sample as the mutant.",
    "Mohamed et al. 2017",
    departures=(
        "The CMA-ES starts near the centre of [−100, 100], as in the authors' program. Other boxes "
        "are mapped to that range.",
    ),
    **MATLAB_L_SHADE | {"control": SemiAdaptiveHistory(memory_size=5)},
    mutation=GaussianHybrid(),
    selection=Selection(ties="reject"),
)

EBLSHADE_SPACMA = LSHADE_SPACMA.derive(
    "eblshade-spacma",
    "EBLSHADE-SPACMA",
    "LSHADE-SPACMA with ord_pbest in place of pbest.",
    "Mohamed et al. 2019",
    departures=("The paper gives no p; ours is that of EBLSHADE-cnEpSin.",),
    **ORD_PBEST_ALONE | {"mutation": GaussianHybrid(ORD_PBEST_ALONE["mutation"])},
)

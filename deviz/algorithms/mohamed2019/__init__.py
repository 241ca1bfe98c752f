"""The ordered mutations, alone and beside pbest, on SHADE and on L-SHADE."""

from typing import Any

from deviz.algorithms.mohamed2019.ordered import HybridMutation, OrderedMutation
from deviz.algorithms.shade import L_SHADE, SHADE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.variation.greed import ScheduledGreed

_SOURCE = "Mohamed et al. 2019"
MATLAB_L_SHADE: dict[str, Any] = {
    "control": SuccessHistory(memory_size=5),
    "archive": Archive(1.4),
    "update": MemoryUpdate(terminal="sticky"),
}
ORD_PBEST_ALONE: dict[str, Any] = {
    "greed": ScheduledGreed(p=0.1),
    "mutation": OrderedMutation(with_pbest=True),
    "archive": None,
}
_ON_L_SHADE = (
    "The paper gives neither p nor the archive rate; they come from the MATLAB L-SHADE that its "
    "code descends from. So do the Lehmer mean of CR and the terminal mark. For the paper's "
    "Eqs. 16 and 17, which have neither, set `CR_mean=arithmetic, terminal=none`."
)
_ON_LEARNING = "Eq. 21 gives no rate; as in the code, M_P keeps 0.8 and is clipped after blending."

EDE = SHADE.derive(
    "ede",
    "EDE",
    "SHADE that sorts three random members and steps from the worst towards the best.",
    _SOURCE,
    greed=None,
    mutation=OrderedMutation(),
    archive=None,
)

EBDE = L_SHADE.derive(
    "ebde",
    "EBDE",
    "The ordered mutation with one of its three members drawn from the best.",
    _SOURCE,
    departures=(
        "The text implies 100 members throughout, but the published ranks fit a shrinking "
        "population. `ebde(pop_size=100, final_size=100)` keeps the size constant.",
        _ON_L_SHADE,
    ),
    **MATLAB_L_SHADE | ORD_PBEST_ALONE,
)

ESHADE = SHADE.derive(
    "eshade",
    "ESHADE",
    "SHADE that learns how often to use ord_best in place of pbest.",
    _SOURCE,
    departures=(_ON_LEARNING,),
    mutation=HybridMutation(),
)

EBSHADE = SHADE.derive(
    "ebshade",
    "EBSHADE",
    "SHADE that learns how often to use ord_pbest in place of pbest.",
    _SOURCE,
    departures=(_ON_LEARNING,),
    mutation=HybridMutation(with_pbest=True),
)

ELSHADE = L_SHADE.derive(
    "elshade",
    "ELSHADE",
    "L-SHADE that learns how often to use ord_best in place of pbest.",
    _SOURCE,
    departures=(_ON_LEARNING, _ON_L_SHADE),
    **MATLAB_L_SHADE,
    mutation=HybridMutation(),
)

EBLSHADE = ELSHADE.derive(
    "eblshade",
    "EBLSHADE",
    "L-SHADE that learns how often to use ord_pbest in place of pbest.",
    _SOURCE,
    departures=(_ON_LEARNING, _ON_L_SHADE, "Both mutations share one p-best pool."),
    mutation=HybridMutation(with_pbest=True),
)

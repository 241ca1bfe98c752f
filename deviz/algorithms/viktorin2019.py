"""Distance-based weights, on jSO and on the paper's own versions of SHADE and L-SHADE."""

from deviz.algorithms.brest2017 import JSO
from deviz.algorithms.shade import SHADE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.population import LinearReduction, per_dimension
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import RandomGreed
from deviz.engine.parts.variation.pbest import PBestMutation

_SOURCE = "Viktorin et al. 2019"

DB_SHADE = SHADE.derive(
    "db-shade",
    "Db_SHADE",
    "SHADE in which a success counts by how far it moved.",
    _SOURCE,
    departures=(
        "The details follow the first author's program. With `weights=gain` this is the paper's "
        "SHADE, which is not Tanabe and Fukunaga's.",
    ),
    control=SuccessHistory(memory_size=10),
    greed=RandomGreed(rounds_down=True),
    mutation=PBestMutation(donors="distinct"),
    selection=Selection(ties="reject"),
    weights=Weights("distance"),
    update=MemoryUpdate(terminal="none"),
)

DBL_SHADE = DB_SHADE.derive(
    "dbl-shade",
    "DbL_SHADE",
    "Db_SHADE with a shrinking population.",
    _SOURCE,
    departures=(
        "The defaults are the text's. The paper's tables fit 100 members and 10 slots, which its "
        "preset uses. With `weights=gain` this is the paper's L-SHADE.",
    ),
    population=LinearReduction(per_dimension(18)),
    control=SuccessHistory(memory_size=6),
)

DISH = JSO.derive(
    "dish",
    "DISH",
    "jSO in which a success counts by how far it moved, not by how much it gained.",
    _SOURCE,
    departures=(
        "This is jSO with distance weights, as the paper's prose has it, except that its Eq. 14 "
        "makes p rise.",
        "The paper's Algorithm 5 starts M_F at 0.5, draws each trial's p from 2/NP to 0.2, and "
        "does not average the memories. For that, write "
        "`dish(greed_from=shade, initial_F=0.5, rate_F=1, rate_CR=1)`.",
        "The first author's program differs from both in several more details.",
    ),
    weights=Weights("distance"),
)

"""jSO and its forerunner, iL-SHADE."""

import math

from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.limits import StageLimits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import (
    LinearReduction,
    SizeRule,
    per_dimension,
    round_half_up,
)
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.pbest import JSO_WEIGHTS, PBestMutation

IL_SHADE = L_SHADE.derive(
    "il-shade",
    "iL-SHADE",
    "L-SHADE with a pinned slot, slower learning, and early limits on F and CR.",
    "Brest et al. 2016",
    departures=("Its three caps on F have not been checked against the paper or a table.",),
    population=LinearReduction(per_dimension(12)),
    control=SuccessHistory(memory_size=6, initial_CR=0.8, pinned="last"),
    limits=StageLimits(
        F_caps=((0.25, 0.7), (0.5, 0.8), (0.75, 0.9)), CR_floors=((0.25, 0.5), (0.5, 0.25))
    ),
    greed=ScheduledGreed(p=0.2, p_final=0.1),
    mutation=PBestMutation(avoids_target_until=0.5),
    update=MemoryUpdate(rate_F=0.5, rate_CR=0.5),
)

JSO = IL_SHADE.derive(
    "jso",
    "jSO",
    "iL-SHADE with a pull towards the best members that starts weak and ends strong.",
    "Brest et al. 2017",
    departures=(
        "p falls, as in the prose and the authors' program; Eq. 1 makes it rise.",
        "M_F starts at 0.3, as in the prose and the program; the pseudo-code has 0.5.",
        "Stages are measured in evaluations, as in the program, not in generations.",
        "The archive rate of 1, midpoint repair and the early rule pbest ≠ i are the program's.",
        "As the population shrinks, random entries leave the archive. Brest's C++ program, like "
        "Tanabe's, drops its last ones.",
    ),
    population=LinearReduction(
        SizeRule("25 √D ln D", lambda dim: round_half_up(25 * math.log(dim) * math.sqrt(dim)))
    ),
    control=SuccessHistory(memory_size=5, initial_F=0.3, initial_CR=0.8, pinned="last"),
    limits=StageLimits(F_caps=((0.6, 0.7),), CR_floors=((0.25, 0.7), (0.5, 0.6))),
    greed=ScheduledGreed(p=0.25, p_final=0.125),
    mutation=PBestMutation(JSO_WEIGHTS, avoids_target_until=0.5),
    archive=Archive(1.0),
)

"""iLSHADE-RSP and the algorithm that it extends."""

from deviz.algorithms.brest2017 import JSO
from deviz.engine.parts.parameters.control import SuccessHistory
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.survival.population import LinearReduction, SizeRule
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.pbest import JSO_WEIGHTS, PBestMutation
from deviz.engine.parts.variation.perturbation import StablePerturbation

LSHADE_RSP = JSO.derive(
    "lshade-rsp",
    "LSHADE-RSP",
    "jSO in which better members are likelier to be donors.",
    "Stanovov et al. 2018",
    departures=(
        "The initial size, the averaging update and the extra pinned slot are those of Stanovov's "
        "program, which fits Choi & Ahn's tables better than their description of it.",
        "A donor's weight is NP − rank, since the factor k cancels in that program.",
        "The archive holds NP points; the program's holds about four fewer.",
        "The worst members leave. The program can remove a last member that is not among them.",
    ),
    population=LinearReduction(
        SizeRule("75 D^(2/3)", lambda dim: int(75 * dim ** (2 / 3) + 1e-9)), rounds_down=True
    ),
    control=SuccessHistory(memory_size=5, initial_F=0.3, initial_CR=0.8, pinned="extra"),
    greed=ScheduledGreed(p=0.085, p_final=0.17, rounds_down=True),
    mutation=PBestMutation(JSO_WEIGHTS, avoids_target_until=0.5, donors="ranked"),
    selection=Selection(ties="succeed"),
    update=MemoryUpdate(rate_F=0.5, rate_CR=0.5, terminal="sticky", weightless_mean=0.5),
)

ILSHADE_RSP = LSHADE_RSP.derive(
    "ilshade-rsp",
    "iLSHADE-RSP",
    "LSHADE-RSP in which some trials also jump, by Cauchy noise.",
    "Choi & Ahn 2021",
    departures=(
        "Perturbed coordinates are repaired unless `repair_perturbed` is off.",
        "The noise's scale, 0.1 on [−100, 100], follows the width of other boxes.",
    ),
    perturbation=StablePerturbation(),
)

"""FD-DE, after the released program: the paper read literally does not give its own tables."""

from deviz.algorithms.brest2017 import JSO
from deviz.algorithms.meng2023.restart import DiversityRestart
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.parameters.control import WAVELET_STAGE, WaveletHistory
from deviz.engine.parts.parameters.limits import StageLimits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.perturbation import SpreadPerturbation
from deviz.engine.parts.variation.repair import Repair

FD_DE = L_SHADE.derive(
    "fd-de",
    "FD-DE",
    "Weighs successes by their deviation, perturbs now and then, and restarts when stuck.",
    "Meng et al. 2023",
    departures=(
        "The first stage, whose end the paper omits, lasts to t = 0.2 for F and 0.4 for CR.",
        "Early CR is at least 0.6, where the paper says at most.",
        "The noise in Eq. 25 is sin(π (U − 0.8)), and Eq. 29 takes the mean of absolute changes.",
        "Eq. 31's coin is tossed once per generation, not per coordinate.",
        "The released program does not count the first population's evaluations, and its restart "
        "points never become the best. Here both count.",
        "Stagnation counts failures, against a limit fixed by the initial size.",
        "Eq. 33 uses half the population's range, not its centre.",
        "A restart changes a random number of random coordinates.",
        "There are five slots, not four, and mutants are repaired by redrawing.",
        "Perturbed coordinates are repaired unless `repair_perturbed` is off.",
        "The restart moves the members, as the paper says; `restart=as_released` does not.",
    ),
    population=JSO.population,
    control=WaveletHistory(memory_size=5, initial_CR=0.8),
    limits=StageLimits(
        F_caps=((WAVELET_STAGE, 0.6),), CR_floors=((0.4, 0.6),), CR_uncapped_until=0.4
    ),
    repair=Repair("redraw"),
    perturbation=SpreadPerturbation(),
    selection=Selection(ties="reject"),
    archive=Archive(1.4),
    weights=Weights("deviation"),
    update=MemoryUpdate(rate_F=0.5, terminal="sticky"),
    restart=DiversityRestart(),
)

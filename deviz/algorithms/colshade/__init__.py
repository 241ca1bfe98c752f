"""COLSHADE, from the CEC2020 competition on constrained problems from engineering."""

from deviz.algorithms.colshade.levy import LevyMutation, RoundedUpGreed
from deviz.algorithms.colshade.scaled_gains import ScaledGains
from deviz.algorithms.colshade.two_histories import TwoHistories, UpdateByMutation
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.random_repair import NearBoundRepair

COLSHADE = L_SHADE.derive(
    "colshade",
    "COLSHADE",
    "L-SHADE for constrained problems, which learns how often to take a Lévy flight.",
    "Gurrola-Ramos et al. 2020",
    departures=(
        "The authors' shrinking tolerance for equality constraints is left out.",
        "The p-best pool has at least two members, where the authors' may have one.",
    ),
    control=TwoHistories(memory_size=6),
    greed=RoundedUpGreed(p=0.11),
    mutation=LevyMutation(),
    repair=NearBoundRepair(),
    selection=Selection(ties="reject"),
    weights=ScaledGains(),
    update=UpdateByMutation(terminal="sticky"),
)

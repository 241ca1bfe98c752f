"""LPalmDE, PaDE and Hip-DE, from the summaries in Meng et al. 2023."""

from deviz.algorithms.brest2017 import JSO
from deviz.algorithms.meng2019.groups import CRGroups, InheritingGroups, SharedCRGroups
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.survival.archive import ExpiringArchive, HistoryArchive
from deviz.engine.parts.survival.population import LinearReduction, per_dimension
from deviz.engine.parts.survival.schedules import ParabolicReduction, PlateauReduction
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.greed import ScheduledGreed
from deviz.engine.parts.variation.repair import Repair

_SUMMARY = "It follows the summary in Meng et al. 2023; the original paper was not read."
_REDRAW = "Redraw repair is inferred from the published errors on CEC2017 F27."

LPALMDE = L_SHADE.derive(
    "lpalmde",
    "LPalmDE",
    "Judges CR by whole groups, apart from F, and lets archive entries expire.",
    "Meng et al. 2018",
    departures=(f"Approximate. {_SUMMARY}", _REDRAW),
    population=LinearReduction(per_dimension(23), final_size=6),
    control=SharedCRGroups(groups=6),
    repair=Repair("redraw"),
    selection=Selection(ties="reject"),
    archive=ExpiringArchive(1.6),
    update=None,
)

PADE = LPALMDE.derive(
    "pade",
    "PaDE",
    "Gives each group its own M_CR, rewrites the weakest, and shrinks slowly at first.",
    "Meng et al. 2019",
    departures=(_SUMMARY, _REDRAW, "The schedule's line meets the pivot; that of Eq. 18 does not."),
    population=ParabolicReduction(JSO.population.rule),
    control=CRGroups(groups=4, initial_F=0.8, initial_CR=0.6),
)

HIP_DE = PADE.derive(
    "hip-de",
    "Hip-DE",
    "PaDE whose archive samples all past populations, and whose members may keep F and CR.",
    "Meng & Yang 2021",
    departures=(
        _SUMMARY,
        _REDRAW,
        "The learning rate of F, the plateau's length and the members' first F and CR are not in "
        "that summary, and are unverified.",
    ),
    population=PlateauReduction(per_dimension(15), final_size=6),
    control=InheritingGroups(groups=6, initial_F=0.6, initial_CR=0.8, rate_F=0.1),
    greed=ScheduledGreed(p=0.2, p_final=0.05),
    archive=HistoryArchive(5.0),
)

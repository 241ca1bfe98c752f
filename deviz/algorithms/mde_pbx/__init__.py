"""MDE-pBX, which Mohamed et al. 2019 set against EBLSHADE on CEC2013."""

from deviz.algorithms.mde_pbx.group_best import GroupBestMutation
from deviz.algorithms.mde_pbx.inheritance import PBestInheritance
from deviz.algorithms.mde_pbx.power_means import PowerMeans
from deviz.algorithms.shade import JADE
from deviz.engine.parts.variation.repair import Repair

MDE_PBX = JADE.derive(
    "mde-pbx",
    "MDE-pBX",
    "Steers towards the best of a random group, and crosses with a good member, not the parent.",
    "Islam et al. 2012",
    departures=(
        "It follows two ports, in PaGMO and SOS. The learning rates are recalled, not checked.",
        "The paper names no repair; we redraw, as PaGMO does.",
    ),
    control=PowerMeans(),
    greed=None,
    mutation=GroupBestMutation(),
    repair=Repair("redraw"),
    perturbation=PBestInheritance(),
    archive=None,
    weights=None,
    update=None,
)

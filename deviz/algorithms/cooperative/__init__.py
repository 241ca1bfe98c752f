"""Algorithms that work on a few coordinates at a time."""

from deviz.algorithms.cooperative.delta_grouping import DeltaGrouping
from deviz.algorithms.cooperative.swarm import CooperativeSwarm
from deviz.engine.parts.survival.population import Population, members
from deviz.engine.recipe import Recipe

_SMALL = "Group sizes above D are dropped. If none is left, all coordinates form one group."

CCPSO2 = Recipe(
    id="ccpso2",
    name="CCPSO2",
    summary="A particle swarm that works on one random group of coordinates at a time.",
    source="Li & Yao 2012",
    departures=(
        "It follows the port in pypop7, but after regrouping it scores the personal bests, not "
        "the particles, and the new size may equal the old.",
        _SMALL,
    ),
    population=Population(members(30)),
    step=CooperativeSwarm(),
)

DECC_DML = Recipe(
    id="decc-dml",
    name="DECC-DML",
    summary="DE on one group of coordinates at a time, grouped by how far they last moved.",
    source="Omidvar et al. 2010",
    departures=(
        "Every evaluation counts. The authors' program charges only the trials, and so spends "
        "over twice its budget.",
        "The DE is nominally SaNSDE, but one generation per group never starts its learning.",
        _SMALL,
    ),
    population=Population(members(50)),
    step=DeltaGrouping(),
)

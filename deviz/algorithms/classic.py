"""Differential Evolution before success histories."""

from deviz.engine.parts.parameters.control import FixedParameters, SelfAdaptive
from deviz.engine.parts.parameters.limits import Limits
from deviz.engine.parts.survival.population import Population, SizeRule, members
from deviz.engine.parts.survival.schedules import Halving
from deviz.engine.parts.variation.mutation import ClassicMutation
from deviz.engine.recipe import Recipe

DE = Recipe(
    id="de",
    name="Classic DE",
    summary="Fixed F and CR, and a choice of six mutations.",
    source="Storn & Price 1997",
    departures=("The default population size and the bound repair are our choices.",),
    population=Population(SizeRule("10 D (20 to 100)", lambda dim: min(max(10 * dim, 20), 100))),
    control=FixedParameters(),
    limits=Limits(F_max=2.0),
    mutation=ClassicMutation(),
)

JDE = DE.derive(
    "jde",
    "jDE",
    "Every member carries its own F and CR, which survive with it.",
    "Brest et al. 2006",
    population=Population(members(100)),
    control=SelfAdaptive(),
)

DYNNP_DE = JDE.derive(
    "dynnp-de",
    "dynNP-DE",
    "jDE with a population that is halved three times.",
    "Brest & Maučec 2008",
    population=Halving(members(200)),
)

"""LSHADE-cnEpSin, and its variant with ord_pbest."""

from deviz.algorithms.awad2017.sinusoidal_history import SinusoidalHistory
from deviz.algorithms.mohamed2019 import MATLAB_L_SHADE, ORD_PBEST_ALONE
from deviz.algorithms.shade import L_SHADE
from deviz.engine.parts.survival.selection import Selection
from deviz.engine.parts.variation.rotation import RotatedCrossover

_REPAIRED = "Rotated trials are repaired unless `repair_perturbed` is off."

LSHADE_CNEPSIN = L_SHADE.derive(
    "lshade-cnepsin",
    "LSHADE-cnEpSin",
    "L-SHADE with sinusoidal F early on, and crossover along the population's own axes.",
    "Awad et al. 2017",
    departures=(
        "The details are those of the authors' program; p = 0.11 is that of its predecessor.",
        "The last generation's number, which the program lists for four dimensions, is computed.",
        _REPAIRED,
    ),
    **MATLAB_L_SHADE | {"control": SinusoidalHistory(memory_size=5)},
    crossover=RotatedCrossover(),
    selection=Selection(ties="reject"),
)

EBLSHADE_CNEPSIN = LSHADE_CNEPSIN.derive(
    "eblshade-cnepsin",
    "EBLSHADE-cnEpSin",
    "LSHADE-cnEpSin with ord_pbest in place of pbest.",
    "Mohamed et al. 2019",
    departures=(_REPAIRED,),
    **ORD_PBEST_ALONE,
)

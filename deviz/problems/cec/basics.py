"""The kernels with the rates that map [-100, 100] to their own range, and the shared hybrids."""

from dataclasses import replace

from deviz.problems import kernels as k
from deviz.problems.cec.blocks import Hybrid, Simple

# fmt: off
SPH = Simple("Sphere", k.sphere, 1, "unimodal", "A round bowl, off centre.")
ELL = Simple("Elliptic", k.elliptic, 1, "unimodal",
             "A bowl that is a thousand times longer than it is wide.")
CIG = Simple("Bent cigar", k.bent_cigar, 1, "unimodal",
             "One long, thin valley that no axis follows.")
DIS = Simple("Discus", k.discus, 1, "unimodal",
             "One direction is a thousand times more sensitive than the rest.")
POW = Simple("Different powers", k.sum_of_powers, 1, "unimodal",
             "The variables' sensitivities drift apart as the optimum nears.")
ZAK = Simple("Zakharov", k.zakharov, 1, "unimodal", "A flat plate between steep, slanted walls.")
ROS = Simple("Rosenbrock", k.rosenbrock, 2.048 / 100, "multimodal",
             "A narrow, curved valley with a false end.")
RAS = Simple("Rastrigin", k.rastrigin, 5.12 / 100, "multimodal",
             "A bowl covered with a grid of local minima.")
ACK = Simple("Ackley", k.ackley, 1, "multimodal", "A small funnel in a level, dimpled plain.")
WEI = Simple("Weierstrass", k.weierstrass, 0.5 / 100, "multimodal", "Rough at every scale.")
GRW = Simple("Griewank", k.griewank, 6, "multimodal", "A bowl from afar, fine ripples up close.")
SWF = Simple("Schwefel", k.schwefel, 10, "multimodal",
             "Many deep minima, with the second best far from the best.")
KAT = Simple("Katsuura", k.katsuura, 5 / 100, "multimodal",
             "Rough at every scale, with no overall slope.")
CAT = Simple("HappyCat", k.happy_cat, 5 / 100, "multimodal",
             "A sharp groove that curves round a sphere.")
HGB = Simple("HGBat", k.hgbat, 5 / 100, "multimodal", "Two sharp, curved grooves.")
GRO = Simple("Griewank-Rosenbrock", k.griewank_rosenbrock, 5 / 100, "multimodal",
             "A curved valley with a rippled floor.")
SF6 = Simple("Schaffer F6", k.schaffer_f6, 1, "multimodal",
             "Rings of minima that fade into a plateau.")
SF7 = Simple("Schaffer F7", k.schaffer_f7, 1, "multimodal",
             "Rings of minima that crowd together near the optimum.")
LEV = Simple("Levy", k.levy, 1, "multimodal", "Ridges that grow taller away from the optimum.")
LV1 = replace(LEV, kernel=k.levy_at_one)
LUN = Simple("Lunacek bi-Rastrigin", k.lunacek, 0.1, "multimodal",
             "Two rippled funnels, of which the wider is the wrong one.")
# fmt: on

# CEC2014's six hybrids, F17 to F22, which later suites reuse.
HYBRIDS_2014 = (
    Hybrid((SWF, RAS, ELL), (0.3, 0.3, 0.4)),
    Hybrid((CIG, HGB, RAS), (0.3, 0.3, 0.4)),
    Hybrid((GRW, WEI, ROS, SF6), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((HGB, DIS, GRO, RAS), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((SF6, HGB, ROS, SWF, ELL), (0.1, 0.2, 0.2, 0.2, 0.3)),
    Hybrid((KAT, CAT, GRO, SWF, ACK), (0.1, 0.2, 0.2, 0.2, 0.3)),
)

# CEC2017's ten, F11 to F20.
HYBRIDS_2017 = (
    Hybrid((ZAK, ROS, RAS), (0.2, 0.4, 0.4)),
    Hybrid((ELL, SWF, CIG), (0.3, 0.3, 0.4)),
    Hybrid((CIG, ROS, LUN), (0.3, 0.3, 0.4)),
    Hybrid((ELL, ACK, SF7, RAS), (0.2, 0.2, 0.2, 0.4)),
    Hybrid((CIG, HGB, RAS, ROS), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((SF6, HGB, ROS, SWF), (0.2, 0.2, 0.3, 0.3)),
    Hybrid((KAT, ACK, GRO, SWF, RAS), (0.1, 0.2, 0.2, 0.2, 0.3)),
    Hybrid((ELL, ACK, RAS, HGB, DIS), (0.2, 0.2, 0.2, 0.2, 0.2)),
    Hybrid((CIG, RAS, GRO, WEI, SF6), (0.2, 0.2, 0.2, 0.2, 0.2)),
    Hybrid((HGB, KAT, ACK, RAS, SWF, SF7), (0.1, 0.1, 0.2, 0.2, 0.2, 0.2)),
)

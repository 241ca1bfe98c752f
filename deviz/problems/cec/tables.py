"""The definitions of the suites that are built from `blocks`, in the order of their functions.

A composition lists its parts, their sigmas, their heights and, unless they are 0, 100, 200 and
so on, their offsets.
"""

from dataclasses import replace

from deviz.problems.cec.basics import (  # fmt: skip
    ACK,
    CAT,
    CIG,
    DIS,
    ELL,
    GRO,
    GRW,
    HGB,
    KAT,
    LEV,
    LUN,
    LV1,
    POW,
    RAS,
    ROS,
    SF6,
    SF7,
    SWF,
    WEI,
    ZAK,
)
from deviz.problems.cec.basics import HYBRIDS_2014 as H14
from deviz.problems.cec.basics import HYBRIDS_2017 as H17
from deviz.problems.cec.blocks import Composition, Definition, Hybrid

Table = tuple[Definition, ...]

# fmt: off
CEC2014: Table = (
    ELL, CIG, DIS, ROS, ACK, WEI, GRW, RAS.unrotated(), RAS, SWF.unrotated(), SWF,
    KAT, CAT, HGB, GRO, SF6,
    *H14,
    Composition((ROS, ELL, CIG, DIS, ELL.unrotated()), (10, 20, 30, 40, 50),
                (1, 1e-6, 1e-26, 1e-6, 1e-6)),
    Composition((SWF.unrotated(), RAS, HGB), (20, 20, 20), (1, 1, 1)),
    Composition((SWF, RAS, ELL), (10, 30, 50), (0.25, 1, 1e-7)),
    Composition((SWF, CAT, ELL, WEI, GRW), (10, 10, 10, 10, 10), (0.25, 1, 1e-7, 2.5, 10)),
    Composition((HGB, RAS, SWF, WEI, ELL), (10, 10, 10, 20, 20), (10, 10, 2.5, 25, 1e-6)),
    Composition((GRO, CAT, SWF, SF6, ELL), (10, 20, 30, 40, 50), (2.5, 10, 2.5, 5e-4, 1e-6)),
    Composition(H14[:3], (10, 30, 50), (1, 1, 1)),
    Composition(H14[3:], (10, 30, 50), (1, 1, 1)),
)

CEC2015: Table = (
    ELL, CIG, ACK, RAS, SWF,
    *H14[::2],
    Composition((SWF.unrotated(), RAS, HGB), (20, 20, 20), (1, 1, 1), (0, 200, 100)),
    Composition(H14[::2], (10, 30, 50), (1, 1, 1), (0, 200, 100)),
    Composition((HGB, RAS, SWF, WEI, ELL), (10, 10, 10, 20, 20), (10, 10, 2.5, 25, 1e-6),
                (0, 100, 200, 400, 300)),
    Composition((SWF, RAS, ELL, SF6, CAT), (10, 20, 20, 30, 30), (2.5, 10, 1e-6, 10, 10),
                (0, 100, 200, 200, 100)),
    Composition((H14[4], RAS, H14[0], SWF, SF6), (10, 10, 10, 20, 20), (1, 10, 1, 2.5, 10),
                (200, 400, 300, 100, 0)),
    Composition((CAT, GRO, SWF, SF6, ELL, CIG, RAS), (10, 20, 30, 40, 50, 50, 50),
                (10, 2.5, 2.5, 10, 1e-6, 1e-6, 10), (0, 100, 400, 200, 300, 400, 300)),
    Composition((RAS, WEI, CAT, SWF, ROS, HGB, KAT, SF6, GRO, ACK),
                (10, 10, 20, 20, 30, 30, 40, 40, 50, 50),
                (0.1, 0.25, 0.1, 0.025, 1e-3, 0.1, 1e-5, 10, 0.025, 1e-3),
                (300, 500, 300, 100, 400, 200, 400, 0, 100, 200)),
)

# Quirks: F6 is never rotated, and F8's rounding has no effect, which leaves plain Rastrigin.
CEC2017: Table = (
    CIG, POW, ZAK, ROS, RAS, SF7.unrotated(), LUN, RAS, LV1, SWF,
    *H17,
    Composition((ROS, ELL, RAS), (10, 20, 30), (1, 1e-6, 1)),
    Composition((RAS, GRW, SWF), (10, 20, 30), (1, 10, 1)),
    Composition((ROS, ACK, SWF, RAS), (10, 20, 30, 40), (1, 10, 1, 1)),
    Composition((ACK, ELL, GRW, RAS), (10, 20, 30, 40), (10, 1e-6, 10, 1)),
    Composition((RAS, CAT, ACK, DIS, ROS), (10, 20, 30, 40, 50), (10, 1, 10, 1e-6, 1)),
    Composition((SF6, SWF, GRW, ROS, RAS), (10, 20, 20, 30, 40), (5e-4, 1, 10, 1, 10)),
    Composition((HGB, RAS, SWF, CIG, ELL, SF6), (10, 20, 30, 40, 50, 60),
                (10, 10, 2.5, 1e-26, 1e-6, 5e-4)),
    Composition((ACK, GRW, DIS, ROS, CAT, SF6), (10, 20, 30, 40, 50, 60),
                (10, 10, 1e-6, 1, 1, 5e-4)),
    Composition((H17[4], H17[5], H17[6]), (10, 30, 50), (1, 1, 1)),
    Composition((H17[4], H17[7], H17[8]), (10, 30, 50), (1, 1, 1)),
)

CEC2019_FROM_F4: Table = (RAS, GRW, WEI, SWF, SF6, CAT, ACK)

# CEC2021 has the same definitions.
CEC2020: Table = (
    CIG, SWF, LUN, GRO,
    *(replace(hybrid, remainder=0) for hybrid in (H14[0], H17[5], H14[4])),
    CEC2017[21], CEC2017[23], CEC2017[24],
)

CEC2022: Table = (
    ZAK, ROS, SF7.unrotated(), RAS, LEV,
    Hybrid((CIG, HGB, RAS), (0.4, 0.4, 0.2)),
    Hybrid((HGB, KAT, ACK, RAS, SWF, SF7), (0.1, 0.2, 0.2, 0.2, 0.1, 0.2)),
    Hybrid((KAT, CAT, GRO, SWF, ACK), (0.3, 0.2, 0.2, 0.1, 0.2)),
    Composition((ROS, ELL, CIG, DIS, ELL.unrotated()), (10, 20, 30, 40, 50),
                (1, 1e-6, 1e-26, 1e-6, 1e-6), (0, 200, 300, 100, 400)),
    Composition((SWF.unrotated(), RAS, HGB), (20, 10, 10), (1, 1, 1), (0, 200, 100)),
    Composition((SF6, SWF, GRW, ROS, RAS), (20, 20, 30, 30, 20), (5e-4, 1, 10, 1, 10),
                (0, 200, 300, 400, 200)),
    Composition((HGB, RAS, SWF, CIG, ELL, SF6), (10, 20, 30, 40, 50, 60),
                (10, 10, 2.5, 1e-26, 1e-6, 5e-4), (0, 300, 500, 100, 400, 200)),
)
# fmt: on

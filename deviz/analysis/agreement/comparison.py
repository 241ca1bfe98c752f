"""The verdict on two sides' runs: whether they agree, where they part, and what could be seen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from deviz.analysis.agreement.curves import SERIES, Curves, quartiles
from deviz.analysis.agreement.reference import DELAYS, Reference
from deviz.analysis.agreement.statistics import CELL_Z, LEVEL, FunctionCells, judge, rank_sum_z
from deviz.numerics import Array

AGREES, DIFFERS = "agrees", "differs"
FAIR_SHARE = 0.95  # a program run again agrees with its own results in about 99% of cells
STREAK = 0.5  # of the cells of a function, or of one of its series
_POWER_Z = 0.84  # four times in five


class Parting(NamedTuple):
    series: str
    share: float  # of the budget
    is_higher: bool  # the other program's values
    case: int  # the function that shows it best
    is_local: bool = False  # it shows on some of the functions only


@dataclass(frozen=True, eq=False)
class FunctionPair:
    """Both sides on one function, rounded alike."""

    curves: Curves
    theirs: dict[str, Array]
    ours: dict[str, Array]
    reference: Reference

    @classmethod
    def of(cls, curves: Curves, reference: Reference) -> "FunctionPair":
        theirs, ours = (
            {
                name: curves.precision.applied(side[name]) if name == "error" else side[name]
                for name in SERIES
                if name in curves.series and name in reference.series
            }
            for side in (curves.series, reference.series)
        )
        return cls(curves, theirs, ours, reference)

    def gap(self, name: str) -> Array:
        """Between the medians."""
        with np.errstate(invalid="ignore"):  # both may be infinite
            return quartiles(self.theirs[name])[1] - quartiles(self.ours[name])[1]

    def excused(self, name: str) -> Array:
        if name == "error":
            return np.zeros(len(self.curves.marks), bool)
        return ~(abs(self.gap(name)) > self.reference.slack[name] + _PRINTED)


_PRINTED = 5e-4  # rounding to three decimals explains this much


class AgreementTest:
    def __init__(self, cases: Sequence[FunctionPair]) -> None:
        self.cases = cases
        pools: dict[tuple[float, str], int] = {}
        blocks = [
            FunctionCells(
                np.hstack([*case.theirs.values()]),
                np.hstack([*case.ours.values()]),
                np.array([
                    pools.setdefault((_rounded(mark / case.curves.budget), name), len(pools))
                    for name in case.theirs
                    for mark in case.curves.marks
                ]),
                np.hstack([case.excused(name) for name in case.theirs]),
            )
            for case in cases
        ]  # fmt: skip
        self._pools, self._blocks, self._tests = list(pools), blocks, judge(blocks)
        # By function and series, at each checkpoint; positive where the program's are higher.
        self.z = [
            dict(zip(case.theirs, z.reshape(len(case.theirs), -1), strict=True))
            for case, z in zip(cases, self._tests.z, strict=True)
        ]
        cells = np.concatenate(self._tests.z)
        cells = cells[~np.isnan(cells)]
        if not len(cells):
            raise ValueError("The files have no checkpoint at which the runs can be compared.")
        self.cells, self.mean_square = len(cells), float(np.mean(cells**2))
        self.share = float(np.mean(abs(cells) <= CELL_Z))

    @property
    def verdict(self) -> str:
        many_misses = self._tests.p_squares < LEVEL and self.share < FAIR_SHARE
        return DIFFERS if self._tests.p_pooled < LEVEL or many_misses else AGREES

    @property
    def p(self) -> float:
        return min(1.0, 2 * min(self._tests.p_pooled, self._tests.p_squares))

    @property
    def greatest_pooled(self) -> float:
        return float(self._tests.pooled[np.argmax(abs(self._tests.pooled))])

    def evidence(self, case: int) -> float:
        return float(np.nansum(self._tests.z[case] ** 2))

    def misses(self, case: int) -> float:
        """The share of one function's cells that do not agree."""
        z = self._tests.z[case]
        return int((abs(z) > CELL_Z).sum()) / max(int((~np.isnan(z)).sum()), 1)

    @cached_property
    def partings(self) -> list[Parting]:
        """For each series that parts, when it first does; the earliest first."""
        if self.verdict == AGREES:
            return []
        tests = self._tests
        beyond = np.flatnonzero(abs(tests.pooled) >= min(tests.threshold, abs(tests.pooled).max()))
        found = [self._pooled_parting(pool) for pool in beyond.tolist()]
        if tests.p_pooled >= LEVEL:  # the functions differ in opposite directions
            found = self._partings_in(max(range(len(self.cases)), key=self.evidence)) or found
        for name in SERIES:
            cases = self.cases_apart(name)
            is_lacking = all(each.series != name for each in found)
            if cases and len(self.cases) > 1 and (is_lacking or len(cases) <= len(self.cases) / 2):
                found += (self._streak_in(case, name) for case in cases)
        found.sort(key=lambda each: (each.share, -self._width(each)))
        return [min((p for p in found if p.series == name), key=found.index)
                for name in dict.fromkeys(each.series for each in found)]  # fmt: skip

    def cases_apart(self, name: str) -> list[int]:
        """The functions on which a series misses for half of the run, or beyond any chance."""
        beyond_chance = -NormalDist().inv_cdf(LEVEL / self.cells / 2)
        return [
            case
            for case, by_series in enumerate(self.z)
            if (z := abs(by_series.get(name, np.zeros(0)))).size
            and ((z > CELL_Z).sum() >= STREAK * max((z > 0).sum(), 4) or (z > beyond_chance).any())
        ]

    @property
    def could_differ(self) -> bool:
        """Whether there are enough runs to tell even errors that are all far off."""
        far_off = [
            replace(case, theirs=case.theirs | {"error": case.theirs["error"] + np.inf})
            for case in self.cases
        ]
        return AgreementTest(far_off).verdict == DIFFERS

    def _streak_in(self, case: int, name: str) -> Parting:
        """From the start of the misses around the clearest one."""
        curves, z = self.cases[case].curves, np.nan_to_num(self.z[case][name])
        k = int(np.argmax(abs(z)))
        while k and z[k - 1] * np.sign(z[k]) > CELL_Z:
            k -= 1
        return Parting(name, _rounded(curves.marks[k] / curves.budget), bool(z[k] > 0), case, True)

    def _pooled_parting(self, pool: int) -> Parting:
        (share, name), sign = self._pools[pool], np.sign(self._tests.pooled[pool])
        lead = [
            np.nansum(sign * z[block.pools == pool])
            for z, block in zip(self._tests.z, self._blocks, strict=True)
        ]
        return Parting(name, share, bool(sign > 0), int(np.argmax(lead)))

    def _partings_in(self, case: int) -> list[Parting]:
        curves = self.cases[case].curves
        return [
            Parting(name, _rounded(curves.marks[k] / curves.budget), bool(z[k] > 0), case, True)
            for name, z in self.z[case].items()
            for k in np.flatnonzero(abs(z) > CELL_Z)[:1]
        ]

    def _width(self, parting: Parting) -> float:
        """How far the program lies from the reference, in widths of the reference's band."""
        case = self.cases[parting.case]
        k = int(np.argmin(abs(case.curves.marks / case.curves.budget - parting.share)))
        low, _, high = quartiles(case.ours[parting.series])[:, k]
        with np.errstate(invalid="ignore"):
            return float(np.nan_to_num(abs(case.gap(parting.series)[k]) / (high - low + 1e-12)))

    @cached_property
    def visible_delay(self) -> float | None:
        """The least slowness, as a share of the evaluations, that the errors would have shown."""
        for k, delay in enumerate(DELAYS):
            sums, counts = np.zeros((2, len(self._pools)))
            for case, block in zip(self.cases, self._blocks, strict=True):
                ours, m, n = case.ours["error"], case.curves.runs, len(case.ours["error"])
                z = rank_sum_z(case.curves.precision.applied(case.reference.delayed[k]), ours)
                z *= np.sqrt(m * (2 * n + 1) / (n * (m + n + 1)))  # as if one side had m runs
                pools = block.pools[-len(z) :]  # the error is the last series
                np.add.at(sums, pools, z)
                np.add.at(counts, pools, z != 0)
            if (sums / np.sqrt(np.maximum(counts, 1))).max() >= self._tests.threshold + _POWER_Z:
                return delay
        return None


def _rounded(share: float) -> float:
    """So that functions whose generations end a little apart still share their checkpoints."""
    return float(f"{share:.2g}")

"""Checking a program against one of our algorithms, and saying what was found."""

import math
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from deviz.analysis.agreement.comparison import AGREES, STREAK, AgreementTest, FunctionPair
from deviz.analysis.agreement.curves import SERIES, Curves
from deviz.analysis.agreement.program import ProgramRuns
from deviz.analysis.agreement.reference import DELAYS, run_references
from deviz.analysis.agreement.slips import Slip, slips_of
from deviz.analysis.agreement.statistics import CELL_Z
from deviz.engine.recipe import Recipe
from deviz.problems import catalogue
from deviz.runs.setup import Setup
from deviz.support.stopping import Progress

MIN_RUNS, MAX_RUNS = 25, 51  # of the reference, unless the user says otherwise
_SLIP_FUNCTIONS = 5
_FEWEST_RUNS = 5
_ENOUGH_DEALS = 5000  # ways to deal the runs to the two sides, for a p well below the level


class Candidate(NamedTuple):
    slip: Slip
    comparison: AgreementTest

    @property
    def fits(self) -> bool:
        return self.comparison.verdict == AGREES


@dataclass(frozen=True)
class Check:
    program: ProgramRuns
    reference: Recipe
    runs: int
    seed: int
    comparison: AgreementTest

    @classmethod
    def run(
        cls, program: ProgramRuns, reference: Recipe, progress: Progress,
        runs: int | None = None, seed: int = 1, workers: int | None = None,
    ) -> "Check":  # fmt: skip
        runs = runs or min(max(MIN_RUNS, *(each.runs for each in program.curves)), MAX_RUNS)
        pairs = [(reference, each) for each in program.curves]
        ours = run_references(pairs, runs, seed, progress, workers)
        comparison = AgreementTest(list(map(FunctionPair.of, program.curves, ours)))
        if comparison.verdict == AGREES and not comparison.could_differ:
            theirs = max(each.runs for each in program.curves)
            enough = (m for m in count(theirs + 1) if math.comb(m + runs, m) >= _ENOUGH_DEALS)
            raise ValueError(
                f"With {theirs} run{'s' * (theirs > 1)} against our {runs}, even errors that are "
                f"all far off would pass, so there is no verdict. At least "
                f"{max(next(enough), _FEWEST_RUNS)} runs are needed, and {MIN_RUNS} are better."
            )
        return cls(program, reference, runs, seed, comparison)

    def try_slips(self, progress: Progress, workers: int | None = None) -> list[Candidate]:
        """On the functions that tell the two apart best. The closest fit comes first."""
        curves = self.slip_curves
        problem = catalogue.problem(curves[0].function, curves[0].dim)
        size = Setup.checked(problem, self.reference, curves[0].budget, self.seed).size
        if not (slips := slips_of(self.reference, size)):
            return []
        pairs = [(slip.recipe, each) for slip in slips for each in curves]
        ours = iter(run_references(pairs, self.runs, self.seed, progress, workers))
        found = [
            Candidate(slip, AgreementTest([FunctionPair.of(each, next(ours)) for each in curves]))
            for slip in slips
        ]
        return sorted(found, key=lambda each: (not each.fits, each.comparison.mean_square))

    @property
    def slip_curves(self) -> list[Curves]:
        """All in one dimension, since a slip may depend on the population's size."""
        ranked = sorted(range(len(self.program.curves)), key=self.comparison.evidence, reverse=True)
        curves = [self.program.curves[k] for k in ranked]
        return [each for each in curves if each.dim == curves[0].dim][:_SLIP_FUNCTIONS]

    @property
    def sentence(self) -> str:
        comparison, name, ours = self.comparison, self.name, f"our {self.reference.label}"
        cells = f"{comparison.share:.1%} of {comparison.cells:,} cells"
        if comparison.verdict == AGREES:
            rest = ", and chance can explain the rest" * (comparison.share < 1)
            return f"Agrees: {name} matches {ours} in {cells}{rest}."
        first, several = comparison.partings[0], len(comparison.cases) > 1
        errors = next((each for each in comparison.partings if each.series == "error"), None)
        pieces = [f"Differs: {name} matches {ours} in {cells}."]
        if first is not errors:
            pieces.append(
                f"The {SERIES[first.series]} leaves its band first, at {_percent(first.share)} of "
                f"the budget, and is too {'high' if first.is_higher else 'low'}"
                + f" on {comparison.cases[first.case].curves.place}" * (first.is_local and several)
                + "."
            )
        if errors is None:
            return " ".join([*pieces, "The errors do not clearly part."])
        where = f", most clearly on {comparison.cases[errors.case].curves.place}"
        if errors.is_local:
            others = [case for case in comparison.cases_apart("error") if case != errors.case]
            places = [comparison.cases[case].curves.place for case in (errors.case, *others)]
            where = f" on {places[0]}" + f". They also part on {', '.join(places[1:])}" * bool(
                others
            )
        pieces.append(
            f"The errors part at {_percent(errors.share)} of the budget, with "
            f"{ours if errors.is_higher else name} ahead" + where * several + "."
        )
        return " ".join(pieces)

    @property
    def name(self) -> str:
        """In quotes, since the files often bear the reference's own name."""
        return f"“{self.program.name}”"

    @property
    def sensitivity(self) -> str:
        runs = sorted({each.runs for each in self.program.curves})
        count = f"{runs[0]}" if len(runs) == 1 else f"{runs[0]} to {runs[-1]}"
        lead = f"With {count} run{'s' * (runs[-1] > 1)} against {self.runs}, the errors"
        if (delay := self.comparison.visible_delay) is None:
            return f"{lead} could have missed even a program that lags by {DELAYS[-1]:.0%}."
        return (
            f"{lead} would have shown a program that lags by {_percent(delay)} of its "
            "evaluations, four times in five. A smaller difference can pass."
        )

    @property
    def remarks(self) -> list[str]:
        """What the verdict does not say."""
        comparison, found = self.comparison, []
        streaks = [
            case.curves.place
            for k, case in enumerate(comparison.cases)
            if comparison.misses(k) >= STREAK
        ]
        if streaks and comparison.verdict == AGREES:
            found.append(f"Most cells miss on {', '.join(streaks)}, so check those functions too.")
        if blind := [
            each.place
            for each in self.program.curves
            if 3 * each.runs * self.runs / (each.runs + self.runs + 1)
            < CELL_Z**2  # the greatest z²
        ]:
            found.append(f"On {', '.join(blind)}, there are too few runs for a cell to disagree.")
        case = comparison.cases[0]
        if lacking := [SERIES[name] for name in case.curves.series if name not in case.ours]:
            found.append(f"{self.reference.label} has no {' or '.join(lacking)} to compare with.")
        return found


def candidates_text(candidates: list[Candidate]) -> str:
    if not candidates:
        return "None of the usual slips can be made in this algorithm."
    if not (fits := [each for each in candidates if each.fits]):
        return f"None of {len(candidates)} usual slips fits alone. There may be several, or others."
    lead = (
        f"Of {len(candidates)} usual slips, {len(fits)} fit{'s' * (len(fits) == 1)}. A fit is a "
        "candidate to look for in the code, not proof."
    )
    lines = (
        f"- {slip.text}: {slip.recipe.spec} matches in {comparison.share:.1%} of cells"
        for slip, comparison in fits
    )
    return "\n".join([lead, *lines])


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"

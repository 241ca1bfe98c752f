"""Which of the differences between two algorithms matters."""

from dataclasses import dataclass
from typing import NamedTuple

from deviz.analysis.changes.differences import Differences
from deviz.analysis.changes.effect_text import CONFIDENCE, both_results, size_text
from deviz.analysis.changes.effects import Effect, can_decide, effect_of, measure_for
from deviz.analysis.changes.replicates import Sample, replicate
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Progress


class AblatedChange(NamedTuple):
    change: str  # as it is typed
    meaning: str
    added: Effect  # of making the change to the first algorithm
    removed: Effect  # of taking it out of the second
    specs: tuple[str | None, ...]  # of those two algorithms, unless they have parts in Python


class Ablation:
    """Making one is quick. The set-up has the first algorithm, and the first seed."""

    def __init__(self, setup: Setup, second: Recipe) -> None:
        setup.problem.new_evaluator()  # refuses a function that is not here
        self.setup, self.first, self.second = setup, setup.recipe, second
        self.differences = differences = Differences(setup, second)
        self._all = every = frozenset(differences.groups)
        # By the groups that each has from the second. With few groups, some coincide.
        self._setups = {every - {group}: differences.removed(group) for group in every}
        self._setups |= {frozenset([group]): differences.added(group) for group in every}
        self._setups |= dict(zip((frozenset(), every), differences.setups, strict=True))
        self.tests = 2 * len(every) + 1 if len(every) > 1 else 1

    @property
    def description(self) -> str:
        problem = self.setup.problem
        return (
            f"From {self.first.label} to {self.second.label} on {problem.name}, D = {problem.dim}, "
            f"with {self.setup.budget:,} evaluations."
        )

    @property
    def remark(self) -> str:
        """Why there is nothing to split, if so."""
        if not self._all:
            return f"{self.first.label} and {self.second.label} do not differ here."
        if self.differences.is_whole:
            own = self.second if self.second.step else self.first
            return (
                f"{own.name} has a step of its own, so it neither lends nor borrows parts, "
                "and the two are compared whole."
            )
        return ""

    def runs(self, seeds: int) -> int:
        return len(self._setups) * seeds if self._all else 0

    def run(self, seeds: int, progress: Progress, workers: int | None = None) -> "Ranking":
        if not self._all:
            return Ranking(self, seeds, [], None)
        sides = [RunSpec.of(setup) for setup in self._setups.values()]
        samples = dict(zip(self._setups, replicate(sides, seeds, progress, workers), strict=True))
        first, second, differences = samples[frozenset()], samples[self._all], self.differences

        def effects(pairs: list[tuple[Sample, Sample]]) -> list[Effect]:
            """The pairs' effects, all by one measure, so that they can share an axis."""
            measure = measure_for(pairs)
            return [effect_of(kept, changed, measure, self.tests) for kept, changed in pairs]

        groups = differences.groups
        added = effects([(first, samples[frozenset([group])]) for group in groups])
        removed = effects([(second, samples[self._all - {group}]) for group in groups])
        rows = []
        for group, *both in zip(groups, added, removed, strict=True):
            recipes = differences.added(group).recipe, differences.removed(group).recipe
            specs = tuple(None if python_parts(each) else each.spec for each in recipes)
            spelt, meaning = differences.spelt(group), differences.meaning(group)
            rows.append(AblatedChange(spelt, meaning, both[0], both[1], specs))
        rows.sort(key=lambda row: -abs(row.added.overall.size))
        return Ranking(self, seeds, rows, effects([(first, second)])[0])


@dataclass(frozen=True, eq=False)
class Ranking:
    question: Ablation
    seeds: int
    rows: list[AblatedChange]  # by their effect on the first algorithm, largest first
    whole: Effect | None  # of all the changes together

    @property
    def sentence(self) -> str:
        question, whole = self.question, self.whole
        if whole is None:
            return question.remark
        first, second, maximise = question.first, question.second, question.setup.problem.maximise
        relation = (
            "not clearly different from" if whole.verdict == "unclear" else f"{whole.verdict} than"
        )
        sizes = [f"{whole.shift.quantity}: {size_text(whole, maximise)}"]
        claim = f"{second.label} is {relation} {first.label}"
        if (reach := whole.reliability).is_mixed:
            runs = f"{reach.changed} of {reach.runs} runs reach the target, against {reach.kept}"
            sizes = [runs, *sizes * bool(whole.shift.compared)]
            if whole.is_split:
                claim = f"Against {first.label}, {second.label} is {both_results(whole)}"
            elif whole.verdict != "unclear" and not whole.shift.is_of_all:
                claim += f": {both_results(whole)}"
        parts = [question.remark, f"{claim} ({'; '.join(sizes)})."]
        clear = [row for row in self.rows if row.added.verdict != "unclear"]
        needed = [row for row in self.rows if row.removed.verdict != "unclear"]
        if not (clear or needed or can_decide(self.seeds, question.tests)):
            parts.append(f"{self.seeds} seeds are too few for any verdict.")
        elif len(self.rows) > 1 and clear:
            parts.append(
                f"Alone, '{clear[0].change}' has the largest clear effect, and makes {first.label} "
                f"{_in_words(clear[0].added)}."
            )
        elif len(self.rows) > 1 and needed:
            row = max(needed, key=lambda row: abs(row.removed.overall.size))
            parts.append(
                f"No change alone has a clear effect on {first.label}, but without '{row.change}', "
                f"{second.label} is {_in_words(row.removed)}."
            )
        elif len(self.rows) > 1:
            parts.append("No single change has a clear effect.")
        return " ".join(filter(None, parts))

    @property
    def scope(self) -> str:
        tests = self.question.tests
        corrected = f", corrected for {tests} comparisons" * (tests > 1)
        return f"Each ran with {self.seeds} seeds. The intervals are {CONFIDENCE}{corrected}."


def _in_words(effect: Effect) -> str:
    return both_results(effect) if effect.is_split else effect.verdict

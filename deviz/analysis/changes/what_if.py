"""A change partway through a run, against the unchanged run, over many random streams."""

from dataclasses import dataclass, replace

import numpy as np

from deviz.algorithms import find_algorithm, parse_settings
from deviz.algorithms.constraint_rules import with_rule_of
from deviz.algorithms.specs import adjusted
from deviz.analysis.changes.effect_text import sentence
from deviz.analysis.changes.effects import Effect, can_decide, effect_of, measure_for
from deviz.analysis.changes.replicates import Sample, curve_points, errors_of, replicate
from deviz.engine.recipe import Recipe
from deviz.numerics import Array
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.moments import parse_moment
from deviz.recording.recipe_facts import rules_to_run, with_rules_run
from deviz.recording.recorder import check_branch
from deviz.recording.recording import Branch, Recording
from deviz.recording.replay import Replayer
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Progress


@dataclass(frozen=True, eq=False)
class WhatIf:
    """The question. Making one is quick, and refuses what a branch could not do."""

    recording: Recording
    change: Branch
    fresh: bool = False  # from new first populations, switching at the same share of the budget
    is_made: bool = False  # the recording is the branch, so "unchanged" is without its last change

    def __post_init__(self) -> None:
        self.recording.setup.problem.new_evaluator()  # refuses a function that is not here
        check_branch(self.recording, self.change)
        if self.fork >= self.recording.setup.budget:
            raise ValueError("The budget is spent by then; choose an earlier moment.")

    @classmethod
    def of_branch(cls, recording: Recording, fresh: bool) -> "WhatIf":
        return cls(recording, recording.branches[-1], fresh, is_made=True)

    @property
    def fork(self) -> int:
        """The evaluations that were made before the change."""
        return self.recording.nfev(self.change.generation)

    @property
    def kept_label(self) -> str:
        later = [(at, recipe) for at, recipe in self._switches if at > self.fork]
        return self._kept_recipe.label + "".join(
            f", then {recipe.label} after {at:,} evaluations" for at, recipe in later
        )

    @property
    def description(self) -> str:
        setup = self.recording.setup
        return (
            f"{self.change.recipe.label} in place of {self.kept_label}, from generation "
            f"{self.change.generation:,} ({self.fork / setup.budget:.0%} of the budget), on "
            f"{setup.where}."
        )

    def evaluations(self, seeds: int) -> int:
        """The most evaluations that the test makes."""
        return 2 * seeds * (self.recording.setup.budget - (0 if self.fresh else self.fork))

    def run(self, seeds: int, progress: Progress, workers: int | None = None) -> "WhatIfResult":
        sides, start = self._sides()
        kept, changed = replicate(sides, seeds, progress, workers, start)
        effect = effect_of(kept, changed, measure_for([(kept, changed)]), paired=self.fresh)
        return WhatIfResult(self, curve_points(self.recording.setup, start), kept, changed, effect)

    @property
    def _switches(self) -> list[tuple[int, Recipe]]:
        return self.recording.switches[: -1 if self.is_made else None]

    @property
    def _kept_recipe(self) -> Recipe:
        earlier = [recipe for at, recipe in self._switches if at <= self.fork]
        return earlier[-1] if earlier else self.recording.setup.recipe

    def _sides(self) -> tuple[list[RunSpec], Checkpoint | None]:
        """The unchanged run and the changed one, and the state that they go on from."""
        setup, fork, new = self.recording.setup, self.fork, self.change.recipe
        if self.fresh:
            changed = [*(each for each in self._switches if each[0] < fork), (fork, new)]
            return [RunSpec.of(setup, self._switches), RunSpec.of(setup, changed)], None
        start = Checkpoint.of(Replayer(self.recording).exact_state_at(self.change.generation))
        later = [each for each in self._switches if each[0] > fork]
        kept = RunSpec.of(replace(setup, recipe=self._kept_recipe), later)
        return [kept, RunSpec.of(replace(setup, recipe=new))], start


@dataclass(frozen=True, eq=False)
class WhatIfResult:
    question: WhatIf
    nfev: Array  # of the samples' curves
    kept: Sample
    changed: Sample
    effect: Effect

    @property
    def seeds(self) -> int:
        return len(self.kept.reached)

    @property
    def sentence(self) -> str:
        if np.all(self.kept.reached <= self.question.fork):
            return "Unclear: the target was reached before the change; choose an earlier moment."
        text = sentence(self.effect, self.kept, self.changed)
        if self.effect.verdict == "unclear" and not can_decide(self.seeds, 1, self.effect.paired):
            text += f" {self.seeds} seeds are too few for any verdict."
        return text

    @property
    def scope(self) -> str:
        """What the verdict holds for."""
        if self.question.fresh:
            return f"Each made {self.seeds} fresh starts, switching at that share of the budget."
        return f"Each went on {self.seeds} times from this run's state, with new random numbers."

    def quartiles(self, sample: Sample) -> Array:
        """The errors' curves, as rows of lower quartile, median and upper quartile."""
        costs = np.quantile(sample.curves, [0.25, 0.5, 0.75], axis=0, method="nearest")
        return errors_of(sample.problem, costs)


def typed_what_if(recording: Recording, at: str, to: str, fresh: bool = False) -> WhatIf:
    """Read the command's --at and --to, which is an algorithm or settings alone.

    What the run set for its start is carried over to the new algorithm.
    """
    moment, end = parse_moment(at), recording.nfev(recording.last)
    nfev = moment.nfev(recording)
    if nfev > end or (moment.unit == "generation" and moment.amount > recording.last):
        raise ValueError(
            f"The run ends at generation {recording.last:,}, after {end:,} evaluations, "
            f"so it has no moment '{at.strip()}'."
        )
    generation = recording.generation_at(nfev)
    old = recording.recipe_for(generation + 1)
    is_bare = "=" in to and "(" not in to
    new = adjusted(old, parse_settings(to.split(","))) if is_bare else find_algorithm(to)
    new = new if is_bare else with_rule_of(old, new)
    if stored := rules_to_run(recording):
        # Opening a file runs no code. But if `to` names the very same code, it has just been run.
        if is_bare or not new.origin or any(new.origin.file.source != f.source for f in stored):
            variable = old.origin.variable if old.origin else "NAME"
            raise ValueError(
                "This run's rule is in Python, which is not run from a saved file. Name its "
                f"unchanged file in --to, as in '{stored[0].file_name}:{variable}(...)'."
            )
        recording = with_rules_run(recording)
    open_ = {name for name, each in new.settings().items() if each.at_start} - {*dict(new.changes)}
    carried = {name: value for name, value in old.changes if name in open_}
    return WhatIf(recording, Branch(generation, new if is_bare else adjusted(new, carried)), fresh)

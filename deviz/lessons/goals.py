"""A task's goal: what a student may change, and whether their algorithm then meets it."""

import re
from dataclasses import dataclass, field

from deviz.algorithms.registry import ALGORITHMS
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.lessons.claims import Claim, ClaimContext
from deviz.lessons.verdicts import Judgement, Measured, judge
from deviz.runs.setup import Setup
from deviz.support.names import brief
from deviz.support.stopping import Progress

PYTHON = "python"  # in may_change, it allows parts from the rule editor


@dataclass(frozen=True, eq=False)
class Goal:
    claims: tuple[Claim, ...]
    context: ClaimContext
    start: Setup  # its function, budget and seed are every attempt's
    algorithms: tuple[str, ...] | None  # ids; None allows any
    may_change: tuple[str, ...] | None  # None allows anything
    solution: Recipe | None
    place: tuple[bytes, int] = (b"", 0)  # the lesson's file and the step, for another process
    rivals: Measured = field(default_factory=dict, init=False)  # the same for every attempt

    @property
    def rules(self) -> str:
        """What may be changed, in a sentence."""
        choice = _listed([ALGORITHMS[each].name for each in self.algorithms or ()], "or")
        if self.may_change is None:
            return f"Use {choice or 'any algorithm'}, with any settings."
        if not self.may_change:
            return f"Use {choice}, and change no setting."
        allowed = [
            "parts in Python" if name == PYTHON else re.sub(r"(.*)_from$", r"the \1 part", name)
            for name in self.may_change
        ]
        return f"Use {choice}, and change only {_listed(allowed, 'and')}."

    @property
    def where(self) -> str:
        problem = self.start.problem
        return f"{problem.name}, D = {problem.dim}, with {self.start.budget:,} evaluations"

    def worded(self, text: str) -> str:
        """With the runs' labels for their numbers, which a student does not see."""
        labels = [f"“{setup.recipe.label}”" for setup in self.context.runs]
        return re.sub(r"(?i)(?<=[a-z_] of )\d\b(?! seeds)", lambda n: labels[int(n[0]) - 1], text)

    def setup_for(self, recipe: Recipe) -> Setup:
        """The goal's run with this recipe. Raise ValueError if that breaks the rules."""
        if self.algorithms and recipe.id not in self.algorithms:
            raise ValueError(f"{ALGORITHMS[recipe.id].name} is not allowed here. {self.rules}")
        if self.may_change is not None:
            for name in (name for name in self._changes(recipe) if name not in self.may_change):
                what = "A part in Python" if name == PYTHON else f"A change to {brief(name)}"
                raise ValueError(f"{what} is not allowed here. {self.rules}")
        return Setup.checked(self.start.problem, recipe, self.start.budget, self.start.seed)

    def _changes(self, recipe: Recipe) -> list[str]:
        base = self.start.recipe if recipe.id == self.start.recipe.id else ALGORITHMS[recipe.id]
        old, new = dict(base.changes), dict(recipe.changes)
        gone = base.values().keys() - recipe.values().keys()  # with a part that was exchanged
        changed = [n for n in old | new if old.get(n, ...) != new.get(n, ...) and n not in gone]
        return [PYTHON] * bool(python_parts(recipe)) + changed


def try_goal(
    goal: Goal, recipe: Recipe, progress: Progress = lambda *_: None, workers: int | None = None
) -> Judgement:
    yours = goal.setup_for(recipe)
    return judge(goal.claims, goal.context, yours, goal.rivals, progress, workers)


def _listed(items: list[str], word: str) -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if items[1:] else "".join(items)

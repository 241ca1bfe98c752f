"""Algorithms whose generation is not the common one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from deviz.engine.part import Part
from deviz.engine.parts.variation.mutation import Formula
from deviz.engine.state import State, Trials
from deviz.numerics import Evaluator


@dataclass(frozen=True)
class Step(Part):
    """Stands in for the loop from sampling to learning. The loop still ranks and resizes."""

    formulas: ClassVar[Sequence[Formula]]
    statements: ClassVar[Mapping[str, str]]  # a line of pseudo-code for each phase
    max_dim: ClassVar[float] = math.inf
    why_no_payoff: ClassVar[str] = "it uses neither F nor CR"

    def begin(self, state: State) -> None:
        """Prepare, once the first population has been evaluated and ranked."""

    def advance(self, state: State, trials: Trials, evaluate: Evaluator) -> None:
        """Evaluate `trials.n` points, and leave in `trials` how that went."""
        raise NotImplementedError


def replace_members(state: State, trials: Trials, first: int = 0, last: int | None = None) -> None:
    """These trials have no parent, no F and no CR, and each takes the row of its number."""
    rows = slice(first, trials.n if last is None else last)
    trials.gather_parents()[rows] = state.x[rows]
    for unused in (trials.parent_f, trials.F, trials.CR, trials.F_drawn, trials.CR_drawn):
        unused[rows] = math.nan
    trials.accepted[rows] = True
    state.x[rows], state.f[rows] = trials.u[rows], trials.f[rows]

"""What a competition fixes: its functions and its protocol."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from deviz.numerics import Array
from deviz.problems.pipeline import Component, new_evaluator
from deviz.problems.problem import EVALS_PER_DIM, ZERO_ERROR, Function, Kind, Problem, cube

TENTHS = tuple(k / 10 for k in range(1, 11))


@dataclass(frozen=True)
class Instance:
    """A function with its data loaded."""

    components: Sequence[Component]
    solution: Array | None
    stand_in: bool = False


@dataclass(frozen=True)
class SuiteFunction:
    """A row of a suite's table."""

    name: str
    kind: Kind
    hint: str
    dims: Sequence[int]
    bias: float
    load: Callable[[int], Instance]
    half_width: float = 100.0


@dataclass(frozen=True)
class Protocol:
    dims: Sequence[int] = (10, 30, 50, 100)
    runs: int = 51
    budgets: dict[int, int] = field(default_factory=dict)  # by dimension; else 10,000 D
    shares: Sequence[float] | None = (0.01, 0.02, 0.03, 0.05, *TENTHS)
    target: float | None = ZERO_ERROR  # a run stops below this error, which counts as 0

    def budget(self, dim: int) -> int:
        return self.budgets.get(dim, EVALS_PER_DIM * dim)

    def checkpoints(self, dim: int, budget: int) -> list[int]:
        """The evaluation counts at which the error is recorded."""
        if self.shares is None:  # since CEC2020 they depend on the dimension
            counts = [math.floor(dim ** (k / 5 - 3) * budget + 1e-6) for k in range(16)]
        else:
            counts = [round(share * budget) for share in self.shares]
        return [max(1, count) for count in counts]


@dataclass(frozen=True)
class Suite:
    id: str
    entries: Sequence[SuiteFunction]
    protocol: Protocol = field(default_factory=Protocol)

    @cached_property
    def functions(self) -> tuple[Function, ...]:
        return tuple(
            Function(
                f"{self.id}:{number}",
                f"F{number} {entry.name}",
                entry.kind,
                entry.hint,
                self.id.upper(),
                entry.dims,
                partial(self._build, number),
            )
            for number, entry in enumerate(self.entries, start=1)
        )

    def _build(self, number: int, dim: int) -> Problem:
        entry, function = self.entries[number - 1], self.functions[number - 1]
        instance = entry.load(dim)
        return Problem(
            function.id,
            f"{function.group} {function.name}" + (" (stand-in data)" if instance.stand_in else ""),
            cube(entry.half_width, dim),
            partial(new_evaluator, instance.components, entry.bias),
            self.protocol.budget(dim),
            float(entry.bias),
            None if instance.solution is None else instance.solution.reshape(1, dim).copy(),
            instance.stand_in,
        )

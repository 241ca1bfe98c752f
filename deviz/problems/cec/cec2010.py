"""CEC2010's large-scale suite: 1000 variables, some of them coupled in groups of 50."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from deviz.numerics import Array
from deviz.problems import kernels
from deviz.problems.cec.basics import ACK, ELL, RAS, ROS, SPH
from deviz.problems.cec.blocks import Simple
from deviz.problems.cec.cec2010_data import DIM, GROUP, Generator
from deviz.problems.cec.suite import Instance, SuiteFunction
from deviz.problems.pipeline import Component, PipelineTerm, Steps

_S12 = replace(SPH, name="Schwefel 1.2", kernel=kernels.schwefel_12)
_HALF_WIDTHS = {RAS: 5.0, ACK: 32.0}


@dataclass(frozen=True)
class _Row:
    basic: Simple
    groups: int  # with none, `basic` takes all the variables

    @property
    def coupled_by_itself(self) -> bool:
        return self.basic in (_S12, ROS)

    @property
    def half_width(self) -> float:
        return _HALF_WIDTHS.get(self.basic, 100.0)

    def load(self, number: int, _dim: int) -> Instance:
        generator = Generator(number)
        # Rosenbrock's optimum is one above the shift, and has to stay in the box.
        shift = generator.shift(-self.half_width, self.half_width - (self.basic is ROS))
        order = generator.permutation() if self.groups else np.arange(DIM)
        matrix = generator.rotation().T if self.groups and not self.coupled_by_itself else None
        if self.basic is ROS:
            shift[order[: GROUP * self.groups or DIM]] += 1
        return Instance([Component(shift, partial(self._terms, order, matrix))], shift)

    def _terms(
        self, order: Array, matrix: Array | None, steps: Steps, d: Array
    ) -> list[PipelineTerm]:
        if not self.groups:
            return [PipelineTerm(self.basic.kernel, d)]
        y = steps.buffer(DIM)
        steps.add(d.take, order, 0, y, "clip")  # any other mode would copy through a buffer
        terms = []
        for start in range(0, GROUP * self.groups, GROUP):
            group = y[start : start + GROUP]
            group = group if matrix is None else steps.multiply(matrix, group)
            terms.append(PipelineTerm(self.basic.kernel, group, 1e6 if self.groups == 1 else 1.0))
        if len(rest := y[GROUP * self.groups :]):
            terms.append(PipelineTerm((SPH if self.coupled_by_itself else self.basic).kernel, rest))
        return terms

    def entry(self, number: int) -> SuiteFunction:
        if self.groups:
            name = f"{self.basic.name}, {self.groups} × {GROUP} coupled"
            hint = f"{GROUP * self.groups} of the {DIM} variables interact, in groups of {GROUP}."
        else:
            name = self.basic.name
            hint = f"{DIM} variables, " + (
                "all coupled." if self.coupled_by_itself else "separable."
            )
        load = partial(self.load, number)
        return SuiteFunction(name, self.basic.kind, hint, (DIM,), 0, load, self.half_width)


_ROWS = (
    *(_Row(basic, 0) for basic in (ELL, RAS, ACK)),
    *(_Row(basic, groups) for groups in (1, 10, 20) for basic in (ELL, RAS, ACK, _S12, ROS)),
    *(_Row(basic, 0) for basic in (_S12, ROS)),
)
ENTRIES = [row.entry(number) for number, row in enumerate(_ROWS, start=1)]

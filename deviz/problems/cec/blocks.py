"""Simple, hybrid and composition functions, as every suite since CEC2014 builds them.

Scaling, rotation and permutation are all linear, so each component needs one matrix product.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from deviz.numerics import Array
from deviz.problems import kernels
from deviz.problems.cec.data import Data
from deviz.problems.cec.suite import Instance, SuiteFunction
from deviz.problems.pipeline import Component, Kernel, PipelineTerm, Steps
from deviz.problems.problem import Kind

Pieces = list[tuple[Kernel, Array]]  # each kernel with the matrix that makes its variables


@dataclass(frozen=True)
class Simple:
    name: str
    kernel: Kernel
    rate: float
    kind: Kind
    hint: str
    rotated: bool = True

    @property
    def title(self) -> str:
        return self.name if self.rotated else f"{self.name}, unrotated"

    def unrotated(self) -> "Simple":
        return replace(self, rotated=False)

    def pieces(self, data: Data, c: int) -> Pieces:
        matrix = data.matrix(c) if self.rotated else np.eye(data.dim)
        if self.kernel is kernels.lunacek:  # Quirk: only its cosine term is rotated.
            flip = np.diag(self.rate * flips(data.shift(c)))
            return [(self.kernel, np.vstack([flip, matrix @ flip]))]
        return [(self.kernel, self.rate * matrix)]


@dataclass(frozen=True)
class Hybrid:
    parts: Sequence[Simple]
    shares: Sequence[float]
    remainder: int = -1  # the piece that takes the variables left over

    def sizes(self, dim: int) -> list[int]:
        sizes = [math.ceil(share * dim) for share in self.shares]
        sizes[self.remainder] += dim - sum(sizes)
        if (dim, len(sizes)) == (5, 4):  # CEC2020 fixes these, since its rule leaves a piece empty
            return [1, 1, 1, 2]
        return sizes

    def pieces(self, data: Data, c: int) -> Pieces:
        shuffled = data.matrix(c)[data.permutation(c)]
        pieces, start = [], 0
        for part, size in zip(self.parts, self.sizes(data.dim), strict=True):
            rows = shuffled[start : start + size]
            if part.kernel is kernels.schaffer_f7:  # Quirk: it reads the first piece's variables.
                rows = shuffled[:size]
            if part.kernel is kernels.lunacek:  # Quirk: its signs ignore the permutation.
                rows = np.tile(flips(data.shift(c)[:size])[:, None] * rows, (2, 1))
            pieces.append((part.kernel, part.rate * rows))
            start += size
        return pieces


@dataclass(frozen=True)
class Composition:
    parts: Sequence[Simple | Hybrid]
    sigmas: Sequence[float]
    heights: Sequence[float]
    offsets: Sequence[float] = range(0, 1000, 100)


Definition = Simple | Hybrid | Composition


def flips(shift: Array) -> Array:
    """Lunacek's factors, which put the second funnel on the side of the origin."""
    return np.where(shift < 0, -2.0, 2.0)


def has_hybrid(definition: Definition) -> bool:
    parts = definition.parts if isinstance(definition, Composition) else [definition]
    return any(isinstance(part, Hybrid) for part in parts)


def entry(
    definition: Definition, dims: Sequence[int], bias: float, data: Callable[[int], Data]
) -> SuiteFunction:
    """`data` gives the function's data for a dimension. No hybrid exists at D = 2."""
    dims = tuple(dim for dim in dims if dim > 2 or not has_hybrid(definition))
    return SuiteFunction(
        *_describe(definition), dims, bias, lambda dim: instance(definition, data(dim))
    )


def instance(definition: Definition, data: Data) -> Instance:
    if not isinstance(definition, Composition):
        solution = data.shift(0)
        if isinstance(definition, Simple) and definition.kernel is kernels.levy_at_one:
            solution = solution + np.linalg.solve(data.matrix(0), np.ones(data.dim))
        return Instance([_component(definition, data, 0)], solution, data.stand_in)
    components = [
        replace(
            _component(part, data, c),
            sigma=definition.sigmas[c],
            height=definition.heights[c],
            # Quirk: CEC2021 drops the offsets with the shift, not with the bias.
            offset=definition.offsets[c] if data.shifted else 0.0,
        )
        for c, part in enumerate(definition.parts)
    ]
    return Instance(components, data.shift(definition.offsets.index(0)), data.stand_in)


def describe_composition(parts: Sequence[str]) -> tuple[str, Kind, str]:
    blended = ", ".join(parts)
    hint = f"{len(parts)} landscapes blended ({blended}), each with a basin that can trap a run."
    return "Composition", "composition", hint


def _describe(definition: Definition) -> tuple[str, Kind, str]:
    if isinstance(definition, Simple):
        return definition.title, definition.kind, definition.hint
    if isinstance(definition, Composition):
        return describe_composition(
            [getattr(part, "name", "a hybrid") for part in definition.parts]
        )
    mixed = ", ".join(part.name for part in definition.parts)
    return "Hybrid", "hybrid", f"Groups of variables feed different functions ({mixed})."


def _component(part: Simple | Hybrid, data: Data, c: int) -> Component:
    pieces = part.pieces(data, c)
    matrix = np.vstack([rows for _, rows in pieces])
    return Component(data.shift(c), partial(_terms, pieces, matrix))


def _terms(pieces: Pieces, matrix: Array, steps: Steps, shifted: Array) -> list[PipelineTerm]:
    z = steps.multiply(matrix, shifted)
    terms, start = [], 0
    for kernel, rows in pieces:
        terms.append(PipelineTerm(kernel, z[start : start + len(rows)]))
        start += len(rows)
    return terms

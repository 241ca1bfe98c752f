"""The 24 noiseless BBOB functions (Hansen et al. 2009), as IOHexperimenter computes them."""

import threading
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from deviz.numerics import Array, Evaluator
from deviz.problems.cec.suite import Protocol
from deviz.problems.problem import Function, Kind, Problem, cube

GROUP = "BBOB"
MAX_INSTANCE = 1000
_DIMS = range(2, 101)  # making a rotation takes D³ steps
HALF_WIDTH = 5.0
# Above this dimension, F19 scales its variables, and ioh gives a wrong place for its optimum.
_GRIEWANK_ROSENBROCK, _UNSCALED_DIM = 19, 64
_COORDINATES_PER_CALL = 1000  # ioh holds the GIL, and the window must not wait long for it


class BbobRow(NamedTuple):
    name: str
    ioh_name: str
    kind: Kind
    hint: str


_U: Kind = "unimodal"
_M: Kind = "multimodal"
ROWS = (
    BbobRow("Sphere", "Sphere", _U, "A round bowl, which shows the best rate of convergence."),
    BbobRow("Separable ellipsoid", "Ellipsoid", _U, "Condition 1e6, along the axes."),
    BbobRow("Separable Rastrigin", "Rastrigin", _M, "A grid of minima, along the axes."),
    BbobRow(
        "Bueche-Rastrigin", "BuecheRastrigin", _M, "A lopsided grid of minima, along the axes."
    ),
    BbobRow("Linear slope", "LinearSlope", _U, "The optimum is in a corner of the box."),
    BbobRow("Attractive sector", "AttractiveSector", _U, "Only one cone at the optimum is low."),
    BbobRow("Step ellipsoid", "StepEllipsoid", _U, "Plateaus, on which small steps gain nothing."),
    BbobRow("Rosenbrock", "Rosenbrock", _M, "A long, bent valley."),
    BbobRow("Rotated Rosenbrock", "RosenbrockRotated", _M, "A long, bent valley, rotated."),
    BbobRow("Ellipsoid", "EllipsoidRotated", _U, "Condition 1e6, rotated."),
    BbobRow("Discus", "Discus", _U, "One direction is a thousand times as sensitive as the rest."),
    BbobRow("Bent cigar", "BentCigar", _U, "A narrow valley that is not quite straight."),
    BbobRow("Sharp ridge", "SharpRidge", _U, "A valley with a crease for its floor."),
    BbobRow("Different powers", "DifferentPowers", _U, "It narrows ever more near the optimum."),
    BbobRow("Rastrigin", "RastriginRotated", _M, "A rotated grid of minima in one funnel."),
    BbobRow("Weierstrass", "Weierstrass", _M, "Rugged and repetitive, with several global optima."),
    BbobRow("Schaffer F7", "Schaffers10", _M, "Ripples whose height and spacing vary."),
    BbobRow("Ill-conditioned Schaffer F7", "Schaffers1000", _M, "The same ripples, stretched."),
    BbobRow("Griewank-Rosenbrock", "GriewankRosenbrock", _M, "A bent valley full of minima."),
    BbobRow("Schwefel", "Schwefel", _M, "The best minima lie far apart, near the corners."),
    BbobRow(
        "Gallagher's 101 peaks", "Gallagher101", _M, "Basins at random, with no overall trend."
    ),
    BbobRow("Gallagher's 21 peaks", "Gallagher21", _M, "Fewer basins, and the best one is narrow."),
    BbobRow("Katsuura", "Katsuura", _M, "Rugged everywhere, with very many global optima."),
    BbobRow(
        "Lunacek bi-Rastrigin", "LunacekBiRastrigin", _M, "Two funnels; the wider one misleads."
    ),
)


def function_id(number: int, instance: int) -> str:
    return f"bbob:{number}" + f"@{instance}" * (instance != 1)


def function(number: int, instance: int = 1) -> Function:
    """An instance has a shift, a rotation and an optimal value of its own."""
    if not 1 <= instance <= MAX_INSTANCE:
        raise ValueError(f"bbob has the instances 1 to {MAX_INSTANCE:,}, not {instance}.")
    return _function(number, instance)


@lru_cache(maxsize=len(ROWS) * MAX_INSTANCE)  # so that one id is always one object
def _function(number: int, instance: int) -> Function:
    row = ROWS[number - 1]
    name = f"F{number} " + f"(instance {instance}) " * (instance != 1) + row.name
    build = partial(_build, number, instance)
    return Function(function_id(number, instance), name, row.kind, row.hint, GROUP, _DIMS, build)


def _build(number: int, instance: int, dim: int) -> Problem:
    entry = _function(number, instance)
    native = _native(number, instance, dim, threading.get_ident())
    optimum = native.optimum
    is_misplaced = number == _GRIEWANK_ROSENBROCK and dim > _UNSCALED_DIM
    solution = _where_ones(native, dim) if is_misplaced else np.array(optimum.x, float)
    return Problem(
        entry.id,
        f"{entry.group} {entry.name}",
        cube(HALF_WIDTH, dim),
        partial(_new_evaluator, number, instance, dim),
        BBOB.protocol.budget(dim),
        float(optimum.y),
        solution.reshape(1, dim),
    )


def _where_ones(native: Any, dim: int) -> Array:
    """The point that the function's affine map of the variables takes to (1, ..., 1)."""

    def mapped(x: Array) -> Array:
        native(x)
        return np.array(native.state.current_internal.x)

    offset = mapped(np.zeros(dim))
    matrix = np.column_stack([mapped(axis) - offset for axis in np.eye(dim)])
    return np.linalg.solve(matrix, 1 - offset)


def _new_evaluator(number: int, instance: int, dim: int) -> Evaluator:
    rows = _COORDINATES_PER_CALL // dim

    def evaluate(points: Array, n: int, out: Array) -> None:
        native = _native(number, instance, dim, threading.get_ident())
        for start in range(0, n, rows):
            end = min(start + rows, n)
            out[start:end] = native(points[start:end])

    return evaluate


@lru_cache(maxsize=32)
def _native(number: int, instance: int, dim: int, _thread: int) -> Any:
    """One for each thread, since it keeps its latest point while it evaluates."""
    import ioh  # here, so that no start-up pays for it

    return ioh.get_problem(number, instance, dim, ioh.ProblemClass.BBOB)


class Bbob:
    """The suite, as instance 1 of each function. BBOB sets no budget, so that is CEC's."""

    id = "bbob"
    protocol = Protocol((2, 3, 5, 10, 20, 40), runs=15)
    functions = tuple(function(number) for number in range(1, len(ROWS) + 1))


BBOB = Bbob()

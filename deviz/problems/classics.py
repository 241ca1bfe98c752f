"""The textbook functions, unrotated, in their usual boxes."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import kernel
from deviz.problems import kernels
from deviz.problems.pipeline import Component, Kernel, PipelineTerm, new_evaluator
from deviz.problems.problem import EVALS_PER_DIM, MAX_DIM, Function, Kind, Problem


@kernel
def _styblinski_tang(v: Array, out: Array) -> None:
    for i in range(len(v)):
        for k in range(v.shape[1]):
            x = v[i, k]
            out[0, k] += 0.5 * x * (x * (x * x - 16.0) + 5.0)


@kernel
def _beale(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        x, y = v[0, k], v[1, k]
        out[0, k] = (
            (1.5 - x + x * y) ** 2 + (2.25 - x + x * y**2) ** 2 + (2.625 - x + x * y**3) ** 2
        )


@kernel
def _himmelblau(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        x, y = v[0, k], v[1, k]
        out[0, k] = (x * x + y - 11.0) ** 2 + (x + y * y - 7.0) ** 2


@kernel
def _eggholder(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        x, y = v[0, k], v[1, k] + 47.0
        out[0, k] = -y * el.sin(math.sqrt(abs(0.5 * x + y))) - x * el.sin(math.sqrt(abs(x - y)))


@kernel
def _six_hump_camel(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        x, y = v[0, k], v[1, k]
        out[0, k] = (4.0 - 2.1 * x**2 + x**4 / 3.0) * x**2 + x * y + 4.0 * (y**2 - 1.0) * y**2


@kernel
def _easom(v: Array, out: Array) -> None:
    for k in range(v.shape[1]):
        x, y = v[0, k], v[1, k]
        out[0, k] = -el.cos(x) * el.cos(y) * el.exp(-((x - math.pi) ** 2) - (y - math.pi) ** 2)


def _classic(
    name: str,
    kind: Kind,
    hint: str,
    formula: Kernel,
    box: Sequence[tuple[float, float]],
    *,
    dims: Sequence[int] = range(1, MAX_DIM + 1),
    shift: float = 0.0,
    solutions: Sequence[Sequence[float]] = (),
    optimum: float = 0.0,
    optimum_per_variable: float = 0.0,
) -> Function:
    """A single pair in `box`, or a single coordinate in a solution, stands for every variable."""
    id_ = name.lower().replace(" ", "-")

    def build(dim: int) -> Problem:
        component = Component(np.full(dim, shift), lambda _, d: [PipelineTerm(formula, d)])
        return Problem(
            id_,
            name,
            np.full((dim, 2), box, dtype=float),
            partial(new_evaluator, [component], 0.0),
            EVALS_PER_DIM * dim,
            optimum + optimum_per_variable * dim,
            np.array([np.full(dim, point, dtype=float) for point in solutions or [[shift]]]),
        )

    return Function(id_, name, kind, hint, "Classics", dims, build)


# fmt: off
CLASSICS = (
    _classic("Sphere", "unimodal", "A round bowl: nothing is hard, so it shows pure speed.",
             kernels.sphere, [(-100, 100)]),
    _classic("Elliptic", "unimodal", "A bowl that is a thousand times longer than it is wide.",
             kernels.elliptic, [(-100, 100)]),
    _classic("Schwefel 1.2", "unimodal", "A tilted bowl: the variables must move together.",
             kernels.schwefel_12, [(-100, 100)]),
    _classic("Zakharov", "unimodal", "A flat plate between steep, slanted walls.",
             kernels.zakharov, [(-5, 10)]),
    _classic("Beale", "unimodal", "Long, nearly level valleys between very steep corners.",
             _beale, [(-4.5, 4.5)], dims=(2,), solutions=[(3, 0.5)]),
    _classic("Easom", "unimodal", "One small hole in a plain that gives no hint of it.",
             _easom, [(-100, 100)], dims=(2,), solutions=[[math.pi]], optimum=-1),
    _classic("Rosenbrock", "multimodal",
             "A narrow, curved valley; from D = 4 it has a second minimum.",
             kernels.rosenbrock, [(-30, 30)], dims=range(2, MAX_DIM + 1), shift=1),
    _classic("Rastrigin", "multimodal", "A bowl covered with a regular grid of local minima.",
             kernels.rastrigin, [(-5.12, 5.12)]),
    _classic("Ackley", "multimodal", "A deep funnel in a nearly level, dimpled plain.",
             kernels.ackley, [(-32.768, 32.768)]),
    _classic("Griewank", "multimodal", "A bowl from afar, but fine ripples couple the variables.",
             kernels.griewank, [(-600, 600)]),
    _classic("Schwefel", "multimodal", "The best minimum is near a corner, far from the next best.",
             kernels.schwefel, [(-500, 500)], shift=kernels.SCHWEFEL_BEST),
    _classic("Levy", "multimodal", "Ridges that grow taller with distance from the optimum.",
             kernels.levy, [(-10, 10)], shift=1),
    _classic("Styblinski-Tang", "multimodal", "Two basins per variable, so 2^D minima in all.",
             _styblinski_tang, [(-5, 5)], solutions=[[-2.903534027771177]],
             optimum_per_variable=-39.16616570377141),
    _classic("Himmelblau", "multimodal", "Four equally good minima: which one wins?",
             _himmelblau, [(-5, 5)], dims=(2,),
             solutions=[(3, 2), (-2.805118087, 3.131312518), (-3.779310253, -3.283185991),
                        (3.584428340, -1.848126527)]),
    _classic("Six-hump camel", "multimodal", "Six minima, of which two tie for best.",
             _six_hump_camel, [(-3, 3), (-2, 2)], dims=(2,), optimum=-1.0316284534898774,
             solutions=[(0.0898420131, -0.7126564030), (-0.0898420131, 0.7126564030)]),
    _classic("Eggholder", "multimodal", "Deep, irregular pits, with the best on the box's edge.",
             _eggholder, [(-512, 512)], dims=(2,), solutions=[(512, 404.2318051)],
             optimum=-959.6406627208507),
)
# fmt: on

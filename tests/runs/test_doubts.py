"""Calls that run, but cannot give what was meant, get a warning. Sound ones get none."""

import warnings

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import deviz

RNG = np.random.default_rng(0)


def warned(bounds, **given):
    with warnings.catch_warnings(record=True, action="always") as caught:
        deviz.minimize(lambda x: x @ x, bounds, seed=1, max_evals=400, **given)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("width", "constraint", "fault"),
    [
        (1e-5, LinearConstraint([1, 1], 4e-6, 4e-6), "lets every point"),
        (1e-3, NonlinearConstraint(np.prod, 2e-7, 2e-7), "lets every point"),
        (1e-3, LinearConstraint([[1, -1], [1e6, 0]], [0, 0], [0, 900]), "vary by about"),
        (1.0, LinearConstraint([1, 1], 4e-6, 4e-6), "beside the 4e-06 that it asks for"),
        (1.0, Bounds([0, 3e-5], [1, 3e-5]), "beside the 3e-05"),
    ],
)
def test_an_equation_on_a_scale_below_its_tolerance(width, constraint, fault):
    (message,) = warned([(0, width)] * 2, constraints=constraint, record=True)
    assert "equality_tolerance (0.0001)" in message and fault in message


@pytest.mark.parametrize(
    ("width", "given"),
    [
        (1.0, {"constraints": LinearConstraint([1, -1], 0, 0)}),
        (1.0, {"constraints": LinearConstraint([1, 1], 1, 1), "equality_tolerance": 0.1}),
        (1e-5, {"constraints": LinearConstraint([1, 1], 4e-6, 4e-6), "equality_tolerance": 1e-10}),
        (1e-5, {"constraints": LinearConstraint([1, 1], 4e-6, 5e-6)}),
        (1.0, {"constraints": NonlinearConstraint(lambda x: max(x[0] - 2, 0), 0, 0)}),
    ],
)
def test_sound_constraints_get_no_warning(width, given):
    assert not warned([(0, width)] * 2, **given)


def with_column(points, value):
    points[:, 2] = value
    return points


@pytest.mark.parametrize(
    ("x0", "fault"),
    [
        (0.3 + 1e-3 * RNG.random((30, 6)), "lie within"),
        (np.zeros((8, 6)), "lie within 0%"),
        (with_column(RNG.uniform(-1, 1, (20, 6)), 0.5), "the same x[2]"),
        (RNG.uniform(-1, 1, (4, 6)), "only 3 of 6 directions"),
        (np.linspace(-1, 1, 20)[:, None] * np.ones(6), "only 1 of 6 directions"),
    ],
)
def test_a_first_population_that_cannot_search(x0, fault):
    (message,) = warned([(-1, 1)] * 6, x0=x0)
    assert fault in message and "cannot search" in message
    assert not warned([(-1, 1)] * 6, x0=x0, options={"pop_size": 60})
    assert not warned([(-1, 1)] * 6, x0=x0[0])


def test_sound_first_populations_get_no_warning():
    assert not warned([(-1, 1)] * 40, x0=RNG.uniform(-1, 1, (20, 40)))
    fixed = with_column(RNG.uniform(-1, 1, (5, 3)), 0.5)
    assert not warned([(-1, 1), (-1, 1), (0.5, 0.5)], x0=fixed)

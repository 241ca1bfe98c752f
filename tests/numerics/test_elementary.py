import math

import numpy as np
import pytest
from numba import njit

from deviz.numerics import elementary as el


def compiled(function):
    return np.vectorize(njit(lambda x: function(x)))


RNG = np.random.default_rng(1)
ANGLES = np.r_[RNG.uniform(-4, 4, 2000), RNG.uniform(-1e3, 1e3, 2000), np.arange(-4, 4, 0.25)]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (el.sin, np.sin),
        (el.cos, np.cos),
        (el.sin_squared, lambda x: np.sin(x) ** 2),
        (el.sin_pi, lambda x: np.sin(np.pi * x)),
        (el.cos_2pi, lambda x: np.cos(2 * np.pi * x)),
    ],
)
def test_waves_are_as_good_as_their_rounded_argument(ours, theirs):
    assert np.all(np.abs(compiled(ours)(ANGLES) - theirs(ANGLES)) < 2e-15 * (1 + np.abs(ANGLES)))


def test_exp_and_log_over_the_whole_range():
    x = RNG.uniform(-700, 709, 4000)
    np.testing.assert_allclose(compiled(el.exp)(x), np.exp(x), rtol=1e-15)
    positive = np.r_[np.exp(x), RNG.uniform(0.5, 2, 2000)]
    np.testing.assert_allclose(compiled(el.log)(positive), np.log(positive), rtol=1e-15)


def test_edges():
    exp, power = njit(lambda x: el.exp(x)), njit(lambda x, y: el.power(x, y))
    assert (exp(0.0), exp(-math.inf), exp(800.0), exp(-745.0)) == (1, 0, math.inf, 5e-324)
    assert math.isnan(exp(math.nan))
    assert (power(0.0, 0.2), power(1.0, 7.0)) == (0, 1)

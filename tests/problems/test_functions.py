"""The kernels and the classics against textbook formulas, and what holds for every function."""

import minionpy
import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from scipy import optimize

import deviz
from deviz.problems import kernels
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.cec.suites import SUITES
from deviz.problems.classics import CLASSICS


def counting(x):
    return np.arange(1, len(x) + 1)


def levy(x):
    w = 1 + (x - 1) / 4
    middle = ((w[:-1] - 1) ** 2 * (1 + 10 * sin(pi * w[:-1] + 1) ** 2)).sum()
    return sin(pi * w[0]) ** 2 + middle + (w[-1] - 1) ** 2 * (1 + sin(2 * pi * w[-1]) ** 2)


TEXTBOOK = {
    "sphere": lambda x: x @ x,
    "elliptic": lambda x: np.logspace(0, 6, len(x)) @ x**2,
    "schwefel-1.2": lambda x: (x.cumsum() ** 2).sum(),
    "zakharov": lambda x: x @ x + (q := counting(x) @ x / 2) ** 2 + q**4,
    "beale": lambda x: sum(
        (c - x[0] + x[0] * x[1] ** k) ** 2 for k, c in enumerate((1.5, 2.25, 2.625), 1)
    ),
    "easom": lambda x: -cos(x).prod() * exp(-((x - pi) ** 2).sum()),
    "rosenbrock": optimize.rosen,
    "rastrigin": lambda x: (x**2 - 10 * cos(2 * pi * x) + 10).sum(),
    "ackley": lambda x: (
        20 + np.e - 20 * exp(-0.2 * sqrt((x**2).mean())) - exp(cos(2 * pi * x).mean())
    ),
    "griewank": lambda x: 1 + x @ x / 4000 - cos(x / sqrt(counting(x))).prod(),
    "schwefel": lambda x: 418.9828872724338 * len(x) - x @ sin(sqrt(abs(x))),
    "levy": levy,
    "styblinski-tang": lambda x: (x**4 - 16 * x**2 + 5 * x).sum() / 2,
    "himmelblau": lambda x: (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2,
    "six-hump-camel": lambda x: (
        4 * x[0] ** 2 - 2.1 * x[0] ** 4 + x[0] ** 6 / 3 + x.prod() - 4 * x[1] ** 2 + 4 * x[1] ** 4
    ),
    "eggholder": lambda x: (
        -(x[1] + 47) * sin(sqrt(abs(x[0] / 2 + x[1] + 47)))
        - x[0] * sin(sqrt(abs(x[0] - x[1] - 47)))
    ),
}


@pytest.mark.parametrize("function", CLASSICS, ids=lambda f: f.id)
def test_a_classic_is_its_textbook_formula(function):
    rng = np.random.default_rng(2)
    for dim in {1, 2, 7, 1000} & set(function.dims):
        p = function.build(dim)
        points = np.r_[rng.uniform(*p.bounds.T, (20, dim)), 0.9 * p.solutions + 0.1]
        expected = [TEXTBOOK[function.id](x) for x in points]
        np.testing.assert_allclose(p(points), expected, rtol=1e-11, atol=1e-11)


@pytest.mark.parametrize("function", CLASSICS, ids=lambda f: f.id)
def test_scipy_finds_nothing_below_a_classic_s_optimum(function):
    p = function.build(2)
    for solution in p.solutions:
        polished = optimize.minimize(TEXTBOOK[function.id], solution, bounds=p.bounds, tol=1e-15)
        assert polished.fun == pytest.approx(p.optimum, abs=1e-10)
    grid = np.stack(np.meshgrid(*np.linspace(*p.bounds.T, 300).T), -1).reshape(-1, 2)
    assert p(grid).min() >= p.optimum


def weierstrass(v):
    k = np.arange(21)[:, None]
    return (0.5**k * (cos(2 * pi * 3.0**k * (v + 0.5)) - cos(pi * 3.0**k))).sum()


def katsuura(v):
    scale, n = 2.0 ** np.arange(1, 33)[:, None], len(v)
    t = (abs(scale * v - np.floor(scale * v + 0.5)) / scale).sum(axis=0)
    return 10 / n**2 * (((1 + counting(v) * t) ** (10 / n**1.2)).prod() - 1)


@pytest.mark.parametrize(
    ("kernel", "formula"),
    [
        (kernels.bent_cigar, lambda v: v[0] ** 2 + 1e6 * v[1:] @ v[1:]),
        (kernels.discus, lambda v: 1e6 * v[0] ** 2 + v[1:] @ v[1:]),
        (kernels.sum_of_powers, lambda v: (abs(v) ** counting(v)).sum()),
        (kernels.weierstrass, weierstrass),
        (kernels.katsuura, katsuura),
    ],
)
@pytest.mark.parametrize("n", [1, 2, 100])
def test_kernels_that_a_suite_s_other_terms_can_hide(kernel, formula, n):
    v, out = np.random.default_rng(3).uniform(-2, 2, (n, 8)), np.zeros((3, 8))
    kernel(v, out)
    np.testing.assert_allclose(out[0], [formula(column) for column in v.T], rtol=1e-10)


def test_every_function_has_its_optimum_at_its_solution_inside_its_box():
    for function in FUNCTIONS.values():
        p = function.build(function.default_dim)
        for solution in () if p.solutions is None else p.solutions:
            assert p.contains(solution), p.id
            assert p(solution) == pytest.approx(p.optimum, abs=1e-8), p.id


@pytest.mark.parametrize("suite", ["cec2013", "cec2017"])
def test_a_point_s_value_does_not_depend_on_its_batch(suite):
    points = np.random.default_rng(4).uniform(-100, 100, (205, 30))
    for function in SUITES[suite].functions:
        p = function.build(30)
        assert p(points)[::17].tolist() == [p(x) for x in points[::17]], p.id


def test_cec2017_agrees_with_a_peer_around_every_basin_and_outside_the_box():
    rng = np.random.default_rng(5)
    for number, entry in enumerate(SUITES["cec2017"].entries, start=1):
        shifts = np.array([component.shift for component in entry.load(10).components])
        points = np.r_[shifts + rng.normal(0, 0.1, shifts.shape), rng.uniform(-300, 300, (20, 10))]
        theirs = minionpy.CEC2017Functions(number, 10)(points.tolist())
        np.testing.assert_allclose(
            deviz.problem(f"cec2017:{number}", 10)(points), theirs, rtol=1e-10
        )


def test_cec2013_ackley_has_no_false_minimum_where_its_variables_are_huge():
    values = deviz.problem("cec2013:8", 30)(np.random.default_rng(6).uniform(-100, 100, (2000, 30)))
    assert np.median(values + 700) == pytest.approx(20 + np.e - 1, abs=0.05)


def test_checkpoints_are_the_reports_own():
    assert SUITES["cec2022"].protocol.checkpoints(10, 200_000) == [
        200, 316, 502, 796, 1261, 2000, 3169, 5023, 7962, 12619, 20000, 31697, 50237, 79621,
        126191, 200000,
    ]  # fmt: skip
    assert SUITES["cec2022"].protocol.checkpoints(20, 10**6)[::5] == [125, 2500, 50000, 10**6]
    assert SUITES["cec2017"].protocol.checkpoints(10, 10**5)[:6] == [
        1000, 2000, 3000, 5000, 10000, 20000,
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("typed", "id_"),
    [
        ("CEC2017:F05", "cec2017:5"),
        ("cec_2021_111:3", "cec2021:3"),
        ("cec2021-101:3", "cec2021-101:3"),
        ("Styblinski_Tang", "styblinski-tang"),
    ],
)
def test_names_are_forgiving(typed, id_):
    assert deviz.problem(typed).id == id_


@pytest.mark.parametrize(
    ("name", "dim", "cause"),
    [
        ("rastrign", 2, "did you mean 'rastrigin'"),
        ("cec2017", 10, "is a suite"),
        ("cec2017:31", 10, "1 to 30"),
        ("cec2017:11", 2, "only at D = 10, 30, 50, 100"),
        ("cec2015:15", 2, "no stand-in"),
        ("sphere", 1001, "1 to 1,000"),
        ("sphere", 2.5, "whole number"),
        (None, 2, "by name"),
    ],
)
def test_refusals(name, dim, cause):
    with pytest.raises(ValueError, match=cause):
        deviz.problem(name, dim)


@pytest.mark.parametrize("x", [[1, 2], [[[1, 2, 3]]], "abc", [1j, 0, 0], 4])
def test_a_point_of_the_wrong_form_is_refused(x):
    with pytest.raises(ValueError, match=r"shape|real numbers"):
        deviz.problem("sphere", 3)(x)

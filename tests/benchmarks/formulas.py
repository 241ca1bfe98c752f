"""Typed formulas beside the built-in functions: python -m tests.benchmarks.formulas"""

import timeit
from functools import partial

import numpy as np

import deviz
from deviz.problems.formula.building import from_formula
from tests.benchmarks.measuring import finish, report

TEXTS = {
    "sphere": "sum(x^2)",
    "elliptic": "sum(10^(6(i-1)/(D-1)) x^2)",
    "zakharov": "sum(x^2) + sum(0.5 i x)^2 + sum(0.5 i x)^4",
    "rosenbrock": "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)",
    "rastrigin": "10D + sum(x^2 - 10cos(2 pi x))",
    "ackley": "20 + e - 20exp(-0.2sqrt(sum(x^2)/D)) - exp(sum(cos(2 pi x))/D)",
    "griewank": "1 + sum(x^2)/4000 - prod(cos(x/sqrt(i)))",
    "schwefel": "418.9828872724338 D - sum(x sin(sqrt(|x|)))",
    "styblinski-tang": "sum(x^4 - 16x^2 + 5x)/2",
    "himmelblau": "(x^2 + y - 11)^2 + (x + y^2 - 7)^2",
}
SHAPES = ((25, 2), (20, 10), (182, 10), (466, 30), (1151, 100))  # points, and D


def ratio(name, n, dim):
    built_in = deviz.problem(name, dim)
    typed = from_formula(TEXTS[name], built_in.bounds)
    points = np.random.default_rng(1).uniform(*built_in.bounds.T, (n, dim))
    np.testing.assert_allclose(typed(points), built_in(points))
    calls = [partial(p.new_evaluator(), points, n, np.empty(n)) for p in (typed, built_in)]
    times = [[timeit.timeit(call, number=20) for call in calls] for _ in range(40)]
    return np.divide(*np.min(times, axis=0))


if __name__ == "__main__":
    for name in TEXTS:
        worst = max((ratio(name, n, d), d) for n, d in SHAPES if name != "himmelblau" or d == 2)
        report(f"{name}: typed over built-in, worst at D = {worst[1]}", worst[0], "x", at_most=3)
    finish()

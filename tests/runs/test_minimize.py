import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import deviz

BOX = [(-5, 5)] * 3


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def test_the_result_of_a_built_in_problem():
    p = deviz.problem("cec2017:5", dim=10)
    r = deviz.minimize(p, algorithm="jso", seed=1)
    assert (r.nfev, r.seed, r.fun, r.error) == (100_000, 1, p(r.x), r.fun - 500)
    assert p.bounds.tolist() == [[-100, 100]] * 10


def test_single_and_vectorised_calls_give_one_run():
    one, many = (
        deviz.minimize(bowl, BOX, seed=1, max_evals=3000, vectorized=v) for v in (False, True)
    )
    assert one.x.tolist() == many.x.tolist()
    assert one.error is None


def test_a_random_seed_is_reported():
    r = deviz.minimize(bowl, BOX, max_evals=300)
    assert deviz.minimize(bowl, BOX, max_evals=300, seed=r.seed).fun == r.fun


def test_a_function_that_changes_its_argument_does_no_harm():
    def vandal(x):
        value, x[:] = bowl(x), 99
        return Fraction(value)

    assert deviz.minimize(vandal, BOX, seed=1, max_evals=500).fun == (
        deviz.minimize(bowl, BOX, seed=1, max_evals=500).fun
    )


def test_a_callback_sees_each_generation_and_can_stop():
    seen = []
    r = deviz.minimize(
        bowl,
        BOX,
        "de",
        options={"pop_size": 10},
        callback=lambda r: seen.append(r.nfev) or r.nit == 3,
    )
    assert (seen, r.nfev) == ([20, 30, 40], 40)
    assert deviz.minimize(bowl, BOX, callback=lambda _: next(iter(()))).nit == 1


def test_other_bounds_make_a_problem_s_optimum_unknown():
    r = deviz.minimize(deviz.problem("sphere", 2), [(1, 2)] * 2, seed=1)
    assert (r.error, r.fun) == (None, pytest.approx(2))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": None}, "needs bounds"),
        ({"bounds": [(0, 1), (2, 1)]}, "variable 2.*reversed"),
        ({"bounds": [(0, np.inf)]}, "finite"),
        ({"bounds": [(np.nan, 1)]}, "finite"),
        ({"bounds": [(-1e308, 1e308)]}, "within"),
        ({"bounds": []}, "pairs"),
        ({"bounds": (0, 1)}, "pairs"),
        ({"bounds": [(0, 1), (0,)]}, "pairs"),
        ({"bounds": [(0, 1)] * 1001}, "limit is 1,000"),
        ({"algorithm": "jsoo"}, "did you mean 'jso'"),
        ({"algorithm": "jso(p=1"}, "write it like"),
        ({"algorithm": "jso(p)"}, "name=value"),
        ({"algorithm": "de(mutation_from=jso)"}, "lacks a p-best pool"),
        ({"algorithm": "de(strategy=rand/2, pop_size=5)"}, "at least 6"),
        ({"options": {"popsiz": 9}}, "did you mean 'pop_size'"),
        ({"options": {"pop_size": 3}}, "pop_size must be"),
        ({"options": {"pop_size": 10**9}}, "100,000"),
        ({"options": {"pop_size": 10**5}, "bounds": [(0, 1)] * 1000}, "coordinates"),
        ({"options": {"p": "nan"}}, "p must be"),
        ({"options": {"weights": "far"}}, "value of weights"),
        ({"options": [1]}, "dict"),
        ({"options": {"pop_size": 50}, "max_evals": 49}, "too small"),
        ({"max_evals": 3}, "too small"),
        ({"max_evals": 10**11}, "budget"),
        ({"seed": -1}, "seed"),
        ({"seed": True}, "seed"),
        ({"callback": 3}, "callback"),
        ({"fun": "sphere"}, "deviz.problem"),
        ({"fun": lambda x: None}, "returned None"),
        ({"fun": lambda x: x}, "one real number"),
        ({"fun": lambda x: "1"}, "one real number"),
        ({"fun": lambda x: 1.0, "vectorized": True}, "real numbers for"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        deviz.minimize(**{"fun": bowl, "bounds": BOX} | arguments)


def test_importing_loads_neither_qt_nor_statistics_nor_the_data_package():
    script = (
        "import deviz, sys; deviz.problem('cec2017:1');"
        "print({'PySide6', 'scipy.stats', 'opfunu'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"

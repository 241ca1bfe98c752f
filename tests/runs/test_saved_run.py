"""A recorded run as an object: in other processes, and in a notebook."""

import copy
import pickle

import numpy as np
import pytest
from matplotlib import pyplot

import deviz

BOX = [(-2, 2)] * 2
SHORT = {"max_evals": 400, "seed": 1, "record": True}


def bowl(x):
    return x @ x


@pytest.mark.parametrize(
    "given",
    [
        {"fun": bowl, "bounds": BOX},
        {"fun": lambda x: x[0], "bounds": BOX, "constraints": bowl, "integrality": [True, False]},
        {"fun": deviz.problem("cec2017:5", 2)},
        {"fun": deviz.problem("bbob:3", 2), "bounds": BOX, "algorithm": "cma-es"},
        {"fun": deviz.problem("spring"), "constraint_rule": "epsilon"},
    ],
)
def test_a_recorded_run_pickles_and_replays(given):
    run = deviz.minimize(**given, **SHORT)
    back = pickle.loads(pickle.dumps(run))
    assert repr(back) == repr(run) and np.array_equal(back.series["best"], run.series["best"])
    assert np.array_equal(back.population(3)[0], run.population(3)[0])


def test_a_run_with_a_rule_in_a_lambda_pickles_without_it():
    rule = deviz.variant("de", "Mine", size=lambda g: 20)
    run = deviz.minimize(bowl, BOX, rule, **SHORT)
    back = pickle.loads(pickle.dumps(run))
    assert np.array_equal(back.population(run.nit)[0], run.population(run.nit)[0])
    with pytest.raises(ValueError, match="parts in Python"):
        back.population(1)


def test_an_error_pickles_with_the_run_that_it_carries():
    with pytest.raises(ZeroDivisionError) as caught:
        deviz.minimize(bowl, BOX, callback=lambda r: 0 / (3 - r.nit), **SHORT)
    assert pickle.loads(pickle.dumps(caught.value)).deviz_result.nit == 3


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_keeps_the_function(duplicate):
    run = deviz.minimize(lambda x: x @ x, BOX, **SHORT)
    assert np.array_equal(duplicate(run).payoff(1, 2, 8).gain, run.payoff(1, 2, 8).gain)


def test_in_a_notebook_a_figure_stays_open_until_it_is_shown(monkeypatch):
    pyplot.switch_backend("agg")
    monkeypatch.setattr(pyplot, "get_backend", lambda: "module://matplotlib_inline.backend_inline")
    figure = deviz.minimize(bowl, BOX, **SHORT).plot()
    assert pyplot.fignum_exists(figure.number)  # so plt.show() and the cell's end draw it
    assert figure._repr_mimebundle_(include=None, exclude=None) is None  # as for a cell's value
    assert not pyplot.fignum_exists(figure.number)

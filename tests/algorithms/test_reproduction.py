"""A quick slice of the reproduction: one function of each class, against the papers' tables."""

import numpy as np
import pytest
from scipy import optimize, stats

import deviz
from deviz.experiments.reports.published import STRICT_ALPHA, p_value, published_errors
from deviz.experiments.reports.summary import zeroed
from deviz.experiments.running.papers import paper_plan
from deviz.problems.function_lists import parse_functions
from tests.experiments.making import perform


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "algorithm", "dim"),
    [
        ("brest2017", "jso", 10),
        ("brest2017", "l-shade", 10),
        ("choi2021", "ilshade-rsp", 10),
        ("choi2021", "shade", 10),
        ("choi2021", "jade", 10),
        ("meng2023", "fd-de", 30),
        ("meng2023", "pade", 10),
        ("meng2023", "hip-de", 10),
    ],
)
def test_means_agree_with_the_table(paper, algorithm, dim):
    plan = paper_plan(
        paper, [algorithm], parse_functions(["cec2017:1", "8", "11", "23"]), [dim], 12
    )
    for cell in plan.cells:
        errors = np.array([perform(plan.job(cell, run)).error for run in range(1, cell.runs + 1)])
        (printed,) = published_errors(cell, paper)
        assert p_value(zeroed(errors, cell.function), printed) > STRICT_ALPHA, cell


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("strategy=rand/1", "rand1bin"),
        ("strategy=best/2", "best2bin"),
        ("strategy=rand/1, crossover=exp", "rand1exp"),
    ],
)
def test_classic_de_converges_as_scipy_s_does(ours, theirs):
    p, size, generations = deviz.problem("sphere", 10), 40, 50

    def errors(settings):
        spec = f"de({settings}, pop_size={size}, repair=redraw)"
        return [
            deviz.minimize(p, None, spec, max_evals=size * generations, seed=s).fun
            for s in range(30)
        ]

    peer = [
        optimize.differential_evolution(
            lambda x: p(x.T), p.bounds, strategy=theirs, mutation=0.5, recombination=0.9, tol=0,
            init=np.random.default_rng(seed).uniform(-100, 100, (size, 10)), seed=seed,
            maxiter=generations - 1, polish=False, vectorized=True, updating="deferred",
        ).fun
        for seed in range(30)
    ]  # fmt: skip
    assert stats.mannwhitneyu(errors(ours), peer).pvalue > 0.01
    assert stats.mannwhitneyu(errors(f"{ours}, F=0.6"), peer).pvalue < 0.01  # it can tell

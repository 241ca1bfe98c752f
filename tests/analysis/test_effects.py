"""The comparison of two samples, against SciPy and hand-worked numbers."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import deviz
from deviz.analysis.effect_text import amount, fields_of, sentence
from deviz.analysis.effects import LEVEL, can_decide, effect_of, measure_for, share_gap
from deviz.analysis.replicates import Sample

KNOWN = deviz.problem("sphere", 2)
UNKNOWN = replace(KNOWN, optimum=None)


def sample(costs, reached=(), problem=KNOWN):
    """The first runs reach the target after the evaluations in `reached`."""
    costs = np.r_[np.zeros(len(reached)), costs]
    needed = np.r_[reached, np.full(len(costs) - len(reached), np.inf)]
    return Sample(problem, costs[:, None], needed)


def compare(kept, changed, **options):
    effect = effect_of(kept, changed, measure_for(kept, changed), **options)
    return effect, sentence(effect, kept, changed)


@pytest.mark.parametrize("seed", range(5))
def test_the_interval_holds_the_shifts_that_scipy_does_not_reject(seed):
    old, new = np.random.default_rng(seed).normal([[0], [0.7]], size=(2, 25))
    samples = sample(old, problem=UNKNOWN), sample(new, problem=UNKNOWN)
    for paired, test in ((False, stats.mannwhitneyu), (True, _wilcoxon)):
        for tests in (1, 7):
            effect, _ = compare(*samples, paired=paired, tests=tests)
            assert effect.p == pytest.approx(min(1, tests * test(new, old).pvalue))
            for end, outwards in ((effect.low, -1e-9), (effect.high, 1e-9)):
                inside, outside = (test(new - end + s * outwards, old).pvalue for s in (1, -1))
                assert outside < LEVEL / tests <= inside
    assert compare(*samples)[0].size == pytest.approx(np.median(new[:, None] - old))


def _wilcoxon(a, b):
    return stats.wilcoxon(a, b, method="approx")


def test_errors_ten_times_as_large():
    errors = np.array([1, 1.1, 1.2, 1.3, 1.4])
    effect, text = compare(sample(errors), sample(10 * errors))
    assert effect.p == pytest.approx(2 / math.comb(10, 5))
    assert fields_of(effect, False)["interval"] == pytest.approx([10 / 1.4, 14])
    assert text.startswith("Worse: with the change, the final error is 10 times higher (98%")


def test_where_both_reach_the_target_the_evaluations_count():
    needed = np.arange(1000.0, 1010)
    effect, text = compare(sample([], needed), sample([], 0.8 * needed))
    assert (effect.verdict, effect.measure) == ("better", "evaluations")
    assert "needed to reach the target are 20% lower" in text


def test_reaching_the_target_more_often():
    effect, text = compare(sample(np.ones(22), [5, 6, 7]), sample(np.ones(5), np.arange(20) + 9))
    assert effect.verdict == "better"
    assert "20 of 25 runs reach the target, against 3 without it (+68 percentage points" in text


def test_newcombe_s_own_example(monkeypatch):
    monkeypatch.setattr("deviz.analysis.effects.LEVEL", 0.05)
    assert share_gap(3, 9, 10) == pytest.approx((0.6, 0.1705, 0.8090), abs=1e-4)  # his Table II


def test_maximising_without_an_optimum():
    problem, values = replace(UNKNOWN, maximise=True), np.arange(10.0)
    effect, text = compare(sample(-values, problem=problem), sample(-values - 20, problem=problem))
    assert text.startswith("Better: with the change, the final value is 20 higher")
    low, high = fields_of(effect, True)["interval"]
    assert 10 < low < fields_of(effect, True)["effect"] == 20 < high


def test_infeasible_runs_rank_last_by_their_violation():
    problem, violations = deviz.problem("spring"), 1e250 * np.arange(1, 11)
    infeasible = sample(violations, problem=problem)
    _, text = compare(sample(np.arange(10.0), problem=problem), infeasible)
    assert text.startswith("Worse") and "10 of 10 runs find no feasible point, against 0" in text
    assert compare(infeasible, sample(violations / 100, problem=problem))[0].verdict == "better"


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("cost", [0.995, np.inf])
def test_equal_samples_and_rounding_are_no_effect(cost, paired):
    costs = np.full(25, cost)
    effect, text = compare(sample(costs), sample(costs * (1 + 4e-16)), paired=paired)
    assert (effect.verdict, effect.p) == ("unclear", 1) and "ends the same" in text


def test_too_few_seeds_and_amounts():
    assert [can_decide(4), can_decide(5), can_decide(5, tests=5)] == [False, True, False]
    assert [can_decide(6, paired=True), can_decide(7, paired=True)] == [False, True]
    sizes = [math.log10(each) for each in (1.19, 0.4, 2, 1 / 300, 1e12)]
    assert [amount(size, "error") for size in sizes] == [
        "19% higher", "60% lower", "2 times higher", "300 times lower", "10^12 times higher",
    ]  # fmt: skip

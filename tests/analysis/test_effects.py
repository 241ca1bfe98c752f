"""The comparison of two samples, against SciPy and hand-worked numbers."""

import json
import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

import deviz
from deviz.analysis.changes.effect_text import amount, fields_of, sentence
from deviz.analysis.changes.effects import LEVEL, can_decide, effect_of, measure_for
from deviz.analysis.changes.reliability import exact_p, reliability_of, share_interval
from deviz.analysis.changes.replicates import Sample

KNOWN = deviz.problem("sphere", 2)
UNKNOWN = replace(KNOWN, optimum=None)


def sample(costs, reached=(), problem=KNOWN):
    """The first runs reach the target after the evaluations in `reached`."""
    costs = np.r_[np.zeros(len(reached)), costs]
    needed = np.r_[reached, np.full(len(costs) - len(reached), np.inf)]
    return Sample(problem, costs[:, None], needed)


def compare(kept, changed, **options):
    effect = effect_of(kept, changed, measure_for([(kept, changed)]), **options)
    return effect, sentence(effect, kept, changed)


@pytest.mark.parametrize("seed", range(5))
def test_the_interval_holds_the_shifts_that_scipy_does_not_reject(seed):
    old, new = np.random.default_rng(seed).normal([[0], [0.7]], size=(2, 25))
    samples = sample(old, problem=UNKNOWN), sample(new, problem=UNKNOWN)
    for paired, test in ((False, stats.mannwhitneyu), (True, _wilcoxon)):
        for tests in (1, 7):
            effect = compare(*samples, paired=paired, tests=tests)[0].overall
            assert effect.p == pytest.approx(min(1, tests * test(new, old).pvalue))
            for end, outwards in ((effect.low, -1e-9), (effect.high, 1e-9)):
                inside, outside = (test(new - end + s * outwards, old).pvalue for s in (1, -1))
                assert outside < LEVEL / tests <= inside
    assert compare(*samples)[0].overall.size == pytest.approx(np.median(new[:, None] - old))


def _wilcoxon(a, b):
    return stats.wilcoxon(a, b, method="approx")


def test_errors_ten_times_as_large():
    errors = np.array([1, 1.1, 1.2, 1.3, 1.4])
    effect, text = compare(sample(errors), sample(10 * errors))
    assert effect.overall.p == pytest.approx(2 / math.comb(10, 5))
    assert fields_of(effect, False)["interval"] == pytest.approx([10 / 1.4, 14])
    assert text.startswith("Worse: with the change, the final error is 10 times higher (98%")


def test_where_both_reach_the_target_the_evaluations_count():
    needed = np.arange(1000.0, 1010)
    effect, text = compare(sample([], needed), sample([], 0.8 * needed))
    assert (effect.verdict, effect.overall.measure) == ("better", "evaluations")
    assert "needed to reach the target are 20% lower" in text


def test_reaching_the_target_more_often():
    effect, text = compare(sample(np.ones(22), [5, 6, 7]), sample(np.ones(5), np.arange(20) + 9))
    assert effect.verdict == "better"
    assert "20 of 25 runs reach the target, against 3 without it (+68 percentage points" in text


def reaching(count, runs):
    return np.arange(runs) < count


def test_newcombe_s_own_example():
    interval = share_interval(reaching(3, 10), reaching(9, 10), False, 0.05)
    assert interval == pytest.approx((0.1705, 0.8090), abs=1e-4)  # his Table II


def test_the_tests_of_reliability_are_fisher_s_and_mcnemar_s():
    rng = np.random.default_rng(0)
    for _ in range(40):
        old, new = rng.random((2, 25)) < rng.random((2, 1))
        table = [[each.sum(), (~each).sum()] for each in (old, new)]
        assert exact_p(old, new, False) == pytest.approx(stats.fisher_exact(table).pvalue)
        differing = int((new ^ old).sum())
        peer = stats.binomtest(int((new & ~old).sum()), differing).pvalue if differing else 1
        assert exact_p(old, new, True) == pytest.approx(peer)


@pytest.mark.parametrize("runs", [6, 12, 25])
def test_every_table_has_an_interval_on_the_side_of_its_verdict(runs):
    for both, lost, gained in product(range(runs + 1), repeat=3):
        if both + lost + gained <= runs and lost <= gained:
            old = reaching(both + lost, runs)
            new = reaching(both, runs) | (reaching(both + lost + gained, runs) & ~old)
            for paired in (True, False) if not lost else (True,):
                found = reliability_of(old, new, paired, LEVEL, 2)
                assert found.low <= found.gap <= found.high and found.low < found.high
                assert (found.low > 0) == (found.verdict == "better"), (both, lost, gained)


def test_the_paired_interval_covers_the_true_gap():
    rng, covered = np.random.default_rng(1), []
    for _ in range(1500):
        shared, own = rng.random(25), rng.random(25)
        old, new = shared < 0.4, np.where(rng.random(25) < 0.7, shared, own) < 0.6
        low, high = share_interval(old, new, True, 0.05)
        covered.append(low <= 0.2 <= high)
    assert 0.935 < np.mean(covered) < 0.985


def test_slower_does_not_cancel_surer():
    fast, slow = sample(np.ones(13), 1000 + np.arange(12)), sample([], 1700 + np.arange(25)[::-1])
    effect, text = compare(fast, slow)
    fields = fields_of(effect, False)
    assert text.startswith("Surer, but slower: with the change, 25 of 25 runs reach the target")
    assert (fields["verdict"], fields["speed"]["verdict"]) == ("better", "worse")
    assert fields["p"] == pytest.approx(2 * stats.fisher_exact([[12, 13], [25, 0]]).pvalue)
    assert fields["speed"]["effect"] == pytest.approx(1.7, abs=0.01)
    assert (fields["measure"], fields["effect"]) == ("error", pytest.approx(1e-8**0.52))
    effect, text = compare(slow, fast)
    assert effect.verdict == "worse" and text.startswith("Less sure, but faster")


def test_two_results_that_lean_the_same_way_are_taken_together():
    """The budget cuts both samples short, and the changed runs are a little further behind."""

    def behind(lag):
        lateness = np.linspace(-1, 1, 25) + lag
        return sample(10 ** (lateness[lateness > 0] - 6), 1000 + 100 * lateness[lateness <= 0])

    kept, changed = behind(-0.29), behind(0.3)
    changed = changed._replace(curves=changed.curves[::-1], reached=changed.reached[::-1])
    effect, text = compare(kept, changed)
    assert (effect.reliability.verdict, effect.verdict) == ("unclear", "worse")
    assert effect.shift.is_of_all and text.count("interval") == 1 and effect.overall.low > 0
    assert text.endswith("9 of 25 runs reach the target, against 16 without it.")


def test_runs_that_share_their_luck_are_tested_as_pairs():
    errors = np.random.default_rng(2).lognormal(size=25)
    effect, _ = compare(sample(errors), sample(0.97 * errors))
    assert stats.mannwhitneyu(errors, 0.97 * errors).pvalue > 0.5
    assert effect.paired and effect.verdict == "better"
    assert not compare(sample(errors), sample(0.97 * errors[::-1]))[0].paired


def test_ties_do_not_pass_for_no_change():
    """Most runs end in the same local minimum."""
    kept, changed = sample([1.0] * 15 + [2.0] * 10), sample([1.0] * 25)
    effect, text = compare(kept, changed)
    assert (effect.verdict, fields_of(effect, False)["effect"]) == ("better", pytest.approx(0.5))
    assert "50% lower in the 40% of pairs that do not tie" in text
    effect, _ = compare(sample([1.0] * 24 + [2.0]), changed)
    assert (effect.verdict, fields_of(effect, False)["interval"]) == ("unclear", [0, None])
    other_way_there = changed._replace(curves=np.column_stack([np.full(25, 3.0), np.ones(25)]))
    effect, text = compare(changed._replace(curves=np.ones((25, 2))), other_way_there)
    assert fields_of(effect, False)["interval"] == [0, None] and "says nothing of a size" in text


def random_sample(rng, runs, problem):
    """With ties, misses and infeasible runs, in random shares."""
    costs = rng.choice([1.0, 2.0, 3.0, 1e250, 2e250], runs, p=rng.dirichlet([2, 1, 1, 0.2, 0.2]))
    costs *= 1 + rng.random(runs) * (rng.random() < 0.5)
    needed = rng.integers(100, 100 + rng.choice([2, 1000]), runs) * rng.choice([1, 2])
    reaches = rng.random(runs) < rng.choice([0, 1, rng.random()], p=[0.2, 0.2, 0.6])
    return Sample(problem, np.where(reaches, 0, costs)[:, None], np.where(reaches, needed, np.inf))


def test_no_interval_contradicts_its_verdict():
    rng, verdicts = np.random.default_rng(3), set()
    constrained = deviz.problem("spring")
    for _ in range(400):
        runs, problem = (
            rng.choice([3, 6, 9, 25]),
            replace(constrained, optimum=rng.choice([0, None])),
        )
        pair = [random_sample(rng, runs, problem) for _ in range(2)]
        effect, text = compare(*pair, paired=rng.random() < 0.5, tests=rng.choice([1, 5]))
        verdicts.add((effect.reliability.verdict, effect.shift.verdict))
        assert "nan" not in text and json.dumps(fields_of(effect, False), allow_nan=False)
        assert effect.reliability.verdict in ("unclear", effect.verdict)
        for each in (effect.overall, effect.shift) * (not effect.identical):
            side = "better" if each.high < 0 else "worse" if each.low > 0 else "unclear"
            assert side == each.verdict and (each.p < LEVEL) == (side != "unclear")
            assert each.low <= each.size <= each.high and 0 not in (each.low, each.high)
    assert len(verdicts) == 9


@pytest.mark.slow
@pytest.mark.parametrize("shared", [0.0, 0.5, 0.9])
def test_two_results_together_keep_the_level(shared):
    """Both sides are alike, and `shared` is the correlation within a pair."""
    rng, alarms, tries = np.random.default_rng(4), 0, 1000
    for _ in range(tries):
        luck = shared**0.5 * rng.normal(size=25) + (1 - shared) ** 0.5 * rng.normal(size=(2, 25))
        pair = [
            Sample(KNOWN, each.clip(0)[:, None], np.where(each < 0, 1000 + 100 * each, np.inf))
            for each in luck
        ]
        alarms += effect_of(*pair, measure_for([pair])).verdict != "unclear"
    assert alarms <= stats.binom.ppf(0.99, tries, LEVEL)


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
    assert (effect.verdict, effect.overall.p) == ("unclear", 1) and "ends the same" in text


def test_too_few_seeds_and_amounts():
    assert [can_decide(4), can_decide(5), can_decide(5, tests=5)] == [False, True, False]
    assert [can_decide(6, paired=True), can_decide(7, paired=True)] == [False, True]
    sizes = [math.log10(each) for each in (1.19, 0.4, 2, 1 / 300, 1e12)]
    assert [amount(size, "error") for size in sizes] == [
        "19% higher", "60% lower", "2 times higher", "300 times lower", "10^12 times higher",
    ]  # fmt: skip

"""The payoff map, against a Monte Carlo in plain NumPy that shares no code with the engine."""

from dataclasses import replace

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.analysis.diagnosis.payoff import PayoffMapper, obstacle, smoothed
from deviz.analysis.diagnosis.payoff_history import payoff_history
from deviz.problems.custom import from_callable
from deviz.problems.formula.building import from_formula
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from tests.recording.making import assert_same_series, record

TRIALS = 20_000


def bowl(x):
    return (x - 3) ** 2 @ np.arange(1, 6)


def others(rng, count, *taken):
    """For each trial, an index below `count` that is none of `taken`."""
    chosen = rng.integers(count, size=TRIALS)
    while (clash := np.any([chosen == each for each in taken], axis=0)).any():
        chosen[clash] = rng.integers(count, size=clash.sum())
    return chosen


def rand_1(rng, x, _archive, i, F):
    r1 = others(rng, len(x), i)
    r2 = others(rng, len(x), i, r1)
    return x[r1] + F * (x[r2] - x[others(rng, len(x), i, r1, r2)])


def to_pbest(p, weight):
    def mutants(rng, x, archive, i, F):  # x is sorted, best first
        pbest = rng.integers(max(2, round(p * len(x))), size=TRIALS)
        r1, pool = others(rng, len(x), i), np.vstack([x, archive])
        r2 = others(rng, len(pool), i, r1)
        return x[i] + weight * F * (x[pbest] - x[i]) + F * (x[r1] - pool[r2])

    return mutants


def monte_carlo(rng, mutate, x, archive, F, CR):
    """Each trial's success, gain and distance."""
    i = rng.integers(len(x), size=TRIALS)
    crossed = rng.random((TRIALS, x.shape[1])) < CR
    crossed[np.arange(TRIALS), rng.integers(x.shape[1], size=TRIALS)] = True
    u = np.where(crossed, mutate(rng, x, archive, i, F), x[i])
    u = np.where(np.abs(u) > 5.12, (5.12 * np.sign(u) + x[i]) / 2, u)
    gain = bowl(x[i]) - bowl(u)
    return gain > 0, gain.clip(0), (gain > 0) * np.linalg.norm(u - x[i], axis=1)


def worst_gap(tmp_path, algorithm, mutate):
    """Between the map and the Monte Carlo, in standard errors of their difference."""
    recording = record(
        algorithm, from_formula("sum(i (x - 3)^2)", [(-5.12, 5.12)] * 5), budget=8000
    )
    run_file.save(recording, tmp_path / "a.deviz")
    saved, rng = deviz.load(tmp_path / "a.deviz"), np.random.default_rng(1)
    payoff = saved.payoff(6, grid=4, trials=TRIALS)
    assert payoff.F.tolist() == payoff.CR.tolist() == [0.125, 0.375, 0.625, 0.875]
    x, archive, gaps = saved.population(6)[0], Replayer(recording).state_at(6).archive, []
    for cell in np.ndindex(4, 4):
        samples = monte_carlo(rng, mutate, x, archive, payoff.F[cell[0]], payoff.CR[cell[1]])
        for ours, theirs in zip(
            (payoff.success, payoff.gain, payoff.distance), samples, strict=True
        ):
            gaps.append(abs(ours[cell] - theirs.mean()) / (theirs.std() * np.sqrt(2 / TRIALS)))
    return max(gaps)


# Of 48 normal gaps, one passes 4 standard errors in 0.3% of tries.
@pytest.mark.parametrize(
    ("algorithm", "mutate"),
    [
        ("de(repair=midpoint)", rand_1),
        ("l-shade", to_pbest(0.11, 1)),
        ("l-shade(limits_from=jso, mutation_from=jso, p=0.5)", to_pbest(0.5, 0.7)),
    ],
)
def test_the_map_agrees_with_a_monte_carlo(tmp_path, algorithm, mutate):
    assert worst_gap(tmp_path, algorithm, mutate) < 4


def test_that_comparison_notices_a_wrong_p(tmp_path):
    assert worst_gap(tmp_path, "l-shade", to_pbest(0.5, 1)) > 4


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_has_a_map_or_a_reason_and_stays_as_it_was(algorithm):
    recording, untouched = (record(algorithm, dim=3, budget=600) for _ in range(2))
    if ALGORITHMS[algorithm].step:
        with pytest.raises(ValueError, match="has no payoff map"):
            PayoffMapper(recording)
        return
    mapper = PayoffMapper(recording)
    for generation in (0, recording.last // 2, recording.last):
        payoff, again = (mapper.at(generation, 3, 21, 5) for _ in range(2))
        assert np.array_equal(payoff.gain, again.gain) and payoff.gain.shape == (3, 3)
        assert np.allclose(payoff.success * 21, np.round(payoff.success * 21))
        assert payoff.success.max() <= 1 and np.array_equal(payoff.gain > 0, payoff.success > 0)
        assert generation or payoff.success.min() > 0
    assert_same_series(recording, untouched)
    assert np.array_equal(
        mapper._replayer.state_at(2).population, Replayer(untouched).state_at(2).population
    )


def test_every_cell_has_the_same_parents_donors_and_draws():
    seen = []
    problem = from_callable(lambda X: seen.append(X.copy()) or X[:, 0], [(-1, 1)] * 6, True)
    recording = record("de(pop_size=10, strategy=best/1, repair=clip)", problem, budget=10)
    seen.clear()
    PayoffMapper(recording).at(0, grid=2, trials=10)
    state = Replayer(recording).state_at(0)
    u = np.reshape(seen, (2, 2, 10, 6))  # by F, CR, parent and coordinate
    crossed = u != state.population
    assert np.array_equal(crossed[0], crossed[1]) and (crossed[:, 0] <= crossed[:, 1]).all()
    free = crossed[0] & (np.abs(u) < 1).all(axis=0)
    np.testing.assert_allclose((u[1] - state.best_x)[free], 3 * (u[0] - state.best_x)[free])


def test_without_crossover_CR_does_not_matter_and_a_large_F_widens_the_map():
    payoff = PayoffMapper(record("de(F=1.5, crossover=none)")).at(3, 4, 64)
    assert (
        payoff.F.tolist() == [0.25, 0.75, 1.25, 1.75] and (payoff.gain[:, 0] == payoff.gain.T).all()
    )
    assert payoff.own_mean(np.outer([0, 0, 1, 1], [0, 0, 0, 1])) == 1


def test_the_limits_and_slots_are_jSO_s_and_a_branch_has_its_own():
    recording = record()
    sampling = PayoffMapper(recording).at(2, 2, 8).sampling
    assert (sampling.F_cap, sampling.CR_floor, sampling.pinned_slot) == (0.7, 0.7, 4)
    assert sampling.pairs[:, 0].max() == 0.7 == sampling.pairs[:, 1].min()
    assert sampling.slots.T.tolist() == [recording.series(n)[2].tolist() for n in ("M_F", "M_CR")]
    fork = Branch(2, find_algorithm("jso(stage_limits=off, perturbation_from=ilshade-rsp)"))
    branch = PayoffMapper(Recorder(recording.setup, recording, fork).run())
    assert [branch.at(g, 2, 8).sampling.F_cap for g in (1, 2)] == [0.7, 1]


def test_a_plateau_has_no_peak():
    recording = record("jso", from_formula("0 x1", [(0, 1)] * 2, 2), budget=400)
    payoff = PayoffMapper(recording).at(3)
    assert not payoff.success.any() and payoff.peak(payoff.gain) is None
    history = payoff_history(recording)
    assert np.isnan(history.share).all() and np.isnan(history.profile("F", payoff.F)).all()


@pytest.mark.parametrize(
    ("formula", "constraints", "note", "most"),
    [
        ("sqrt(x1) + 0 x2", [], "members are undefined", 1),
        ("x1 + 0 x2", ["x2 >= 0"], "members are infeasible or undefined", 2),
        ("x1 + 0 x2", ["x2 >= 5"], "fall in the violation", 2),
    ],
)
def test_gains_stay_in_the_function_s_units(formula, constraints, note, most):
    problem = from_formula(formula, [(-1, 1)] * 2, constraints=constraints)
    payoff = PayoffMapper(record("de", problem, budget=200)).at(0, 4)
    assert note in payoff.note and 0 < payoff.gain.min() <= payoff.gain.max() < most


def test_maximising_gains_what_minimising_the_opposite_does():
    up, down = (
        PayoffMapper(record("jso", from_formula(text, [(-1, 2)] * 2, maximise=up), budget=400)).at(
            2
        )
        for text, up in (("x1 x2", True), ("-(x1 x2)", False))
    )
    assert np.array_equal(up.gain, down.gain) and up.gain.any()


def test_a_mutation_in_python_sees_each_cell_s_F_and_CR():
    def towards_zero(g):
        return g.x * (1 - g.F * g.CR)[:, None]

    mine = deviz.variant("de(crossover=none, pop_size=8)", "Mine", mutation=towards_zero)
    recording = record(mine, "sphere", budget=8)
    payoff = PayoffMapper(recording).at(0, 3, 8)
    mean = Replayer(recording).state_at(0).f.mean()
    np.testing.assert_allclose(payoff.gain, mean * (1 - (1 - np.outer(payoff.F, payoff.CR)) ** 2))


def test_refusals():
    recording = record()
    for bad, cause in (({"grid": 0}, "grid"), ({"trials": 2.5}, "trials"), ({"seed": -1}, "seed")):
        with pytest.raises(ValueError, match=cause):
            PayoffMapper(recording).at(1, **bad)
    with pytest.raises(ValueError, match="generation"):
        PayoffMapper(recording).at(recording.last + 1)
    recording.setup = replace(
        recording.setup, problem=replace(recording.setup.problem, evaluator=None)
    )
    assert "not available here" in obstacle(recording)


def test_smoothing_by_hand():
    assert (16 * smoothed(np.array([[0, 0, 0], [0, 1, 0], [0, 0, 0.0]]))).tolist() == [
        [1, 2, 1], [2, 4, 2], [1, 2, 1],
    ]  # fmt: skip


def test_a_low_CR_pays_on_a_separable_function_and_a_high_one_in_a_slanted_valley():
    def low_over_high(function):
        history = payoff_history(record("l-shade", function, 10, 30_000))
        low, high = history.profile("CR", np.array([0.05, 0.95]))
        return np.nanmedian(low[20:28] / high[20:28])

    assert low_over_high("rastrigin") > 1 > low_over_high("cec2017:3")

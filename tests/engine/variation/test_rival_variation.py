"""The rivals' mutations and crossovers, against arithmetic written out here."""

import numpy as np
import pytest
from scipy.linalg import sqrtm

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.mohamed2017.gaussian import learning_rates, recombination
from deviz.engine.parts.variation.rotation import RotatedCrossover
from deviz.engine.state import CROSSED, ROTATED
from deviz.problems.custom import from_callable
from tests.engine.bench import generations, make, start, succeed

NL = ALGORITHMS["nl-shade-rsp"]
GAUSSIAN = ALGORITHMS["lshade-spacma"].mutation


def test_nl_shade_rsp_s_donors():
    state, trials = make((400, 1), None, NL.mutation, archive=np.zeros(3))
    state.signals["p_archive"][0], trials.pool, found = 0.3, (80, 80), []
    for _ in range(100):
        NL.mutation.pick_donors(state, trials)
        found.append(trials.donors[:, [0, 1, 3, 4]].copy())
    donors = np.concatenate(found)
    assert (np.diff(np.sort(donors)) > 0).all() and donors[:, 1].max() == 79
    r2 = donors[:, 3]
    assert (r2 >= 400).mean() == pytest.approx(0.3, abs=0.01)
    weights = np.exp(-np.arange(4) / 4)
    shares = np.bincount(r2[r2 < 400] // 100) / (r2 < 400).sum()
    assert shares == pytest.approx(weights / weights.sum(), abs=0.01)


@pytest.mark.parametrize(
    ("gains", "r2", "chance"),
    [
        # The parents' values are 10, so the mean relative gains are 0.4 / 2 and 0.3 / (5 - 2).
        ([1, 3, 3], [5, 6, 0], 2 / 3),
        ([9, 9, 0.1], [5, 6, 0], 0.9),
        ([0.1, 0.1, 9], [5, 6, 0], 0.1),
        ([0, 0, 3], [5, 6, 0], 0.5),
        ([1, 3, 3], [1, 2, 0], 0.5),
    ],
)
def test_the_chance_of_the_archive(gains, r2, chance):
    state, trials = make((5, 1), None, NL.mutation)
    succeed(trials, [], gain=[*gains, -5], f=10 - np.array([*gains, -5]), accepted=[1, 1, 1])
    trials.donors[:, 4] = *r2, 5, 5
    NL.mutation.learn(state, trials)
    assert state.signals["p_archive"] == pytest.approx(chance)


@pytest.mark.parametrize(("progress", "rate"), [(0.3, 0), (0.8, 0.6)])
def test_nl_shade_rsp_s_two_crossovers(progress, rate):
    state, trials = make(np.zeros((500, 6)), None, NL.crossover, progress=progress)
    trials.v[:], trials.CR[:], binomial = 1, 1, []
    for _ in range(200):
        NL.crossover.cross(state, trials)
        assert (trials.u == trials.origin).all()
        if (np.diff(trials.u) >= 0).all():  # with CR = 1, a run goes on to the last coordinate
            assert set(trials.u.sum(axis=1)) == {1, 2, 3, 4, 5, 6}
        else:
            binomial.append(trials.u.sum(axis=1).mean())
    assert 75 < len(binomial) < 125
    assert np.mean(binomial) == pytest.approx(1 + 5 * rate, abs=0.02)


def test_rotated_crossover_moves_along_the_axes_of_the_best_member_s_neighbours():
    near = np.outer([0, 1, 2, 3], [0.6, 0.8])  # the far half would give other axes
    state, trials = make([*near, [9, -9], [-9, 9], [8, -9], [-9, 8]])
    trials.v[:], crossover, steps = state.population + np.array([1, 0]), RotatedCrossover(pc=1), []
    for _ in range(10):
        crossover.cross(state, trials)  # CR is 0, so one axis is crossed
        steps += (trials.u - state.population).round(9).tolist()
    assert set(map(tuple, steps)) == {(0.36, 0.48), (0.64, -0.48)}
    assert (trials.origin == ROTATED | CROSSED).all()

    trials.v[1], trials.CR[:] = (50, 1), 1
    crossover.cross(state, trials)
    assert trials.u[1] == pytest.approx([(0.6 + 10) / 2, 1])


@pytest.mark.parametrize("repair", [True, False])
def test_two_generations_in_five_rotate_and_may_leave_the_box(repair):
    slope = from_callable(lambda X: X.sum(axis=1), [(-1, 1)] * 4, True)
    loop = start(find_algorithm("lshade-cnepsin", {"repair_perturbed": repair}).spec, slope)
    rotated = [trials.origin[0, 0] >= ROTATED for _, trials, _ in generations(loop, 400)]
    assert np.mean(rotated) == pytest.approx(0.4, abs=0.07)
    assert (loop.state.best_x.min() >= -1) == repair


def test_spacma_s_constants():
    weights, mu_eff = recombination(5)  # ln 3 and ln 1.5
    assert [*weights, mu_eff] == pytest.approx([0.730423, 0.269577, 1.649650], abs=1e-6)
    rates = [4.824825 / 7.64965, 0.421942, 0.159492, 0.028988, 1.421942, 1.254273]
    assert learning_rates(5, 2) == pytest.approx(rates, abs=1e-5)


def test_spacma_s_distribution_follows_the_textbook_update():
    box = [(-100, 100), (0, 2), (-30, 10)]
    loop = start("lshade-spacma", from_callable(lambda X: (X**2).sum(axis=1), box, True), 3, 3000)
    cc, cs, c1, cmu, ds, chi = learning_rates(54, 3)
    loop.step()
    m, sigma, V, a, b = loop.state.stores["cma_vectors"][0].copy(), 0.5, np.eye(3), 0, 0
    assert ((m >= 0) & (m < 1)).all()
    stalls = set()
    for before, _, after in generations(loop, 25):
        w = np.log(before.size / 2 + 0.5) - np.log(np.arange(1, before.size // 2 + 1))
        w /= w.sum()
        e, best = 1 / (w @ w), before.x[before.order[: len(w)]]
        ys = ((best - (0, 1, -10)) * (1, 100, 5) - m) / sigma
        y = w @ ys
        m = m + sigma * y
        a = (1 - cs) * a + np.sqrt(cs * (2 - cs) * e) * np.linalg.solve(sqrtm(V), y)
        z = a @ a / (3 * (1 - (1 - cs) ** (2 * before.nfev / before.size))) < 2 + 4 / 4
        b = (1 - cc) * b + z * np.sqrt(cc * (2 - cc) * e) * y
        V = (1 - c1 - cmu) * V + c1 * (np.outer(b, b) + (1 - z) * cc * (2 - cc) * V)
        V += cmu * (ys.T * w) @ ys
        sigma *= np.exp(cs / ds * (np.linalg.norm(a) / chi - 1))
        stalls.add(bool(z))
        assert after.stores["cma_sigma"] == pytest.approx(sigma, rel=1e-5)
        assert after.stores["cma_C"] == pytest.approx(V, rel=1e-4)
    assert stalls == {True, False}


def test_spacma_s_samples_have_its_mean_and_covariance():
    state, trials = make((20_000, 2), None, GAUSSIAN, box=(0, 20), slots=1)  # a tenth of the scale
    stores = state.stores
    stores["cma_vectors"][0], stores["cma_sigma"][0] = (50, -20), 10
    stores["cma_axes"][:], stores["cma_scales"][:] = [(0.6, 0.8), (-0.8, 0.6)], (1, 2)
    trials.strategy[::2] = 1
    GAUSSIAN.mutate(state, trials)
    assert trials.v[::2].mean(axis=0) == pytest.approx([15, 8], abs=0.06)
    assert np.cov(trials.v[::2].T).ravel() == pytest.approx([2.92, -1.44, -1.44, 2.08], abs=0.12)
    assert (trials.v[1::2] == state.x[0]).all()


@pytest.mark.parametrize(("name", "value"), [("cma_sigma", 1e-200), ("cma_C", -1e30)])
def test_spacma_s_samples_stop_for_good_when_it_degenerates(name, value):
    loop = start("lshade-spacma")
    loop.step()
    assert loop.trials.strategy.any()
    loop.state.stores[name][:] = value
    failures = [
        (after.signals["cma_failed"].item(), trials.strategy.any())
        for _, trials, after in generations(loop, 3)
    ]
    assert failures == [(1, False), (0, False), (0, False)]

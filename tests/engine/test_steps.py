"""The algorithms that have a step of their own."""

import cmaes
import numpy as np
import pytest

from deviz.algorithms.l_srtde.success_rate import best_share, mean_F
from deviz.engine import random
from deviz.problems.custom import from_callable
from tests.engine.bench import generations, start


def test_what_the_success_rate_sets():
    assert [mean_F(rate) for rate in (0, 0.2)] == pytest.approx([0.4, 0.590399], abs=1e-6)
    assert [best_share(rate) for rate in (0, 0.2)] == pytest.approx([0.7, 0.172618], abs=1e-6)


def test_l_srtde_s_batches_equal_one_trial_at_a_time():
    loop = start("l-srtde", "sphere", 3, budget=2500)
    state = loop.state
    assert (np.diff(state.f) >= 0).all()
    ring = list(zip(state.f.tolist(), state.population.copy(), strict=True))
    top, pointer, M_CR, slot, fresh_donors = list(ring), 0, np.ones(5), 0, 0
    for before, trials, after in generations(loop, 60):
        size, wins = len(ring), []
        for k in range(trials.n):
            i, (pbest, r1, r2) = trials.owner[k], trials.donors[k, [1, 3, 4]]
            fresh_donors += r1 < 0
            r1, pbest, r2 = trials.place[-1 - r1] if r1 < 0 else r1, pbest - 60, r2 - 60
            assert pbest not in (i, r1, r2) and r1 != r2
            (value, x), F = ring[i], trials.F[k]
            v = x + F * (top[pbest][1] - x) + F * (ring[r1][1] - top[r2][1])
            assert trials.v[k] == pytest.approx(v, abs=1e-12)
            assert (trials.u[k] == x)[trials.origin[k] == 0].all()
            if trials.f[k] <= value:
                ring[pointer] = trials.f[k], trials.u[k].copy()
                wins.append((ring[pointer], value - trials.f[k], (trials.origin[k] > 0).mean()))
                pointer = (pointer + 1) % size
        points, gains, shares = zip(*wins, strict=True)
        M_CR[slot] = (M_CR[slot] + np.dot(gains, np.square(shares)) / np.dot(gains, shares)) / 2
        slot, kept = (slot + 1) % 5, int(60 - 56 * after.nfev / 2500)
        ring = [ring[row] for row in sorted(np.argsort([f for f, _ in ring])[:kept])]
        top, pointer = sorted([*top, *points], key=lambda pair: pair[0])[:kept], pointer % kept

        assert after.population.tolist() == [x.tolist() for _, x in ring]
        assert after.archive.tolist() == [x.tolist() for _, x in top]
        assert after.signals["M_CR"] == pytest.approx(M_CR)
        assert after.stores["success_rate"] == len(wins) / before.size
    assert fresh_donors > 100


def test_l_srtde_s_draws():
    loop = start("l-srtde(pop_size=20000)", "sphere", 1, budget=10**6)
    loop.state.signals["M_CR"][:] = 0.5
    ((_, trials, _),) = generations(loop, 1)
    assert [trials.F.mean(), trials.F.std()] == pytest.approx([0.646654, 0.02], abs=5e-4)
    assert [trials.CR.mean(), trials.CR.std()] == pytest.approx([0.5, 0.05], abs=1e-3)
    assert trials.donors[:, 1].max() - 20_000 == 421  # 0.7 exp(-3.5) NP is 422.8
    r1 = trials.donors[:, 3]
    r1 = np.where(r1 < 0, trials.place[np.where(r1 < 0, -1 - r1, 0)], r1)  # at first, row is rank
    weights = np.exp(-3 * np.arange(4) / 4)
    assert np.bincount(r1 // 5000) / 20_000 == pytest.approx(weights / weights.sum(), abs=0.01)


def test_cma_es_takes_the_steps_of_the_package_on_its_own_up_to_its_first_restart():
    def tilted(points):
        return (((points - 0.3).cumsum(axis=1) * (1, 5, 30)) ** 2).sum(axis=1)

    loop = start("cma-es", from_callable(tilted, [(0, 1)] * 3, True))
    alone = cmaes.CMA(loop.state.best_x.copy(), 0.3, np.array([(0.0, 1.0)] * 3), 10)
    for before, trials, after in generations(loop, 1000):
        assert after.signals["restart"] == alone.should_stop()
        if alone.should_stop():
            break
        alone.reseed_rng(int(random.toss(before.rng) * 2**32))
        points = np.array([alone.ask() for _ in range(alone.population_size)])
        assert trials.u.tolist() == points.tolist()
        alone.tell(list(zip(points, tilted(points), strict=True)))
        trials.tool = None  # as after rewinding: all must come from the state
    assert before.best_f < 1e-12 and after.stores["age"] == 1
    assert after.signals["sigma"] == 0.3 and after.f.min() > 1e-6


def test_cma_es_refuses_a_dimension_in_which_it_would_take_days():
    with pytest.raises(ValueError, match="CMA-ES is too slow above D = 200"):
        start("cma-es", "sphere", 201)

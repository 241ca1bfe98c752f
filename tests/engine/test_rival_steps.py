"""NBIPOP-aCMA-ES, iCMAES-ILS, CCPSO2 and DECC-DML, against their rules written out here."""

import cmaes
import numpy as np
import pytest
from scipy import stats

from deviz.algorithms import ALGORITHMS
from deviz.problems.custom import from_callable
from tests.engine.bench import generations, start


def tilted(points):
    return (((points - 0.4).cumsum(axis=1) * np.arange(1, points.shape[1] + 1)) ** 2).sum(axis=1)


def in_unit_cube(dim):
    return from_callable(tilted, [(0, 1)] * dim, True)


def test_nbipop_s_first_start_moves_as_the_package_does_and_samples_from_it():
    loop = start("nbipop-acma-es(first_sigma=0.02)", in_unit_cube(3))
    loop.state.stores["mean"][:] = 0.5  # so that no sample is mirrored
    alone, whitened = cmaes.CMA(np.full(3, 0.5), 0.02), []
    for _, trials, after in generations(loop, 50):
        root = np.linalg.cholesky(alone._C) * alone._sigma
        whitened.append(np.linalg.solve(root, (trials.u - alone.mean).T))
        alone.tell(list(zip(trials.u.copy(), tilted(trials.u), strict=True)))
        assert after.stores["mean"] == pytest.approx(alone.mean)
        assert after.stores["C"] == pytest.approx(alone._C)
    assert stats.kstest(np.ravel(whitened), "norm").pvalue > 1e-3


def test_nbipop_s_starts_by_hand():
    loop = start("nbipop-acma-es", "sphere", 10)
    step, state, stores = loop.recipe.step, loop.state, loop.state.stores

    def after(evaluations, best):
        step.observe(state, np.full(evaluations, best))
        step.restart(state)
        return [stores[name].item() for name in ("lambda", "sigma", "max_age")]

    assert after(500, 5.0) == pytest.approx([20, 0.375, 100 + 8450 / 20**0.5])
    size, sigma, age = after(800, 4.0)  # 1000 < 2 * 800
    assert (size, age) == (10, 40) and 0.006 <= sigma <= 0.6
    assert after(600, 4.5)[:2] == pytest.approx([40, 0.234375])  # 1600 is not below 2 * 800
    assert after(2000, 3.0)[0] == 80  # the large ones lead, and 1600 > 2800 / 2
    assert after(1000, 3.5)[0] == 10
    stores["doublings"][0] = 9
    assert after(9000, 6.0)[:2] == [10, 0.6] and not stores["spent"].any()


def test_nbipop_mirrors_its_samples():
    inside, learnt = ALGORITHMS["nbipop-acma-es"].step.into_cube(np.array([-0.25, 0.5, 1.25, 2.25]))
    assert inside.tolist() == [0.25, 0.5, 0.75, 0.25] and learnt[3] == 2.25


def test_icmaes_ils_s_weights_and_growth():
    loop = start("icmaes-ils", in_unit_cube(10))
    ((_, trials, after),) = generations(loop, 1)
    weights = np.log(17) - np.log(np.arange(1, 17))  # of the best 16 of 26
    assert trials.n == 26 and ((trials.u == 0) | (trials.u == 1)).any()
    best = trials.u[np.argsort(trials.f)[:16]]
    assert after.stores["mean"] == pytest.approx(weights @ best / weights.sum())
    for size in (84, 200, 200):
        loop.recipe.step.restart(after)
        assert (after.stores["lambda"], after.stores["sigma"]) == (size, 0.6825)


def test_the_local_search_s_first_round():
    loop = start("icmaes-ils", in_unit_cube(5), budget=1000)
    x = loop.state.best_x.copy()
    made = [t.u.copy() for _, t, after in generations(loop, 14) if after.signals["local"]]
    assert len(made) == 7  # 19 points a generation, from t = 0.15
    expected, s = [], 0.6703
    for _ in range(5):
        old = x
        for j in range(5):
            for move in (-s, s / 2):
                expected.append((x + move * np.eye(5)[j]).clip(0, 1))
                was, now = tilted(np.array([x, expected[-1]]))
                x = expected[-1] if now < was else x
                if now <= was:
                    break
        s /= 2 if x is old else 1
    assert np.concatenate(made)[: len(expected)] == pytest.approx(np.array(expected))
    assert s < 0.6


@pytest.mark.parametrize(("function", "is_local"), [("rastrigin", True), ("sphere", False)])
def test_the_better_method_gets_the_rest(function, is_local):
    loop, best = start("icmaes-ils", function, 8, budget=12_000), [np.inf, np.inf]
    for before, trials, after in generations(loop, 200):
        t, local = before.nfev / 12_000, bool(after.signals["local"])
        assert local == (t >= 0.15 if t < 0.3 else best[1] < best[0])
        if t < 0.3:
            best[local] = min(best[local], trials.f.min())
    assert t > 0.3 and local == is_local


def test_ccpso2_s_cycles():
    problem = from_callable(tilted, [(0, 1)] * 7, True)
    loop = start("ccpso2(pop_size=6)", problem)
    y, record, sizes, regroupings = loop.state.population.copy(), loop.state.best_f, set(), 0
    steps, groups, scores = generations(loop, 10**4), [], {}
    for _ in range(80):
        is_stuck, record = not loop.state.best_f < record, loop.state.best_f
        regroupings += is_stuck
        groups = [] if is_stuck else groups
        while sum(map(len, groups)) < 7:
            before, trials, _ = next(steps)
            mask = trials.origin[0] > 0
            groups.append(tuple(np.flatnonzero(mask)))
            assert (trials.u == np.where(mask, y, before.best_x)).all()
            scores[groups[-1]] = tilted(trials.u)
        assert sorted(sum(groups, ())) == list(range(7))
        sizes.add(tuple(map(len, groups)))
        for group in groups:
            before, trials, after = next(steps)
            mask = np.isin(range(7), group)
            assert (trials.u == np.where(mask, before.stores["points"], before.best_x)).all()
            y = np.where(np.outer(trials.f < scores[group], mask), trials.u, y)
            scores[group] = np.minimum(scores[group], trials.f)
            assert (after.stores["personal_bests"] == y).all()
    assert sizes == {(2, 2, 2, 1), (5, 2)} and 1 < regroupings < 80


@pytest.mark.parametrize(("rate", "law"), [(0, stats.norm), (1, stats.cauchy)])
def test_ccpso2_s_flights(rate, law):
    loop = start(f"ccpso2(pop_size=4000, cauchy_rate={rate})", "sphere", 1)
    loop.state.stores["personal_bests"] *= 1e-6  # so that no draw is clipped
    *_, (_, _, after) = generations(loop, 2)
    y, x = after.stores["personal_bests"].ravel(), after.stores["points"].ravel()
    ring = np.array([np.roll(y, shift) for shift in (-1, 0, 1)])
    local = ring[abs(ring).argmin(axis=0), range(4000)]
    moves = y != local
    assert (x == y)[~moves].all()
    noise = (x - (y if rate else local))[moves] / abs(y - local)[moves]
    assert stats.kstest(noise, law.cdf).pvalue > 1e-3


def test_decc_dml_s_cycles():
    loop = start("decc-dml(pop_size=8)", in_unit_cube(12))
    members, delta, steps = loop.state.population.copy(), np.zeros(12), generations(loop, 10**4)
    record, size, sizes, wrapped = loop.state.best_f, 0, set(), 0
    for _ in range(150):
        gained, record = loop.state.best_f < record, loop.state.best_f
        order, old = np.argsort(delta, kind="stable"), members.copy()
        is_first = True
        while len(order):
            before, trials, _ = next(steps)
            if is_first and not gained:
                size = np.count_nonzero(trials.origin[0])
            mask, order, is_first = np.isin(range(12), order[:size]), order[size:], False
            parents = np.where(mask, members, before.best_x)
            assert (trials.u == parents).all()
            _, trials, _ = next(steps)
            crossed, v = trials.origin > 0, trials.v
            assert crossed.any(axis=1).all() and not crossed[:, ~mask].any()
            back = np.where(v > 1, 1 - (v - 1) % 1, np.where(v < 0, -v % 1, v))
            assert np.allclose(trials.u, np.where(crossed, back, parents))
            wrapped += np.count_nonzero(crossed & (abs(v - 0.5) > 1.5))
            members = np.where(np.outer(trials.f <= tilted(parents), mask), trials.u, members)
        _, trials, after = next(steps)
        assert (trials.u == members).all()
        delta = after.stores["delta"].copy()
        assert delta == pytest.approx(abs(members - old).mean(axis=0))
        sizes.add(size)
    assert sizes == {5, 10} and wrapped


def test_decc_dml_s_draws():
    *_, (_, trials, _) = generations(start("decc-dml(pop_size=5000)", "sphere", 2), 2)
    normal = stats.foldnorm(0.5 / 0.3, scale=0.3)
    assert stats.kstest(trials.F, lambda x: (normal.cdf(x) + stats.halfcauchy.cdf(x)) / 2)[1] > 1e-3
    assert stats.kstest(trials.CR, stats.norm(0.5, 0.1).cdf).pvalue > 1e-3
    assert trials.strategy.mean() == pytest.approx(0.5, abs=0.02)

"""CoBiDE, MDE-pBX, CIPDE, COLSHADE and EnMODE, against their rules written out here."""

from math import comb

import numpy as np
import pytest
from scipy import stats

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.algorithms.colshade.levy import flights
from deviz.algorithms.enmode.competing_mutations import scores
from deviz.engine.state import CROSSED, PERTURBED, ROTATED
from tests.engine.bench import generations, make, start, succeed

COBIDE, MDE, COLSHADE, ENMODE = (ALGORITHMS[a] for a in ("cobide", "mde-pbx", "colshade", "enmode"))
VIOLATION = 1e250  # the cost of a violation of 1


def cauchy_between(centre, low=0.0, high=np.inf):
    """The distribution function of a draw that is repeated until it is in that range."""
    cdf = stats.cauchy(centre, 0.1).cdf
    return lambda x: (cdf(x) - cdf(low)) / (cdf(high) - cdf(low))


def follows(values, cdf):
    return stats.kstest(values, cdf).pvalue > 1e-3


def test_cobide_draws_around_two_centres():
    state, trials = make((20_000, 1), None, COBIDE.control)
    COBIDE.control.sample(state, trials)
    assert follows(trials.F_drawn, lambda x: (cauchy_between(0.65)(x) + cauchy_between(1)(x)) / 2)

    def both(x):
        return (stats.cauchy.cdf(x, 0.1, 0.1) + stats.cauchy.cdf(x, 0.95, 0.1)) / 2

    CR = trials.CR_drawn
    assert (CR == 0.1).mean() == pytest.approx(both(0), abs=0.01)
    assert follows(CR[CR != 0.1], lambda x: (both(x) - both(0)) / (1 - both(0)))


def test_cobide_s_winners_keep_their_pair_and_its_frame_is_the_better_half_s():
    won, last, rotated = np.zeros(60, bool), np.zeros(60), 0
    for before, trials, _ in generations(start("cobide", "rastrigin", 3), 100):
        drew_again = (last != trials.F) | (trials.F_drawn > 1)  # a new F may be capped as well
        assert (last == trials.F)[won].all() and drew_again[~won].all()
        won, last = trials.accepted.copy(), trials.F.copy()
        if trials.origin[0, 0] & ROTATED:
            rotated += 1
            axes = np.linalg.eigh(np.cov(before.x[np.argsort(before.f)[:30]].T))[1]
            mirrored = np.where(
                abs(trials.v) > 5.12, np.sign(trials.v) * 10.24 - trials.v, trials.v
            )
            x, v, u = (each @ axes for each in (before.x, mirrored, trials.u))
            unrepaired = (trials.origin == ROTATED | CROSSED).all(axis=1)
            assert (np.isclose(u, x) | np.isclose(u, v))[unrepaired].all() and unrepaired.sum() > 20
    assert 28 <= rotated <= 52


def test_mde_pbx_follows_the_best_of_fifteen():
    state, trials = make((100, 1))
    found = []
    for _ in range(200):
        MDE.mutation.pick_donors(state, trials)
        found.append(trials.donors[:, [0, 1, 3, 4]].copy())
    i, best, r1, r2 = np.concatenate(found).T
    assert ((r1 != i) & (r1 != best) & (r2 != i) & (r2 != best) & (r1 != r2)).all()
    chances = [comb(99 - rank, 14) / comb(100, 15) for rank in range(10)]
    assert np.bincount(best)[:10] / len(best) == pytest.approx(chances, abs=0.007)


@pytest.mark.parametrize(("progress", "pool"), [(0, 50), (0.5, 25), (0.999, 1)])
def test_mde_pbx_inherits_from_one_of_a_shrinking_elite(progress, pool):
    state, trials = make((100, 3), None, MDE.perturbation, progress=progress)
    partners = set()
    for _ in range(10):
        trials.u[:], trials.origin[:] = 99, (0, CROSSED, 0)
        MDE.perturbation.perturb(state, trials)
        rows = [state.x[:, 0].tolist().index(value) for value in trials.u[:, 0]]
        assert (trials.u[:, 1] == 99).all() and (trials.u[:, 2] == state.x[rows, 2]).all()
        partners.update(rows)
    assert partners == set(range(pool))


def test_mde_pbx_s_draws_and_power_means():
    state, trials = make((5000, 1), None, MDE.control)
    MDE.control.sample(state, trials)
    assert follows(trials.F_drawn, cauchy_between(0.5, 0, 1))
    assert follows(trials.CR_drawn, stats.truncnorm(-6, 4, 0.6, 0.1).cdf)
    succeed(trials, [0, 1], F=[0.25, 1], CR=[0, 0.16])
    shares = []
    for _ in range(300):
        state.signals["M_F"][0] = state.signals["M_CR"][0] = 0
        MDE.control.learn(state, trials)  # the means are 0.5625^(2/3) and 0.032^(2/3)
        shares.append([state.signals["M_F"][0] / 0.68142, state.signals["M_CR"][0] / 0.100794])
    for share, most in zip(np.transpose(shares), (0.2, 0.1), strict=True):
        assert follows(share, stats.uniform(0, most).cdf)


def test_cipde_blends_the_best_and_a_stuck_member_inherits_the_blend():
    failures, inherited, shares = np.zeros(12), 0, []
    for before, trials, _ in generations(start("cipde(pop_size=12, patience=3)"), 40):
        order, x = np.argsort(before.f, kind="stable"), before.x
        for rank, i in enumerate(order, 1):
            m, (r1, r2) = trials.buffer("blended")[i], trials.donors[i, 3:5]
            assert 1 <= m <= rank and len({i, r1, r2}) == 3
            shares.append(m / (rank + 1))
            c = sum(2 * (m - k + 1) / (m * (m + 1)) * x[order[k - 1]] for k in range(1, m + 1))
            assert trials.v[i] == pytest.approx(x[i] + trials.F[i] * (c - x[i] + x[r1] - x[r2]))
            left = trials.origin[i] & CROSSED == 0
            assert trials.u[i][left] == pytest.approx((c if failures[i] > 3 else x[i])[left])
        inherited += np.count_nonzero(trials.origin == PERTURBED)
        failures = np.where(trials.accepted, 0, failures + 1)
    assert inherited > 50 and np.mean(shares) == pytest.approx(0.5, abs=0.04)


def test_colshade_draws_from_each_mutation_s_memories_above_a_critical_f():
    state, trials = make((20_000, 1), None, COLSHADE.control)
    state.size = 25  # so that the floor is 0.2 at CR = 0
    for name, value in {"M_CR": -1, "M_F_levy": 0.9, "M_CR_levy": 0.7, "p_levy": 0.3}.items():
        state.signals[name][:] = value
    COLSHADE.control.sample(state, trials)
    flies, F, CR = flights(trials) == 1, trials.F_drawn, trials.CR_drawn
    assert flies.mean() == pytest.approx(0.3, abs=0.01)
    assert (CR[~flies] == 0).all() and follows(F[~flies], cauchy_between(0.5, 0.2))
    assert follows(CR[flies], stats.norm(0.7, 0.1).cdf)
    floors = np.sqrt((1 - CR[flies] / 2) / 25)
    assert follows(cauchy_between(0.9, floors)(F[flies]), stats.uniform.cdf)


def test_colshade_s_flights_are_levy_s_and_its_pool_is_rounded_up():
    state, trials = make((1000, 5), None, COLSHADE.greed)
    flights(trials)[:], trials.F[:], trials.pool = 1, 0.5, (2, 2)
    COLSHADE.mutation.pick_donors(state, trials)
    COLSHADE.mutation.mutate(state, trials)
    x = state.population
    steps = (trials.v - x)[2:] / (x[trials.donors[:, 1]] - x)[2:] / 0.5
    assert follows(steps.ravel(), stats.levy(scale=0.01).cdf)
    for state.size, pool in ((100, 11), (101, 12), (19, 3)):
        COLSHADE.greed.size_pool(state, trials)
        assert int(trials.pool[0]) == pool


def test_colshade_weighs_and_learns_by_hand():
    state, trials = make((4, 1), None, COLSHADE.control, COLSHADE.update)
    gain, f = [4 * VIOLATION, VIOLATION, 3, 6], [2, VIOLATION, 1, 1]
    succeed(trials, range(4), gain=gain, f=f, F=[0.2, 0.8, 0.5, 1], CR=[0.5, 1, 0, 0])
    flights(trials)[:] = 1, 1, 0, 0
    COLSHADE.weights.weigh(state, trials)
    assert trials.weights * 2.75 == pytest.approx([1, 0.25, 0.5, 1])
    COLSHADE.update.write(state, trials, COLSHADE.control)
    COLSHADE.control.learn(state, trials)
    assert state.signals["p_levy"] == pytest.approx(0.125 + 0.75 * 1.25 / 2.75)
    succeed(trials, [0])  # only the flights' turn moves on
    COLSHADE.update.write(state, trials, COLSHADE.control)
    written = [state.signals[name][:2] for name in ("M_F", "M_CR", "M_F_levy", "M_CR_levy")]
    assert np.array(written) == pytest.approx(
        np.array([[0.9, 0.5], [-1, 0.5], [0.5, 0.2], [2 / 3, 0.5]])
    )


def repaired(repair, state, trials):
    trials.u[:], trials.origin[:] = (-30, 30, 7), CROSSED
    repair.apply(state, trials)
    assert (trials.u[:, 2] == 7).all()
    return trials.u[:, :2].T


def test_the_random_repairs():
    below, above = repaired(COLSHADE.repair, *make(np.zeros((2000, 3))))
    assert follows(below, stats.uniform(-10, 1).cdf) and follows(above, stats.uniform(9, 1).cdf)
    state, trials = make(np.zeros((4, 3)))
    found = np.array([repaired(ENMODE.repair, state, trials).copy() for _ in range(900)])
    assert (found == found[:, :, :1]).all()  # a generation treats all its trials alike
    halves, lows = ((found[:, :, 0] == pair).all(axis=1) for pair in ((-5, 5), (-10, -10)))
    assert [halves.mean(), lows.mean()] == pytest.approx([1 / 3, 1 / 3], abs=0.05)
    assert follows(found[~halves & ~lows, :, 0].ravel(), stats.uniform(-10, 20).cdf)


def test_enmode_scores_and_learns_by_hand():
    state, trials = make((5, 1), None, ENMODE.mutation)
    # A violation falls by a quarter, one rises, one ends; a value falls by a half, and one rises.
    gain, f = [VIOLATION, -VIOLATION, VIOLATION, 2, -1], [3 * VIOLATION, 2 * VIOLATION, 7, 2, 5]
    succeed(trials, [0, 2, 3], gain=gain, f=f, strategy=[0, 0, 1, 1, 1])
    assert scores(trials) == pytest.approx([0.25, 0, 1.25, 0.75, 0.25])
    ENMODE.weights.weigh(state, trials)
    assert trials.weights[:3] == pytest.approx([1 / 9, 5 / 9, 3 / 9])
    for state.nfev, chance in ((750, 1 / 7), (751, 0.5)):
        ENMODE.mutation.learn(state, trials)
        assert state.signals["p_archive"] == pytest.approx(chance)


def test_enmode_s_draws_and_its_archive_of_distinct_survivors():
    state, trials = make((5000, 40), None, ENMODE.control)
    ENMODE.control.sample(state, trials)
    assert set(trials.slot) == set(range(150))
    assert follows(trials.F_drawn, cauchy_between(0.5))
    assert follows(trials.CR_drawn, cauchy_between(0.2))
    survivors, borrowed = set(), 0
    for before, trials, after in generations(start("enmode(pop_size=20)", budget=700), 50):
        survivors |= set(map(tuple, before.population[~trials.accepted[: before.size]]))
        held = set(map(tuple, after.archive))
        assert held <= survivors and len(held) == after.archive_size == min(40, len(survivors))
        from_archive = trials.donors[: trials.n, 4] >= before.size
        assert not trials.strategy[: trials.n][from_archive].any()
        borrowed += from_archive.sum()
    assert borrowed > 50 and after.size < 10 and after.archive_size == 40


@pytest.mark.parametrize("algorithm", ["colshade", "enmode"])
def test_the_constrained_pair_finds_the_lightest_spring(algorithm):
    found = deviz.minimize(deviz.problem("spring"), algorithm=algorithm, seed=1, max_evals=100_000)
    assert 0.012665232 < found.fun < 0.012719055  # the worst of the authors' runs

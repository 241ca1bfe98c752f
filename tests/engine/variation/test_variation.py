"""Donors, mutants, crossover, repair and perturbation."""

import numpy as np
import pytest
from scipy import stats

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.mohamed2019.ordered import HybridMutation, OrderedMutation
from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.mutation import ClassicMutation
from deviz.engine.parts.variation.perturbation import SpreadPerturbation, StablePerturbation
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED
from tests.engine.bench import make, succeed


def picks(mutation, size, greed=None, repeats=1500, **options):
    """Many generations' donors, as (5, repeats, size), with the last trials. Rank equals row."""
    state, trials = make((size, 1), None, mutation, *[greed] * bool(greed), **options)
    trials.F[:] = 0.5
    found = []
    for _ in range(repeats):
        if greed:
            greed.size_pool(state, trials)
        mutation.pick_donors(state, trials)
        found.append(trials.donors[:, :5].T.copy())
    return np.stack(found, axis=1), trials


def all_differ(*rows):
    return (np.diff(np.sort(np.broadcast_arrays(*rows), axis=0), axis=0) > 0).all()


def test_the_mutant():
    state, trials = make([[1, 2], [4, 0], [0, 6], [-2, 2]], archive=[[3, 3]])
    trials.donors[0, :5], trials.Fw[0], trials.F[0] = (0, 1, 0, 2, 4), 0.25, 0.5
    ClassicMutation().mutate(state, trials)
    assert trials.v[0].tolist() == [1 + 0.75 - 1.5, 2 - 0.5 + 1.5]


@pytest.mark.parametrize(
    ("strategy", "size", "pattern", "Fw"),
    [
        ("rand/1", 4, "r--rr", 0),
        ("rand/2", 6, "rrrrr", 0.5),
        ("best/1", 4, "b--rr", 0),
        ("best/2", 5, "brrrr", 0.5),
        ("current-to-best/1", 4, "ibirr", 0.5),
        ("current-to-rand/1", 4, "irirr", None),
    ],
)
def test_classic_donors_at_the_smallest_size(strategy, size, pattern, Fw):
    mutation, i = ClassicMutation(strategy), np.arange(size)
    donors, trials = picks(mutation, size)
    assert mutation.min_size == size
    assert all_differ(i, *(rows for rows, kind in zip(donors, pattern, strict=True) if kind == "r"))
    for rows, kind in zip(donors, pattern, strict=True):
        if kind == "r":
            assert stats.chisquare(np.bincount(rows[:, 0])[1:]).pvalue > 0.001
        elif kind != "-":
            assert (rows == (0 if kind == "b" else i)).all()
    assert len(set(trials.Fw)) == size if Fw is None else set(trials.Fw) == {Fw}


@pytest.mark.parametrize(
    ("algorithm", "size", "t", "pool", "avoids_target", "Fw"),
    [
        ("jade", 50, 0, 3, False, 0.5),  # 2.5 rounds up
        ("l-shade", 4, 0, 2, False, 0.5),
        ("l-shade", 60, 0, 7, False, 0.5),
        ("il-shade", 50, 0.4, 8, True, 0.5),
        ("jso", 40, 0.19, 9, True, 0.35),
        ("jso", 40, 0.2, 9, True, 0.4),
        ("jso", 40, 0.4, 8, True, 0.6),
        ("jso", 40, 0.5, 8, False, 0.6),
        ("lshade-rsp", 70, 0, 5, True, 0.35),  # 5.95 rounds down
        ("lshade-rsp", 70, 0.9, 11, False, 0.6),
        ("shade", 50, 0, 10, False, 0.5),
        ("db-shade", 50, 0, 9, True, 0.5),
    ],
)
def test_the_pbest_pool_and_weight(algorithm, size, t, pool, avoids_target, Fw):
    recipe = ALGORITHMS[algorithm]
    (base, pbest, own, _, _), trials = picks(recipe.mutation, size, recipe.greed, progress=t)
    assert set(pbest.flat) == set(range(pool))
    assert (base == np.arange(size)).all() and (own == base).all()
    assert (pbest == base).any() != avoids_target
    assert trials.Fw == pytest.approx(Fw)


def test_r2_comes_evenly_from_the_population_and_the_archive():
    recipe = ALGORITHMS["l-shade"]
    (i, _, _, r1, r2), _ = picks(recipe.mutation, 4, recipe.greed, archive=[0, 0])
    assert all_differ(i, r1, r2)
    assert r1.max() == 3
    assert np.bincount(r2[:, 0]) / 1500 == pytest.approx(
        [0, 1 / 6, 1 / 6, 1 / 6, 0.25, 0.25], abs=0.03
    )


def test_all_distinct_donors_exist_among_four():
    recipe = ALGORITHMS["db-shade"]
    (i, pbest, _, r1, r2), _ = picks(recipe.mutation, 4, recipe.greed)
    assert all_differ(i, pbest, r1, r2)


def test_ranked_donors():
    recipe = ALGORITHMS["lshade-rsp"]
    (_, pbest, _, r1, r2), _ = picks(recipe.mutation, 6, recipe.greed, archive=[0, 0], progress=0.9)
    assert all_differ(pbest, r1, r2)
    assert (r2 >= 6).mean() == pytest.approx(2 / 8, abs=0.015)
    seen = np.bincount(r1[pbest == 0])[1:]
    assert stats.chisquare(seen, seen.sum() * np.array([5, 4, 3, 2, 1]) / 15).pvalue > 0.001


def test_ordered_donors_are_sorted_members():
    (i, best, _, mid, worst), _ = picks(OrderedMutation(), 5, archive=[0])
    assert all_differ(i, best, mid, worst)
    assert (best < mid).all() and (mid < worst).all() and worst.max() == 4
    (_, best, _, mid, worst), _ = picks(OrderedMutation(True), 30, ALGORITHMS["ebde"].greed)
    assert best.max() == 2 and (best <= mid).all() and (mid <= worst).all() and (best == mid).any()


@pytest.mark.parametrize(
    ("old", "gains", "new"),
    [(0.5, [3, 1], 0.55), (0.78, [1, 0], 0.8), (0.22, [0, 1], 0.2), (0.5, [np.inf, 1], 0.5)],
)
def test_the_class_memory(old, gains, new):
    hybrid = HybridMutation()
    state, trials = make((5000, 1), None, hybrid, slots=2)
    state.signals["M_P"][1] = old
    trials.slot[:] = trials.written = 1
    hybrid.pick_donors(state, trials)
    assert 1 - trials.strategy.mean() == pytest.approx(old, abs=0.02)
    succeed(trials, [0, 1], gain=gains, strategy=[0, 1])
    hybrid.learn(state, trials)
    assert state.signals["M_P"] == pytest.approx([0.5, new])


def crossed(kind, CR):
    state, trials = make(np.zeros((20_000, 5)))
    trials.v[:], trials.CR[:] = 1, CR
    Crossover(kind).cross(state, trials)
    assert (trials.u == trials.origin).all()
    return trials.origin.astype(int)


@pytest.mark.parametrize(
    ("kind", "CR", "mean"),
    [
        ("bin", 0, 1), ("bin", 0.25, 2), ("bin", 1, 5), ("bin", 1.2, 5),
        ("exp", 0, 1), ("exp", 0.5, 1.9375), ("exp", 1, 5), ("none", 0, 5),
    ],
)  # fmt: skip
def test_crossover_takes_the_expected_number_of_coordinates(kind, CR, mean):
    mask = crossed(kind, CR)
    assert mask.sum(axis=1).min() >= 1
    assert mask.mean(axis=0) == pytest.approx(mean / 5, abs=0.012)


def test_exponential_crossover_copies_one_cyclic_run():
    mask = crossed("exp", 0.6)
    assert np.abs(mask - np.roll(mask, 1, axis=1)).sum(axis=1).max() == 2


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("midpoint", [6, -7, 5]),
        ("reflect", [8, -7, -10]),
        ("clip", [10, -10, 10]),
        ("redraw", None),
    ],
)
def test_repair_touches_only_crossed_coordinates_that_are_outside(rule, expected):
    state, trials = make([[2, -4, 0, 1, 11]])
    trials.u[0], trials.origin[0, :4] = [12, -13, 50, 10, 11], CROSSED
    Repair(rule).apply(state, trials)
    assert trials.u[0, :3].tolist() == expected if expected else np.abs(trials.u[0, :3]).max() < 10
    assert trials.u[0, 3:].tolist() == [10, 11]
    assert trials.origin[0].tolist() == [CROSSED | REPAIRED] * 3 + [CROSSED, 0]


@pytest.mark.parametrize("alpha", [0.5, 1.0, 1.5, 2.0])
def test_jumps_are_stable_noise_on_inherited_coordinates(alpha):
    jumps = StablePerturbation(False, alpha=alpha)
    state, trials = make(np.zeros((10_000, 3)), None, jumps, box=(-100, 100))
    trials.origin[:, 0] = CROSSED
    jumps.perturb(state, trials)
    jumped = trials.origin[:, 1] == PERTURBED
    assert jumped.mean() == pytest.approx(0.2, abs=0.012) == state.signals["perturbed"][0]
    assert not trials.u[:, 0].any() and not trials.u[~jumped].any() and trials.u[jumped, 1:].all()
    places = np.array([-0.5, -0.1, 0, 0.05, 0.2, 1])
    seen = (trials.u[jumped, 1:].reshape(-1, 1) < places).mean(axis=0)
    assert seen == pytest.approx(stats.levy_stable(alpha, 0, scale=0.1).cdf(places), abs=0.025)


@pytest.mark.parametrize("repair", [False, True])
def test_fd_de_pushes_by_the_best_point_s_spread(repair):
    push = SpreadPerturbation(repair, tau=1.0)
    state, trials = make(np.full((5000, 3), 9.0), None, push)
    state.best_x[:], state.generation = (1, 3, 5), 1
    trials.u[:], trials.origin[:, 0] = 9, CROSSED
    push.perturb(state, trials)
    assert (trials.u[:, 0] == 9).all() and trials.u.min() == 9
    # The deviation is 2, and 2 (1 + 1 / (2 pi)) = 2.3183.
    assert trials.u.max() == pytest.approx(10 if repair else 11.3183, abs=0.003)
    assert (trials.u == 9.5).any() == repair


def test_fd_de_tosses_one_coin_per_generation():
    push = SpreadPerturbation()
    state, trials = make((4, 2), None, push)
    shares = []
    for _ in range(4000):
        trials.origin[:] = 0
        push.perturb(state, trials)
        shares.append((trials.origin != 0).mean())
    assert set(shares) == {0, 1}
    assert np.mean(shares) == pytest.approx(0.05, abs=0.01)

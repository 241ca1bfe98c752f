"""Where the rivals' F and CR come from, against hand-worked numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.awad2017.sinusoidal_history import expected_generations
from deviz.engine import random
from tests.engine.bench import generations, make, start, succeed

LPALM, PADE, HIP, SINUSOID, SORTED = (
    ALGORITHMS[name].control
    for name in ("lpalmde", "pade", "hip-de", "lshade-cnepsin", "nl-shade-rsp")
)


def quartile_gap(values):
    return np.subtract(*np.quantile(values, [0.75, 0.25]))


@given(
    st.lists(st.floats(0.001, 1), min_size=2, max_size=6), st.integers(1, 200), st.integers(0, 99)
)
def test_universal_sampling_is_within_one_of_the_expected_counts(ratings, n, seed):
    chances, labels = np.array(ratings) / sum(ratings), np.zeros(n, int)
    random.deal(random.new_stream(seed), n, chances, labels)
    assert np.abs(np.bincount(labels, minlength=len(chances)) - n * chances).max() <= 1 + 1e-9


def test_universal_sampling_shuffles():
    labels = np.zeros(2000, int)
    random.deal(random.new_stream(1), 2000, np.array([0.5, 0.5]), labels)
    assert labels[:1000].mean() == pytest.approx(0.5, abs=0.05)


def after_three_successes(control, CR=(0.2, 0.4, 0, 0, 0.8)):
    """Groups 1 and 2 have four members, and two and one successes. The rest have none."""
    state, trials = make((12, 2), None, control)
    succeed(
        trials, [0, 1, 4], slot=[0] * 4 + [1] * 4 + [2, 2, 3, 3], weights=[0.5, 0.25, 0.25],
        F=[0.4, 0.8, 0, 0, 0.4], CR=CR, accepted=[1, 1, 0, 0, 1],
    )  # fmt: skip
    return state, trials


def test_pade_rates_its_groups_and_rewrites_a_weakest_one():
    rewritten = set()
    for seed in range(20):
        state, trials = after_three_successes(PADE)
        state.rng[:] = seed
        PADE.learn(state, trials)
        ratings = np.array([4 / 12, 1 / 12, 0.01, 0.01])
        assert state.stores["group_shares"] == pytest.approx(ratings / ratings.sum())
        assert state.signals["M_F"] == pytest.approx(0.28 / 0.5)
        assert sorted(state.signals["M_CR"]) == pytest.approx([0.22 / 0.4, 0.6, 0.6, 0.6])
        rewritten.add(int(state.signals["M_CR"].argmin()))
    assert rewritten == {2, 3}


def test_a_group_s_CR_of_zero_is_permanent():
    state, trials = after_three_successes(PADE, CR=[0] * 5)
    trials.slot[8:] = 0, 1, 2, 2
    succeed(trials, [0, 4, 10], F=[0.5] * 12)
    PADE.learn(state, trials)
    trials.CR[:] = 0.7
    PADE.learn(state, trials)
    assert state.signals["M_CR"].tolist() == [0.6, 0.6, 0.6, -1]
    state.stores["group_shares"][:] = 0.25
    PADE.sample(state, trials)
    assert ((trials.CR_drawn == 0) == (trials.slot == 3)).all()


def test_hip_de_learns_F_slowly_and_winners_keep_their_pair():
    state, trials = after_three_successes(HIP)
    HIP.learn(state, trials)
    assert state.signals["M_F"] == pytest.approx(0.9 * 0.6 + 0.1 * 0.56)
    assert state.traits["F"][:5].tolist() == [0.4, 0.8, 0.5, 0.5, 0.4]
    state, trials = make((20_000, 1), None, HIP)
    HIP.sample(state, trials)
    own_F, own_CR = trials.F_drawn == 0.5, trials.CR_drawn == 0.9
    assert [own_F.mean(), own_CR.mean()] == pytest.approx([0.1, 0.1], abs=0.007)
    assert (own_F & own_CR).mean() == pytest.approx(0.01, abs=0.003)


def test_lpalmde_draws_one_CR_per_group_and_follows_the_groups_means():
    state, trials = make((30_000, 1), None, LPALM)
    state.signals["M_F"][0] = 50  # so far from 0 that nothing is drawn again
    LPALM.sample(state, trials)
    assert quartile_gap(trials.F_drawn) == pytest.approx(2 * 0.2, rel=0.04)
    assert (
        len(set(zip(trials.slot, trials.CR_drawn, strict=True))) == len(set(trials.CR_drawn)) == 6
    )

    state, trials = after_three_successes(LPALM)
    trials.buffer("group_CR")[:6] = 0.6, 0.3, 1, 1, 0, 0
    LPALM.learn(state, trials)
    squares, plain = 0.36 / 3 + 0.09 / 12 + 0.02, 0.6 / 3 + 0.3 / 12 + 0.02
    assert state.signals["M_CR"] == pytest.approx(squares / plain)
    assert state.signals["M_F"] == pytest.approx(0.56)


def test_the_last_generation_s_number_is_the_one_that_the_authors_list():
    found = [expected_generations(10_000 * dim, 18 * dim) for dim in (10, 30, 50, 100)]
    assert found == pytest.approx([2163, 2745, 3022, 3401], abs=1)
    assert expected_generations(1000, 4) == 250


@pytest.mark.parametrize(("steady_wins", "waves"), [(2, False), (1, True), (0, True)])
def test_the_scheme_with_the_better_record_sets_F(steady_wins, waves):
    state, trials = make((8, 1), None, SINUSOID, progress=0.5)  # the last generation is 173
    state.generation, state.stores["scheme_record"][3, 0, 0] = 30, steady_wins
    SINUSOID.sample(state, trials)
    wave = np.sin(2 * np.pi * trials.buffer("frequency") * 30) * 30 / 173
    assert trials.F_drawn == pytest.approx((1 + waves * wave) / 2)
    succeed(trials, [1, 2, 3])
    SINUSOID.learn(state, trials)
    assert state.stores["scheme_record"][10].tolist() == [[3, 5], [1, 1]][:: -1 if waves else 1]


def test_the_first_twenty_generations_toss_a_coin_and_frequencies_are_remembered():
    loop, steady = start("lshade-cnepsin"), []
    for before, trials, after in generations(loop, 20):
        steady.append((trials.F[: trials.n] == 0.5).all())
        won = trials.successes[: trials.success_count]
        gain, frequency = before.f[won] - trials.f[won], trials.buffer("frequency")[won]
        assert frequency.min() > 0 and frequency.max() <= 1
        lehmer = gain @ frequency**2 / (gain @ frequency)
        assert after.signals["M_freq"][trials.written] == pytest.approx(lehmer)
    assert 4 <= sum(steady) <= 16


@pytest.mark.parametrize("algorithm", ["lshade-cnepsin", "lshade-spacma"])
def test_the_second_half_draws_F_as_shade_does(algorithm):
    control = ALGORITHMS[algorithm].control
    state, trials = make((20_000, 1), None, control, progress=0.501)
    state.signals["M_F"][:] = 50
    control.sample(state, trials)
    assert quartile_gap(trials.F_drawn) == pytest.approx(2 * 0.1, rel=0.04)


def test_spacma_s_first_half_draws_F_near_a_half():
    control = ALGORITHMS["lshade-spacma"].control
    state, trials = make((5000, 1), None, control, progress=0.5)
    control.sample(state, trials)
    assert np.quantile(trials.F_drawn, [0, 0.5, 1]) == pytest.approx([0.45, 0.5, 0.55], abs=0.003)


@pytest.mark.parametrize("n", [50, 20])
def test_the_smallest_CR_goes_to_the_best_member(n):
    f = np.random.default_rng(1).permutation(50)
    state, trials = make((50, 3), f, SORTED)
    trials.n = n
    SORTED.sample(state, trials)
    assert np.argsort(trials.CR_drawn[:n]).tolist() == np.argsort(f[:n]).tolist()


def test_nl_shade_rsp_has_twenty_slots_per_dimension():
    slots = [len(SORTED.sized(dim).signals(0)[0].initial) for dim in (1, 10, 50, 100)]
    assert slots == [40, 200, 1000, 1000]


def test_nl_shade_rsp_resets_a_slot_without_using_its_turn():
    update = ALGORITHMS["nl-shade-rsp"].update
    state, trials = make((4, 1), None, SORTED, update)
    update.write(state, trials, SORTED)
    assert [state.signals[m][:2].tolist() for m in ("M_F", "M_CR")] == [[0.5, 0.2]] * 2
    succeed(trials, [0], weights=[1], F=[0.75], CR=[0.25])
    update.write(state, trials, SORTED)
    succeed(trials, [0], F=[0.25], CR=[0])
    update.write(state, trials, SORTED)
    assert state.signals["M_F"][:3].tolist() == [0.75, 0.25, 0.2]
    assert state.signals["M_CR"][:3].tolist() == [0.25, 0.5, 0.2]

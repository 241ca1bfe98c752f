"""The rivals' population schedules and archives, against hand-worked numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deviz.algorithms import ALGORITHMS
from deviz.engine.parts.parameters.control import SelfAdaptive
from deviz.engine.parts.survival.archive import ExpiringArchive, HistoryArchive
from tests.engine.bench import make, succeed


@pytest.mark.parametrize(
    ("algorithm", "at_1", "at_10"),
    [
        ("lpalmde", 46, 230), ("pade", 25, 182), ("hip-de", 30, 150), ("lshade-cnepsin", 36, 180),
        ("lshade-spacma", 36, 180), ("sade", 50, 50), ("code", 30, 30), ("epsde", 50, 50),
        ("mpede", 250, 250), ("edev", 100, 100), ("dynnp-de", 200, 200), ("nl-shade-rsp", 60, 300),
        ("l-srtde", 40, 200), ("cma-es", 6, 10),
    ],
)  # fmt: skip
def test_initial_sizes(algorithm, at_1, at_10):
    population = ALGORITHMS[algorithm].population
    assert [population.initial_size(dim, 10**5, 4) for dim in (1, 10)] == [at_1, at_10]


def test_least_sizes():
    least = {"lpalmde": 6, "pade": 4, "hip-de": 6, "sade": 6, "code": 6, "epsde": 5}
    least |= {"mpede": 20, "edev": 60}
    assert {name: ALGORITHMS[name].min_size for name in least} == least


@pytest.mark.parametrize(
    ("algorithm", "initial", "sizes"),
    [
        # The pivot is (60,000, 60). Halfway to it, a quarter of the 120 have left.
        ("pade", 180, {180: 180, 30_090: 150, 59_999: 61, 60_000: 60, 75_000: 32, 90_000: 4}),
        # The plateau is 23 generations of 200. Then 194 leave over 85,400 evaluations.
        ("hip-de", 200, {4600: 200, 5040: 200, 5041: 199, 47_300: 103, 90_000: 6}),
        # 300 - 296 t^(1 - t), where 0.25^0.75 = 0.35355 and 0.5^0.5 = 0.70711.
        ("nl-shade-rsp", 300, {0: 300, 22_500: 195, 45_000: 91, 90_000: 4}),
        ("l-srtde", 200, {200: 199, 45_001: 101, 90_000: 4}),
        ("dynnp-de", 200, {22_499: 200, 22_500: 100, 45_000: 50, 67_500: 25, 90_000: 25}),
        ("dynnp-de", 13, {22_500: 7, 45_000: 4, 67_500: 4}),
    ],
)
def test_schedules(algorithm, initial, sizes):
    recipe = ALGORITHMS[algorithm]
    size_after = recipe.population.size_after
    assert {n: size_after(initial, recipe.min_size, n, 90_000) for n in sizes} == sizes


@given(st.sampled_from(list(ALGORITHMS.values())), st.integers(0, 300), st.integers(0, 3000))
def test_no_schedule_grows_or_goes_below_the_least_size(recipe, spare, more):
    least = recipe.min_size
    initial, budget = least + spare, least + spare + more
    sizes = [recipe.population.size_after(initial, least, n, budget) for n in range(1, budget + 1)]
    assert initial >= sizes[0] and sizes == sorted(sizes, reverse=True) and sizes[-1] >= least


def test_halving_sets_each_member_against_its_partner_in_the_other_half():
    state, _ = make(np.arange(7)[:, None], [5, 1, 3, 9, 4, 2, 3], SelfAdaptive())
    state.traits["F"][:] = np.arange(7) / 10
    ALGORITHMS["dynnp-de"].population.shrink(state, 4)
    # 4 beats 0, 5 loses to 1, the tie leaves 2, and 3 has no partner though it is the worst.
    assert state.ids[:4].tolist() == state.population.ravel().tolist() == [4, 1, 2, 3]
    assert state.traits["F"][:4].tolist() == [0.4, 0.1, 0.2, 0.3]
    assert state.f[state.order[:4]].tolist() == [1, 3, 4, 9]


def test_entries_leave_the_archive_at_their_age_whatever_trimming_moved():
    archive = ExpiringArchive(1.0, lifetime=3)
    state, trials = make((8, 1), None, archive)
    for generation in range(1, 20):
        succeed(trials, [0, 1], displaced=[[generation], [generation]])
        state.size = 8
        archive.store(state, trials)
        held = state.archive.ravel()
        assert held.min() >= generation - 3
        assert (held + state.stores["archive_ages"][: len(held)] == generation).all()
        if generation == 9:
            assert sorted(held) == [6, 6, 7, 7, 8, 8, 9, 9]
        if generation > 9:
            state.size = 5
            archive.trim(state)
            assert state.archive_size == 5


def test_the_history_keeps_old_entries_and_all_parents_equally_often():
    archive, kept = HistoryArchive(1.0), []
    state, trials = make([[0], [1], [2], [9]], archive=[4, 5, 6])
    trials.accepted[3], trials.displaced[3] = True, 3  # 9 has just replaced 3
    for _ in range(3000):
        state.archive_size = 3
        state.archive[:, 0] = 4, 5, 6
        archive.store(state, trials)
        kept += state.archive.ravel().tolist()
    assert np.bincount(np.array(kept, int)) / 3000 == pytest.approx([4 / 7] * 7, abs=0.03)

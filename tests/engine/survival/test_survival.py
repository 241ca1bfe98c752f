"""Selection, the archive, ranking, shrinking and restarts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.meng2023.restart import DiversityRestart
from deviz.engine.parts.survival.archive import Archive
from deviz.engine.parts.survival.population import LinearReduction, members
from deviz.engine.parts.survival.ranking import rank
from deviz.engine.parts.survival.selection import Selection
from tests.engine.bench import make, succeed

INF = np.inf


@pytest.mark.parametrize(
    ("ties", "accepted", "successes"),
    [
        ("reject", [0, 3], [0, 3]),
        ("accept", [0, 1, 3, 4], [0, 3]),
        ("succeed", [0, 1, 3, 4], [0, 1, 3]),
    ],
)
def test_selection(ties, accepted, successes):
    state, trials = make(np.ones((5, 1)), [5, 5, 5, INF, INF])
    trials.u[:], trials.f[:] = 2, [3, 5, 6, 1, INF]
    Selection(ties).select(state, trials)
    assert np.flatnonzero(state.population == 2).tolist() == accepted
    assert (trials.displaced[accepted] == 1).all()
    assert trials.successes[: trials.success_count].tolist() == successes
    assert trials.gain.tolist() == [2, 0, -1, INF, 0]
    assert state.f.tolist() == [3, 5, 5, 1, INF]


def test_the_archive_keeps_parents_overwrites_when_full_and_trims():
    archive, (state, trials) = Archive(1.4), make((4, 1), archive=[1, 2, 3])
    succeed(trials, [0, 2], displaced=[[4], [0], [5], [6]])
    archive.store(state, trials)
    assert state.archive.ravel().tolist() == [1, 2, 3, 4, 5]
    succeed(trials, [3])
    archive.store(state, trials)
    full = set(state.archive.flat)
    assert len(full) == 5 and 6 in full
    state.size = 2
    archive.trim(state)
    assert len(set(state.archive.flat) & full) == state.archive_size == 2
    assert archive.capacity(45) == 63


@given(st.data(), st.integers(4, 300))
def test_ranks_and_members_stay_together_through_changes_and_shrinking(data, size):
    rng = np.random.default_rng(data.draw(st.integers(0, 999)))
    state, trials = make(np.arange(size)[:, None], rng.integers(0, 50, size))
    state.traits["own"] = np.arange(size, dtype=float)
    for nfev in sorted(data.draw(st.lists(st.integers(0, 1000), max_size=6))):
        rows = np.flatnonzero(rng.random(state.size) < rng.random())
        state.f[rows] = rng.choice([*range(50), INF], len(rows))
        by_id = dict(zip(state.ids[: state.size], state.f, strict=False))
        state.nfev = nfev
        rank(state, trials)
        LinearReduction(members(size)).resize(state, 4)
        n = state.size
        assert state.f[state.order[:n]].tolist() == sorted(by_id.values())[:n]
        assert sorted(state.order[:n]) == list(range(n))
        assert state.x[:n, 0].tolist() == state.ids[:n].tolist() == state.traits["own"][:n].tolist()
        assert [by_id[member] for member in state.ids[:n]] == state.f[:n].tolist()


@pytest.mark.parametrize(
    ("algorithm", "sizes"),
    [
        ("jso", [25, 25, 182, 466, 692, 1151]),
        ("fd-de", [25, 25, 182, 466, 692, 1151]),
        ("lshade-rsp", [119, 119, 348, 724, 1017, 1615]),
        ("l-shade", [36, 36, 180, 540, 900, 1800]),
        ("il-shade", [24, 24, 120, 360, 600, 1200]),
        ("de", [20, 20, 100, 100, 100, 100]),
    ],
)
def test_initial_sizes(algorithm, sizes):
    population = ALGORITHMS[algorithm].population
    assert [population.initial_size(dim, 10**6, 4) for dim in (1, 2, 10, 30, 50, 100)] == sizes
    assert [population.initial_size(30, budget, 4) for budget in (5, 31)] == [4, 15]


def test_linear_sizes_round_halves_up_unless_told_otherwise():
    assert ALGORITHMS["jso"].population.size_at(9, 4, 0.5) == 7
    assert ALGORITHMS["lshade-rsp"].population.size_at(9, 4, 0.5) == 6


def stuck(mode, spread, failures):
    """Four members in 2-D: the limit on failures is 0.6 * 4 * 2 = 4.8."""
    restart = DiversityRestart(mode)
    state, trials = make(spread * np.array([[0, 0], [1, 4], [2, 2], [4, 1]]), None, restart)
    state.traits["failures"][:], trials.gain[0] = failures, 1
    before, seen = state.population.copy(), []

    def evaluate(points, n, out):
        seen.extend(points[:n].copy())
        out[:n] = 99

    restart.consider(state, trials, evaluate)
    return state, before, np.array(seen)


def test_the_restart_needs_both_a_small_volume_and_enough_failures():
    state, _, seen = stuck("on", 0.4, failures=1)
    assert state.signals["volume"][0] == pytest.approx(0.2)  # ((1.6 / 40)^2)^(1/4)
    assert (state.signals["failures"][0], len(seen)) == (6, 0)
    assert len(stuck("on", 1e-4, failures=0)[2]) == len(stuck("off", 1e-4, failures=1)[2]) == 0


@pytest.mark.parametrize("mode", ["on", "as_released"])
def test_the_restart_mixes_coordinates(mode):
    state, before, seen = stuck(mode, 1e-4, failures=1)
    assert not np.array_equal(seen, before)
    assert all(set(seen[:, j]) <= set(before[:, j]) for j in range(2))
    assert np.array_equal(state.population, seen if mode == "on" else before)
    assert (state.f == 99).all() and not state.traits["failures"].any()

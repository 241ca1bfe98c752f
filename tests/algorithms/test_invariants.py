"""What must hold for every registered algorithm."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm, part_sources
from deviz.engine.recipe import ROLES, differences
from deviz.problems.custom import from_callable
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

pytestmark = pytest.mark.filterwarnings("ignore:Every variable is fixed")
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def check_budget_and_box(algorithm, bounds, budget, seed, options=None):
    seen = []

    def slope(points):  # its minimum lies outside, so mutants keep leaving the box
        seen.append(points)
        return points.sum(axis=1)

    r = deviz.minimize(
        slope, bounds, algorithm, max_evals=budget, seed=seed, vectorized=True, options=options
    )
    points, (low, high) = np.concatenate(seen), np.transpose(bounds)
    assert len(points) == r.nfev == budget
    assert ((low <= points) & (points <= high)).all()
    assert r.fun == points.sum(axis=1).min() == r.x.sum()


@each_algorithm
@given(
    st.lists(
        st.tuples(st.floats(-1e6, 1e6), st.sampled_from([0, 1e-9, 0.1, 1e3])),
        min_size=1,
        max_size=5,
    ),
    st.integers(0, 600),
    st.integers(0, 2**64 - 1),
    st.sampled_from([None, 0, 3]),
)
def test_the_budget_is_met_exactly_inside_the_box(algorithm, box, budget, seed, spare):
    bounds, least = [(low, low + width) for low, width in box], ALGORITHMS[algorithm].min_size
    size = None if spare is None else least + spare
    check_budget_and_box(algorithm, bounds, least + 4 + budget, seed, {"pop_size": size})


@given(st.data(), st.sampled_from(list(ALGORITHMS)), st.integers(1, 4))
def test_any_mix_of_parts_that_is_offered_works(data, algorithm, dim):
    recipe = ALGORITHMS[algorithm]
    for role in data.draw(st.lists(st.sampled_from(ROLES), max_size=5)):
        source = data.draw(st.sampled_from(part_sources(recipe, role)))
        recipe = find_algorithm(recipe.spec, {f"{role}_from": source.id})
    assert find_algorithm(recipe.spec) == recipe
    check_budget_and_box(recipe.spec, [(-1, 2)] * dim, 700, 1)


@each_algorithm
def test_every_part_on_offer_works(algorithm):
    for role in ROLES:
        for source in part_sources(ALGORITHMS[algorithm], role)[1:]:
            check_budget_and_box(algorithm, [(-1, 2)] * 2, 300, 1, {f"{role}_from": source.id})


def allowed(setting):
    if setting.kind is bool or setting.choices:
        return st.sampled_from(setting.choices or [True, False])
    if setting.kind is int:
        return st.integers(int(setting.low), min(int(setting.high), 80))
    return st.sampled_from([setting.low, setting.high]) | st.floats(setting.low, setting.high)


@each_algorithm
@settings(max_examples=15)
@given(st.data())
def test_any_allowed_settings_work(algorithm, data):
    offered = ALGORITHMS[algorithm].settings()
    kept_apart = ("pop_size", "repair_perturbed")  # they have tests of their own
    options = data.draw(
        st.fixed_dictionaries({n: allowed(s) for n, s in offered.items() if n not in kept_apart})
    )
    check_budget_and_box(algorithm, [(-1, 2)] * 3, 500, 1, options)


@each_algorithm
def test_one_dimension(algorithm):
    r = deviz.minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)], algorithm, max_evals=4000, seed=1)
    assert r.fun < 1e-4


@each_algorithm
def test_huge_values_in_a_huge_box_leave_a_state_that_can_be_saved(algorithm, tmp_path):
    def cliffs(points):
        return 1.7e308 * np.sin(points.sum(axis=1) * 1e-99)

    problem = from_callable(cliffs, [(-1e100, 1e100)] * 3, True)
    recording = Recorder(Setup.checked(problem, ALGORITHMS[algorithm], 3000, 1)).run()
    assert recording.result().fun < -1.6e308
    run_file.save(recording, tmp_path / "a.deviz")
    assert run_file.load(tmp_path / "a.deviz").replay_fault == ""


@each_algorithm
def test_values_that_are_not_finite_rank_last_and_stay_out_of_the_memories(algorithm):
    def holed(points):
        x, y = points.T
        return np.select([x > 2, x < -2, y > 2], [np.nan, -np.inf, np.inf], x**2 + y**2)

    setup = Setup.checked(from_callable(holed, [(-5, 5)] * 2, True), ALGORITHMS[algorithm], 6000, 1)
    recording = Recorder(setup).run()
    assert 0 <= recording.result().fun < 1e-3
    assert recording.series("worst")[0] == np.inf
    for name, signal in recording.signals.items():
        assert signal.kind != "memory" or np.isfinite(recording.series(name)).all()


@each_algorithm
@pytest.mark.parametrize("value", [3.0, np.nan])
def test_a_flat_function_and_one_with_no_finite_value(algorithm, value):
    r = deviz.minimize(lambda x: value, [(0, 1)] * 2, algorithm, max_evals=500, seed=1)
    assert (r.nfev, r.success, r.fun) == (500, value == 3, 3 if value == 3 else np.inf)
    assert ("finite" in r.message) != r.success


@each_algorithm
def test_it_solves_a_sphere_and_a_seed_decides_the_run(algorithm):
    p = deviz.problem("sphere", 5)
    budget = p.max_evals // max(part.effort for part in ALGORITHMS[algorithm].parts.values())
    assert deviz.minimize(p, algorithm=algorithm, seed=1, max_evals=budget).error < 1e-8
    first, again, other = (
        deviz.minimize(p, algorithm=algorithm, seed=s, max_evals=2000) for s in (1, 1, 2)
    )
    assert first.x.tolist() == again.x.tolist() != other.x.tolist()


# Those that cost more effort call on linear algebra or a library, or slice arrays by the batch.
@pytest.mark.parametrize(
    "algorithm", [a for a, r in ALGORITHMS.items() if all(p.effort == 1 for p in r.parts.values())]
)
def test_a_generation_allocates_no_arrays(algorithm):
    recipe = find_algorithm(algorithm, {"pop_size": 3840})

    def peak():
        loop = Setup.checked(deviz.problem("cec2017:21", 10), recipe, 10**9, 1).start()
        for _ in range(3):
            loop.step()
        tracemalloc.start()
        for _ in range(5):
            loop.step()
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    # tracemalloc also counts other threads, such as Dask's, so the same generations may be redone.
    assert any(peak() < 3840 for _ in range(3))  # less than one byte per member


def test_one_seed_gives_every_algorithm_the_same_first_members():
    p = deviz.problem("ackley", 3)
    states = [Setup.checked(p, r, seed=5).start().state for r in ALGORITHMS.values()]
    members = [state.population[np.argsort(state.ids)].tolist() for state in states]
    longest = max(members, key=len)
    assert all(each == longest[: len(each)] for each in members)


def test_dish_is_jso_with_distance_weights():
    p = deviz.problem("cec2017:5", 10)
    dish, weighted, jso = (
        deviz.minimize(p, algorithm=a, seed=3).x.tolist()
        for a in ("dish", "jso(weights=distance)", "jso")
    )
    assert dish == weighted != jso
    assert [role for role, *_ in differences(ALGORITHMS["jso"], ALGORITHMS["dish"])] == ["weights"]


@pytest.mark.parametrize("algorithm", ["ilshade-rsp", "fd-de"])
def test_without_repair_a_best_point_outside_the_box_is_flagged(algorithm):
    for repair in (True, False):
        r = deviz.minimize(
            lambda X: ((X - (3, 0, 0.5, -0.5)) ** 2).sum(axis=1), [(-1, 1)] * 4, algorithm,
            seed=1, vectorized=True, options={"repair_perturbed": repair},
        )  # fmt: skip
        assert r.outside_box == (r.x.max() > 1) == ("outside" in r.message) != repair


def test_specs():
    assert find_algorithm("DbL_SHADE").id == "dbl-shade"
    assert find_algorithm(" iLSHADE-RSP ( PJ = 0.10, alpha=1 ) ").spec == "ilshade-rsp(pj=0.1)"
    assert find_algorithm("fd-de(restart=As-Released)").restart.restart == "as_released"
    assert find_algorithm("de(strategy=current-to-rand/1)").crossover.crossover == "none"
    crossed = find_algorithm("de(strategy=current-to-rand/1, crossover=bin)")
    assert find_algorithm(crossed.spec).crossover.crossover == "bin"

"""What parts keep to themselves must survive a file, and a damaged copy must not reach them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deviz.algorithms import ALGORITHMS, find_algorithm, part_sources
from deviz.engine.loop import Loop, stores_of
from deviz.engine.recipe import ROLES
from deviz.recording import run_file
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.recorder import Recorder, check_branch
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from deviz.recording.validation import can_go_on
from tests.recording.making import record

with_stores = pytest.mark.parametrize(
    "algorithm", [id_ for id_, recipe in ALGORITHMS.items() if stores_of(recipe, 60, 2)]
)


def changed(checkpoint, **arrays):
    return Checkpoint(checkpoint.generation, checkpoint.nfev, checkpoint.arrays | arrays)


@pytest.mark.usefixtures("frequent_checkpoints")
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_saved_run_replays_exactly(algorithm, tmp_path):
    recording = record(algorithm)
    run_file.save(recording, tmp_path / "a.deviz")
    loaded = run_file.load(tmp_path / "a.deviz")
    for checkpoint in recording.checkpoints.kept[1::4]:
        after = Replayer(loaded).generation(checkpoint.generation).after
        assert checkpoint.equals(Checkpoint.of(after))


@with_stores
def test_a_store_outside_its_range_or_shape_is_refused(algorithm):
    recording = record(algorithm, budget=600)
    first = recording.checkpoints.kept[0]
    assert can_go_on(recording, first)
    for name, (good, low, high) in stores_of(recording.recipe, recording.setup.size, 5).items():
        beyond = [np.nan, -np.inf, *[low - 1] * (low > -10), *[2 * high] * (high < np.inf)]
        for bad in (*(np.full_like(good, v) for v in beyond), good[1:], np.zeros(good.shape, int)):
            assert not can_go_on(recording, changed(first, **{f"store.{name}": bad})), name


@with_stores
@settings(max_examples=20)
@given(st.data())
def test_any_stores_that_pass_the_check_can_be_run(algorithm, data):
    recording = record(algorithm, budget=60 if algorithm == "cma-es" else 600)
    setup, arrays = recording.setup, {}
    for name, (good, low, high) in stores_of(setup.recipe, setup.size, 5).items():
        ends = [good.flat[0], low, high, min(max(0.7, low), high)]
        arrays[f"store.{name}"] = np.full_like(good, data.draw(st.sampled_from(ends)))
    checkpoint = changed(recording.checkpoints.kept[0], **arrays)
    assert can_go_on(recording, checkpoint)
    state = recording.restore(checkpoint, setup.recipe)
    state.generation = 58  # past every window, and just before a choice of team
    loop = Loop(setup.recipe, state, setup.problem.new_evaluator())
    while not loop.finished:
        loop.step()
    assert np.abs(state.population).max() <= 5.12


@pytest.mark.parametrize(("algorithm", "rows"), [("l-srtde", 3), ("pade", 1000)])
def test_an_archive_that_its_stores_do_not_cover_is_refused(algorithm, rows):
    recording = record(algorithm, budget=600)
    damaged = changed(recording.checkpoints.kept[0], archive=np.zeros((rows, 5)))
    assert not can_go_on(recording, damaged)


@given(st.data(), st.sampled_from([a for a, recipe in ALGORITHMS.items() if not recipe.step]))
def test_any_branch_that_is_allowed_runs_and_replays(data, algorithm):
    original, recipe = record(algorithm, budget=1500), ALGORITHMS[algorithm]
    for role in data.draw(st.lists(st.sampled_from(ROLES), min_size=1, max_size=4)):
        source = data.draw(st.sampled_from(part_sources(recipe, role)))
        recipe = find_algorithm(recipe.spec, {f"{role}_from": source.id})
    branch = Branch(data.draw(st.integers(0, original.last - 1)), recipe)
    try:
        check_branch(original, branch)
    except ValueError:
        return
    recording = Recorder(original.setup, original, branch).run()
    assert recording.result().nfev == 1500
    assert all(can_go_on(recording, each) for each in recording.checkpoints.kept)
    after = Replayer(recording).generation(recording.last).after
    assert recording.checkpoints.kept[-1].equals(Checkpoint.of(after))


def test_a_run_cannot_branch_into_another_kind_of_step():
    with pytest.raises(ValueError, match="jSO cannot branch into L-SRTDE"):
        check_branch(record(), Branch(3, ALGORITHMS["l-srtde"]))

import csv
import io
import json
import os
import pickle
import shlex
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.cli import main
from deviz.problems.custom import from_callable
from deviz.recording import archive_file, export, run_file
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from tests.recording.making import assert_same_series, record
from tests.reference import ROOT


@pytest.fixture
def path(tmp_path, frequent_checkpoints):
    run_file.save(record(budget=1500), tmp_path / "a.deviz")
    return tmp_path / "a.deviz"


def entries(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, changes):
    """A copy with some entries replaced, by bytes, an array or keys of the document; or removed."""
    contents = entries(path)
    for name, change in changes.items():
        if isinstance(change, dict):
            change = json.dumps(json.loads(contents[name]) | change).encode()
        elif isinstance(change, np.ndarray):
            np.save(stream := io.BytesIO(), change)
            change = stream.getvalue()
        contents[name] = change
    with zipfile.ZipFile(copy := path.with_name("changed.deviz"), "w") as archive:
        for name, content in contents.items():
            if content is not None:
                archive.writestr(name, content)
    return copy


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_saved_run_opens_whole_and_branches_like_the_original(algorithm, path):
    original = record(algorithm)
    run_file.save(original, path)
    opened = run_file.load(path)
    assert_same_series(original, opened)
    for g in range(0, opened.length, 9):
        assert Replayer(opened).exact_state_at(g).best_f == original.series("best")[g]
    assert_same_series(original, Recorder(opened.setup, opened, Branch(9, opened.recipe)).run())


def test_a_branch_and_a_stopped_run_are_saved_whole(path):
    original, calls = record(), iter(range(99))
    recipe = find_algorithm("jso(mutation_from=eshade, archive_rate=0.3)")
    branch = Recorder(original.setup, original, Branch(9, recipe)).run(lambda: next(calls) == 40)
    run_file.save(branch, path)
    opened = run_file.load(path)
    assert_same_series(branch, opened)
    assert (opened.last, opened.label) == (49, branch.label)
    assert Replayer(opened).generation(10).after.best_f == branch.series("best")[10]


def test_the_library_s_view_needs_no_function(path):
    recording = record("de", from_callable(lambda x: x @ x, [(-1, 1)] * 2, False), budget=400)
    run_file.save(recording, path)
    run = deviz.load(str(path))
    points, values = run.population(7)
    assert (run.fun, run.nfev, run.nit, run.algorithm) == (recording.result().fun, 400, 19, "de")
    assert values.tolist() == sorted(x @ x for x in points)
    assert values[0] == run.series["best"][7]


def test_the_file_of_format_1_still_opens():
    path = ROOT / "tests/data/format-1.deviz"
    run, stored = deviz.load(path), np.load(path, allow_pickle=False)
    assert (run.function, run.dim, run.seed, run.nfev) == ("rastrigin", 2, 1, 300)
    assert run.algorithm == "jso(weights=distance)"
    assert run.fun == pytest.approx(deviz.problem("rastrigin", 2)(run.x)) == stored["values"].min()
    for name in (name for name in stored if name.startswith("series/")):
        np.testing.assert_array_equal(run.series[name.removeprefix("series/")], stored[name])


@pytest.mark.parametrize(
    "changes",
    [
        {"checkpoints/0/rng.npy": np.array([5], np.uint64)},
        {"checkpoints/0/signal.M_F.npy": np.full(5, -1e300)},
        {"checkpoints/0/signal.M_CR.npy": np.ones(2)},
        {"checkpoints/0/trait.F.npy": np.full(90, -1e9)},
    ],
)
def test_when_replay_disagrees_the_stored_data_are_shown(path, changes):
    opened = run_file.load(rewrite(path, changes))
    assert "does not match" in opened.replay_fault
    assert_same_series(run_file.load(path), opened)
    assert Replayer(opened).state_at(3).generation == 0
    with pytest.raises(ValueError, match="cannot be branched"):
        Recorder(opened.setup, opened, Branch(3, opened.recipe))


class Trap:
    def __reduce__(self):
        return os.mkdir, ("ran",)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"run.json": {"version": 4}}, "newer deviz"),
        ({"run.json": {"format": "other"}}, "not a deviz run"),
        ({"run.json": None}, "not a deviz file"),
        ({"run.json": b"[" * 10**5}, "not valid JSON"),
        ({"run.json": b" " * 2**21}, "over the limit"),
        ({"run.json": {"checkpoints": []}}, "checkpoints are incomplete"),
        ({"values.npy": None}, "missing"),
        ({"values.npy": np.array([Trap()])}, "plain array"),
        ({"values.npy": pickle.dumps(Trap())}, "plain array"),
        ({"values.npy": np.ones(3)}, "do not match"),
        ({"checkpoints/0/order.npy": np.full(90, 10**9)}, "checkpoint at generation 0"),
    ],
)
def test_refusals(path, changes, cause, monkeypatch):
    monkeypatch.chdir(path.parent)
    with pytest.raises(ValueError, match=cause):
        deviz.load(rewrite(path, changes))
    assert not path.with_name("ran").exists()


def test_cut_missing_and_oversized_files(path, monkeypatch):
    with pytest.raises(ValueError, match=r"No such file|not found|cannot find"):  # by system
        deviz.load(path.with_name("none.deviz"))
    monkeypatch.setattr("deviz.recording.archive_file.MAX_BYTES", path.stat().st_size + 1)
    with pytest.raises(ValueError, match="unpacks to over"):
        deviz.load(path)
    for length in (path.stat().st_size - 30, 100, 0):
        path.write_bytes(path.read_bytes()[:length])
        with pytest.raises(ValueError, match="cut short"):
            deviz.load(path)


ODD_ARRAYS = st.sampled_from([np.array(1.0), np.zeros(0), np.full(1, np.nan), np.ones((2, 2), int)])
ODD_VALUES = st.sampled_from([None, -1, 10**30, 1e999, "x", [], [None], {}, [{}]])


@pytest.mark.slow
@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_any_damaged_part_gives_a_refusal_or_a_run_that_replays(path, data):
    contents = entries(path)
    name = data.draw(st.just("run.json") | st.sampled_from(sorted(contents)))
    if name == "run.json":
        change = {
            data.draw(st.sampled_from(sorted(json.loads(contents[name])))): data.draw(ODD_VALUES)
        }
    else:
        own = np.load(io.BytesIO(contents[name]))
        change = data.draw(ODD_ARRAYS | st.sampled_from([None, np.full(own.shape, np.inf), -own]))
    try:
        opened = run_file.load(rewrite(path, {name: change}))
    except ValueError as error:
        assert str(error).startswith("Cannot open")
    else:
        assert all(Replayer(opened).state_at(g).generation <= g for g in range(0, opened.length, 7))


def test_a_failed_save_leaves_the_old_file(path):
    def full_disk(done, _):
        if done == 5:
            raise OSError(28, "No space left on device")

    before = path.read_bytes()
    with pytest.raises(OSError, match=r"a\.deviz"):
        run_file.save(record("de"), path, full_disk)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_the_csv_holds_every_series_in_full(tmp_path):
    recording = record("fd-de")
    export.write_csv(recording, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))
    assert [float(row["best"]) for row in rows] == recording.series("best").tolist()
    assert [float(row["M_CR_5"]) for row in rows] == recording.series("M_CR")[:, 4].tolist()
    assert (rows[0]["F_mean"], rows[-1]["nfev"]) == ("", "4000")


def test_the_copied_lines_repeat_the_run(capsys):
    recording = record("de(strategy=best/2, F=0.7)", "cec2017:4", 10, 2000, 9)
    assert main([*shlex.split(export.command_line(recording))[1:], "--json"]) == 0
    exec(export.python_lines(recording), scope := {})
    expected = recording.result().x.tolist()
    assert json.loads(capsys.readouterr().out)["x"] == scope["result"].x.tolist() == expected


def test_only_arrays_that_would_shrink_are_deflated(tmp_path):
    noise = np.random.default_rng(1).random((100, 100))
    arrays = {"noise": noise, "repeats": noise.round(1), "empty": np.zeros((0, 3))}
    archive_file.write(path := tmp_path / "a.zip", "a.json", {}, arrays, lambda *_: None)
    with zipfile.ZipFile(path) as archive:
        assert archive.getinfo("noise.npy").compress_type == zipfile.ZIP_STORED
        assert archive.getinfo("repeats.npy").compress_size < noise.nbytes / 3
    _, read = archive_file.read(path, "a.json", lambda _: None, lambda *_: None)
    assert all(np.array_equal(read[name], array) for name, array in arrays.items())

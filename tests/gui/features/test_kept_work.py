"""Comparisons, and the runs that are kept for the next launch."""

import json
import subprocess
import sys
import threading
import zipfile
from importlib import import_module

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.gui.features.kept_work import last_runs
from deviz.gui.features.kept_work.feature import KeptWork
from deviz.recording import comparison_file
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.support import folders
from tests.recording.making import assert_same_series
from tests.reference import ROOT

SAMPLE = ROOT / "tests/data/comparison-1.deviz"


def arrange(app):
    """A run, its branch and a rival, zoomed and with a member explained."""
    original = app.run(dim=3, budget=1500)
    fork = Branch(5, find_algorithm("jso(weights=distance)"))
    app.model.runs.add(Recorder(original.setup, original, fork), beside=True)
    app.settle()
    app.runs.compare_with(ALGORITHMS["de"])
    app.settle()
    app.model.runs.repeat(app.model.runs.current, 3)
    app.model.runs.remove(next(iter(app.model.runs)))
    app.model.explain_member(app.model.runs.shown[0], 2)
    app.model.view.show_span((100, 900))
    app.model.view.show_axes((2, 0))
    app.model.view.toggle_layer("trails")
    app.diagnostics["Diversity"].show()
    app.seek(9)


def seen(app):
    model = app.model
    runs = [(r.recording.label, model.colour(r), r is model.runs.current) for r in model.runs.shown]
    docks = app.diagnostics["Diversity"].isVisible(), app.inspector.dock.isVisible()
    members = app.pane.layers["members"].xy.tolist()
    return runs, model.view, app.playback.cursor, model.selection.marks, docks, members


def test_a_comparison_opens_as_it_was(new_app, tmp_path):
    first = new_app()
    arrange(first)
    first.window.feature(KeptWork).save(tmp_path / "a.deviz")
    first.settle()
    second = new_app()
    second.run("jade")
    second.open(tmp_path / "a.deviz")
    second.settle()
    assert seen(second) == seen(first) and len(second.model.runs) == 3
    bands = [app.model.runs.shown[1].bands for app in (first, second)]
    assert np.array_equal(*(each.quartiles["best"] for each in bands)) and bands[1].runs == 3
    with pytest.raises(ValueError, match="comparison of several runs"):
        deviz.load(tmp_path / "a.deviz")


@pytest.mark.quick
def test_the_sample_of_version_1_opens(app):
    app.open(SAMPLE)
    app.settle()
    labels = [run.recording.label for run in app.model.runs.shown]
    assert labels == ["jSO (weights=distance) from generation 5", "Classic DE"]
    assert (app.generation, app.model.selection.member, app.model.view.axes) == (9, 2, (2, 0))


def changed_sample(path, change):
    with zipfile.ZipFile(SAMPLE) as old, zipfile.ZipFile(path, "w") as new:
        document = json.loads(old.read("run.json"))
        change(document)
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name == "run.json" else old.read(name))
    return path


@pytest.mark.parametrize("junk", [None, -1, 1e300, "x", [], [1e99, "a"], [5, 99999, 77], {"a": 1}])
def test_damaged_views_cost_only_themselves(app, tmp_path, junk):
    app.open(
        changed_sample(
            tmp_path / "a.deviz", lambda d: d.update(views=dict.fromkeys(d["views"], junk))
        )
    )
    app.settle()
    assert len(app.model.runs.shown) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "newer deviz"),
        ({"runs": []}, "1 to 30 runs"),
        ({"current": 2}, "current run"),
        ({"runs": [{}]}, "missing or damaged"),
    ],
)
def test_a_damaged_comparison_is_refused_with_the_cause(tmp_path, change, cause):
    with pytest.raises(ValueError, match=cause):
        comparison_file.load(changed_sample(tmp_path / "a.deviz", lambda d: d.update(change)))


@pytest.mark.quick
def test_the_next_launch_offers_the_last_runs(new_app):
    first = new_app()
    arrange(first)
    before = seen(first)
    assert not new_app().window.notices.offered.isVisible()  # they are still in use
    first.window.close()
    later = new_app()
    later.until(later.window.notices.offered.isVisible)
    assert (
        later.window.notices.text.text() == "Your last 2 runs were kept." and not later.model.runs
    )
    later.click(later.window.notices.offered)
    later.settle()
    assert seen(later) == before
    assert_same_series(later.model.runs.current.recording, first.model.runs.current.recording)


CRASH = """
import os
from deviz.gui.app.launch import launch
from deviz.recording.recorder import Recorder
from deviz.selftest.checking import short_run
from deviz.support.folders import data_folder

def run_then_crash(window):
    window.model.begin(Recorder(short_run()))
    window.model.frame.connect(lambda: any(data_folder().rglob("runs.json")) and os._exit(9))

launch(run_then_crash)
"""


def test_they_outlast_a_crash_and_a_damaged_list(app, new_app):
    assert subprocess.run([sys.executable, "-c", CRASH], timeout=200).returncode == 9
    folder = last_runs.earlier_launch()
    (folder / "runs.json").write_text("[{")
    (folder / "000002-0.deviz").write_bytes(b"cut short")
    later = new_app()
    later.trigger("Reopen the last runs")
    later.settle()
    assert len(later.model.runs) == 1 and later.playback.at_end
    assert "000002-0.deviz" in later.window.notices.text.text()


def test_only_the_last_three_launches_are_kept():
    parent = folders.data_folder() / "last runs"
    for k in range(5):
        (parent / f"{k}-1").mkdir(parents=True)
        (parent / f"{k}-1" / ("a.deviz" if k < 4 else "runs.json")).touch()
    assert last_runs.earlier_launch().name == "3-1"
    assert sorted(path.name for path in parent.iterdir()) == ["1-1", "2-1", "3-1"]


def test_a_folder_that_cannot_be_written_is_reported_once(new_app):
    folders.data_folder().write_text("a file in its place")
    app = new_app()
    app.run()
    app.until(lambda: "cannot be kept" in app.window.notices.text.text())


@pytest.mark.parametrize("closes", [False, True])
def test_runs_are_written_again_after_a_failure(new_app, closes):
    folders.data_folder().write_text("a file in its place")
    app = new_app()
    app.run()
    app.until(lambda: "cannot be kept" in app.window.notices.text.text())
    folders.data_folder().unlink()
    if closes:
        app.window.close()
    app.until(lambda: any(folders.data_folder().glob("last runs/*/*.deviz")))


def held_up(monkeypatch, target):
    """Make `target` wait, reporting progress, until the event that is returned is set."""
    go, (module, name) = threading.Event(), target.rsplit(".", 1)
    usual = getattr(import_module(module), name)

    def slowly(*arguments):
        while not go.wait(0.01):
            arguments[-1](0, 1)
        return usual(*arguments)

    monkeypatch.setattr(target, slowly)
    return go


@pytest.mark.parametrize("kind", ["run_file", "comparison_file"])
@pytest.mark.parametrize("folder", ["", "absent"])
def test_quitting_waits_for_a_save_and_stays_if_that_fails(
    new_app, monkeypatch, tmp_path, kind, folder
):
    app, path = new_app(), tmp_path / folder / "a.deviz"
    recording = app.run()
    go = held_up(monkeypatch, f"deviz.recording.{kind}.save")
    app.files.save(recording, path) if kind == "run_file" else app.window.feature(KeptWork).save(
        path
    )
    app.window.close()
    app.model.tick()
    assert app.window.isVisible() and "will close" in app.window.notices.text.text()
    go.set()
    if folder:
        app.until(lambda: "No such file" in app.window.notices.failure)
        app.settle()
        assert app.window.isVisible()
    else:
        app.until(lambda: not app.window.isVisible())
        assert comparison_file.load(path)

"""What Windows and macOS do differently, imitated so that it is tested on every system."""

import codecs
import csv
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

import deviz
from deviz.cli import main
from deviz.experiments.exchange.exporting import export
from deviz.experiments.reports.report import Report
from deviz.experiments.running.store import sqlite_uri
from deviz.gui.app import system
from deviz.numerics import kernel_cache
from deviz.support import folders
from tests.experiments.making import invented

NAME = "Δ-Łukasz"


def windows_os(**changes):
    """For one module to see. Changing `os.name` itself would break pathlib."""
    return SimpleNamespace(**vars(os) | {"name": "nt"} | changes)


@pytest.mark.skipif(sys.platform == "win32", reason="there it would be a real network address")
def test_sqlite_is_given_the_path_of_a_network_share_unchanged(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = PureWindowsPath(r"\\server\share\Zoë M\experiment.sqlite")
    with closing(sqlite3.connect(sqlite_uri(path, "rwc"), uri=True)) as db:
        db.execute("CREATE TABLE t (x)")
    assert [file.name for file in tmp_path.iterdir()] == [str(path)]


def test_an_experiment_lies_in_a_folder_of_any_name(tmp_path):
    folder = invented(tmp_path / "Zoë #1 & 100%41", {("jso", "cec2017:5", 10): [1, 2]})
    assert [each.errors.tolist() for each in Report(folder).samples.values()] == [[1, 2]]
    assert list(tmp_path.iterdir()) == [folder]


@pytest.fixture
def results(tmp_path):
    text = f"algorithm,function,dimension,run,error\n{NAME},5,10,1,1.5\n{NAME},5,10,2,2.5\n"
    (tmp_path / "theirs.csv").write_text(text, "utf-8")
    folder = invented(tmp_path / "e", {("jso", "cec2017:5", 10): [1, 2]})
    assert main(["import", str(folder), str(tmp_path / "th*.csv")]) == 0  # as no shell expands it
    return folder


def test_a_redirected_report_keeps_every_letter(results, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with (tmp_path / "report.txt").open("w", encoding="cp1252") as file:
        monkeypatch.setattr(sys, "stdout", file)
        assert main(["report", str(results)]) == 0
    assert NAME in (tmp_path / "report.txt").read_text("utf-8")


def test_an_encoding_that_the_user_chose_is_kept(results):
    command = [sys.executable, "-m", "deviz", "report", results]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1250"})
    assert "?-Łukasz" in output.decode("cp1250")


def test_a_long_csv_is_marked_as_utf_8_only_where_excel_needs_it(results, tmp_path):
    export(results, "csv", path := tmp_path / "marked.csv")
    assert path.read_bytes().count(codecs.BOM_UTF8) == 1
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert any(NAME in row["algorithm"] for row in csv.DictReader(file))
    export(invented(tmp_path / "plain", {("jso", "cec2017:5", 10): [1]}), "csv", path)
    assert path.read_bytes().startswith(b"evaluations,")


def test_a_formula_is_not_a_pattern_of_file_names(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("x+y").touch()
    monkeypatch.setattr("click.core.os", windows_os())
    flags = "--formula x*y --bounds=2:3,4:5 --seed 1 --max-evals 3000 --json"
    monkeypatch.setattr(sys, "argv", ["deviz", "run", *flags.split()])
    assert main() == 0
    assert json.loads(capsys.readouterr().out)["fun"] == pytest.approx(2 * 4, abs=0.01)


def test_a_locked_cache_folder_is_tried_once(tmp_path, monkeypatch):
    """`os.access` ignores a Windows folder's permissions, so `tempfile` would try on and on."""
    attempts = []

    def refuse(path, *_):
        attempts.append(path)
        assert len(attempts) < 100
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(kernel_cache, "folder", lambda: tmp_path)
    assert kernel_cache.is_writable() and not list(tmp_path.iterdir())
    with monkeypatch.context() as locked:
        locked.setattr(tempfile, "_os", windows_os(open=refuse))
        locked.setattr(os, "open", refuse)
        assert not kernel_cache.is_writable()
    assert len(attempts) == 1


def test_on_macos_qt_knows_the_arguments_and_gets_no_options(monkeypatch):
    given = ["gui", "my run.deviz", "--screenshot", "a.png"]
    process = SimpleNamespace(
        platform="darwin", argv=["bin/deviz", *given], orig_argv=["python", "bin/deviz", *given]
    )
    monkeypatch.setattr(system, "sys", process)
    assert set(system.qt_arguments()) == {"deviz", "bin/deviz", "gui", "my run.deviz", "a.png"}


def test_the_workers_of_a_standalone_build_give_the_same_result(monkeypatch):
    def run(workers):
        return deviz.minimize(
            lambda x: x @ x, [(-1, 1)] * 2, seed=1, max_evals=200, workers=workers
        )

    monkeypatch.setattr(folders, "STANDALONE", True)
    assert run(2).x.tolist() == run(1).x.tolist()

"""A file replays where rounding differs, and a real mismatch is still caught."""

import json
import os
import pickle
import platform
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.engine.loop import Loop
from deviz.engine.parts.variation.mutation import Mutation
from deviz.recording import run_file
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.explain import explain_row
from deviz.recording.linear_algebra import LinearAlgebra
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer, ReplayError
from deviz.support.file_kinds import RUN
from tests.recording.making import record
from tests.reference import ROOT

SAMPLES = sorted((ROOT / "tests/data").glob("form*.deviz"))  # the single runs
POPULATIONS = """
import deviz, pickle, sys
runs = map(deviz.load, sys.argv[1:])
pickle.dump([[r.population(g)[0] for g in range(r.nit + 1)] for r in runs], sys.stdout.buffer)
"""


@pytest.fixture
def reopen(tmp_path):
    def reopen(recording):
        run_file.save(recording, tmp_path / "a.deviz")
        return run_file.load(tmp_path / "a.deviz")

    return reopen


def round_otherwise(monkeypatch):
    """Every mutant is off by one unit in the last place."""
    mutate = Mutation.mutate

    def off(self, state, trials):
        mutate(self, state, trials)
        np.nextafter(trials.v, np.inf, out=trials.v)

    monkeypatch.setattr(Mutation, "mutate", off)


def turn_eigenvectors(monkeypatch):
    """As right as LAPACK's own, with their signs changed."""
    eigh = np.linalg.eigh
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: (eigh(matrix)[0], -eigh(matrix)[1]))


def steps(recording, every=1):
    replayer = Replayer(recording)
    return {g: replayer.generation(g) for g in range(1, recording.length, every)}


def lost(recording):
    for checkpoint in recording.checkpoints.kept[:-1]:
        Replayer(recording).state_at(checkpoint.generation + 1)
    return sorted(g for gap in recording.gaps for g in gap)


@pytest.mark.slow
def test_the_samples_replay_on_the_generic_processor(tmp_path):
    other = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "DEVIZ_CACHE_DIR": tmp_path}
    if platform.machine() in ("x86_64", "AMD64"):
        other["OPENBLAS_CORETYPE"] = "Nehalem"
    output = subprocess.check_output(
        [sys.executable, "-c", POPULATIONS, *SAMPLES],
        env=os.environ | {name: str(value) for name, value in other.items()},
    )
    assert sum(path.stem.startswith("format-") for path in SAMPLES) == RUN.version
    for path, populations in zip(SAMPLES, pickle.loads(output), strict=True):
        run = deviz.load(path)
        for g, points in enumerate(populations):
            assert points == pytest.approx(run.population(g)[0], abs=1e-9)
            spread = np.sqrt(points.var(axis=0).sum())
            assert spread == pytest.approx(run.series["diversity"][g], abs=1e-9)


def test_the_file_of_format_3_still_opens():
    path = ROOT / "tests/data/format-3.deviz"
    run, stored = deviz.load(path), np.load(path)
    assert (run.algorithm, run.nfev, run.message) == ("cma-es", 173, "The run was interrupted.")
    assert run.fun == pytest.approx(run.x @ run.x) and run.series["nfev"][-1] == 168
    points = -2 + 5 * stored["linear_algebra/samples"][6]
    assert sorted(run.population(7)[0].flat) == pytest.approx(sorted(points.flat))
    assert json.loads(stored["run.json"])["version"] == 3


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_other_rounding_and_other_eigenvectors_change_nothing(algorithm, reopen, monkeypatch):
    """The run goes on until its members coincide, when rounding is all that moves them."""
    original = record(algorithm, "rastrigin", 2, 1500 if algorithm == "cma-es" else 6000)
    expected = steps(original, 23)
    round_otherwise(monkeypatch)
    turn_eigenvectors(monkeypatch)
    opened = reopen(original)
    assert not lost(opened)
    for g, step in steps(opened, 23).items():
        explanation, true = explain_row(step, 0), explain_row(expected[g], 0)
        assert step.after.population == pytest.approx(expected[g].after.population, abs=1e-7)
        assert explanation.mutant == pytest.approx(true.mutant, abs=1e-7)
        assert (explanation.member, explanation.accepted) == (true.member, true.accepted)
    branch = Recorder(opened.setup, opened, Branch(opened.last - 5, opened.recipe)).run()
    assert branch.result().nfev == opened.setup.budget and not lost(reopen(branch))


@pytest.mark.parametrize("algorithm", ["cma-es", "lshade-spacma"])
def test_without_the_kept_results_other_eigenvectors_are_a_mismatch(algorithm, reopen, monkeypatch):
    original = replace(record(algorithm, budget=1500), linear_algebra=LinearAlgebra())
    assert not lost(reopen(original))
    turn_eigenvectors(monkeypatch)
    assert lost(reopen(original))


def test_where_rounding_outgrows_an_old_file_s_checkpoints_only_the_rest_is_lost(
    reopen, monkeypatch
):
    monkeypatch.setattr("deviz.recording.checkpoints._FIRST_TURNOVERS", np.inf)
    original = record("de(F=1.0, CR=1.0)", "sphere", 2, 8000)
    expected = steps(original)
    round_otherwise(monkeypatch)
    opened = reopen(original)
    first = lost(opened)[0]
    assert first > 20 and "does not match" in opened.replay_fault
    shown = Replayer(opened).exact_state_at(first - 1).population
    assert shown == pytest.approx(expected[first - 1].after.population, abs=1e-5)
    with pytest.raises(ReplayError):
        Replayer(opened).generation(first)
    assert Recorder(opened.setup, opened, Branch(first - 1, opened.recipe)).run().ended


@pytest.mark.parametrize("name", ["x", "archive", "f", "best_x", "signal.M_F"])
def test_a_changed_checkpoint_is_caught_and_later_ones_are_taken_up(name, reopen):
    recording = record("shade", budget=40_000)
    before, changed, after, *_ = kept = recording.checkpoints.kept
    arrays = changed.arrays | {name: changed.arrays[name] + 1e-4}
    kept[1] = Checkpoint(changed.generation, changed.nfev, arrays)
    gone = lost(reopen(recording))
    assert gone[: changed.generation] == list(range(before.generation + 1, changed.generation + 1))
    assert gone[-1] <= after.generation < recording.last


@pytest.mark.parametrize(
    ("algorithm", "change"),
    [
        ("de", "F=0.5001"),
        ("de", "repair=clip"),
        ("jso", "weights=distance"),
        ("jso", "rate_F=0.6"),
        ("lshade-cnepsin", "pc=0.1"),
    ],
)
def test_a_changed_algorithm_is_caught(algorithm, change, reopen):
    recording = record(algorithm)
    recording.setup = replace(recording.setup, recipe=find_algorithm(f"{algorithm}({change})"))
    assert "does not match" in reopen(recording).replay_fault


def test_kept_results_have_a_limit_and_are_checked_on_opening(reopen, monkeypatch):
    monkeypatch.setattr("deviz.recording.linear_algebra.MAX_BYTES", 5000)
    recording = record("cma-es", budget=600)
    assert recording.linear_algebra.nbytes < 6000 and not lost(reopen(recording))
    recording.linear_algebra = LinearAlgebra()
    recording.linear_algebra.add(1, "samples", np.full((8, 5), np.nan))
    with pytest.raises(ValueError, match="samples are damaged"):
        reopen(recording)


def test_without_the_kept_results_rejected_trials_are_checked_too(reopen, monkeypatch):
    """Only trials that lose are moved, so the members and all the series agree."""
    original = replace(record("lshade-spacma", budget=3000), linear_algebra=LinearAlgebra())
    opened, losers = reopen(original), ~steps(original)[9].trials.accepted
    evaluate = Loop.evaluate

    def off(self, points, n, out):
        if self.state.generation == 9:
            points[:n][losers[:n]] += 1e-3
        evaluate(self, points, n, out)

    assert not lost(opened)
    monkeypatch.setattr(Loop, "evaluate", off)
    assert lost(reopen(original))[0] == 9

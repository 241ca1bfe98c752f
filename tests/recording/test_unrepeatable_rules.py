"""A rule that gives other results when it is called again is never shown as the run."""

import itertools

import numpy as np
import pytest

import deviz
from deviz.algorithms import find_algorithm
from deviz.recording import run_file
from deviz.recording.recipe_facts import with_rules_run
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer, ReplayError
from tests.recording.making import record, setup

SPHERE = deviz.problem("sphere", 3)
OWN = np.random.default_rng(0)


def counting():
    calls = itertools.count()
    return lambda g: g.x * 0.9 + 0.01 * next(calls)


def exhausted():
    left = iter(range(14))  # enough for the run, and for no replay
    return lambda g: g.x * 0.9 + 0 * next(left)


RULES = {
    "mutation": lambda: {"mutation": lambda g: g.x + OWN.normal(size=g.x.shape)},
    "rejected trials": lambda: {"mutation": lambda g: 1e3 + OWN.random(g.x.shape)},
    "sample": lambda: {"sample": lambda g: OWN.uniform(0.1, 1, (2, len(g.x)))},
    "weights": lambda: {"weights": lambda g: OWN.random(len(g.x))},
    "size": lambda: {"size": lambda g: len(g.x) - OWN.integers(6)},
    "counter": lambda: {"mutation": counting()},
    "error": lambda: {"mutation": exhausted()},
}


def run_of(parts, **more):
    rule = deviz.variant("shade", "Mine", **parts)
    return deviz.minimize(SPHERE, None, rule, max_evals=1500, seed=1, record=True, **more)


@pytest.mark.parametrize("make", RULES.values(), ids=RULES)
def test_replay_is_refused_and_the_stored_populations_stay_true(make):
    run = run_of(make())
    with pytest.raises(ValueError, match=r"g\.rng"):
        run.population(10)
    for generation in (0, run.nit):
        points, values = run.population(generation)
        assert np.array_equal(SPHERE(points), values)
    with pytest.warns(UserWarning, match=r"g\.rng"):
        assert run.plot(10).axes[0].get_title() == "Population in generation 0"


def test_a_rule_that_repeats_itself_only_once_is_found_out():
    factor = [0.5]
    run = run_of({"mutation": lambda g: g.x * factor[0]})
    points, values = run.population(5)
    assert np.array_equal(SPHERE(points), values)
    factor[0] = 0.6
    with pytest.raises(ValueError, match=r"g\.rng"):
        run.population(5)


def test_an_interrupted_run_ends_with_its_true_population(tmp_path):
    with pytest.raises(ZeroDivisionError) as caught:
        run_of(RULES["mutation"](), callback=lambda r: 0 / (7 - r.nit))
    caught.value.deviz_result.save(tmp_path / "a.deviz")
    points, values = deviz.load(tmp_path / "a.deviz").population(7)
    assert np.array_equal(SPHERE(points), values)


def test_a_branch_into_such_a_rule_keeps_its_checked_past():
    parent = record("shade", SPHERE, budget=1500)
    rule = deviz.variant("shade", "Mine", **RULES["mutation"]())
    branch = Recorder(parent.setup, parent, Branch(5, rule)).run()
    assert np.array_equal(*(Replayer(each).generation(3).trials.u for each in (parent, branch)))
    with pytest.raises(ReplayError):
        Replayer(branch).generation(7)


def test_a_saved_rule_is_checked_in_every_replay(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(
        "import os, deviz\n"
        "mine = deviz.variant('de', 'Mine', mutation=lambda g: g.x * float(os.environ['FACTOR']))"
    )
    monkeypatch.setenv("FACTOR", "0.5")
    recording = Recorder(setup(find_algorithm(str(tmp_path / "mine.py")), SPHERE, budget=500)).run()
    run_file.save(recording, tmp_path / "a.deviz")
    checked, unchecked = (with_rules_run(run_file.load(tmp_path / "a.deviz")) for _ in range(2))
    assert Replayer(checked).generation(2).after.generation == 2
    monkeypatch.setenv("FACTOR", "0.6")
    for each in (checked, unchecked):
        with pytest.raises(ReplayError, match=r"g\.rng"):
            Replayer(each).generation(2)

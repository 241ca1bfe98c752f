"""Each rule has a run where it fires, and a like run where it must not."""

import numpy as np
import pytest

from deviz.algorithms import ALGORITHMS
from deviz.analysis.diagnosis.findings import findings
from deviz.analysis.diagnosis.payoff_history import payoff_history
from deviz.analysis.population.coordinates import coordinate_history
from deviz.problems.formula.building import from_formula
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch, Recording
from deviz.recording.replay import Replayer
from tests.recording.making import record


def found(recording: Recording, mapped=False):
    return {
        each.rule: each
        for each in findings(recording, payoff_history(recording) if mapped else None)
    }


@pytest.mark.parametrize(
    ("rule", "function", "faulty", "sound", "budget"),
    [
        ("collapse", "sphere", "de(F=0.1)", "de(F=0.6)", 50_000),
        ("stall", "rastrigin", "de", "de(CR=0.1)", 30_000),
        ("repair", "sphere", "de(F=1.5)", "de", 20_000),
    ],
)
def test_a_fault_is_found_and_the_change_offered_mends_it(rule, function, faulty, sound, budget):
    recording = record(faulty, function, 10, budget)
    finding = found(recording)[rule]
    assert rule not in found(record(sound, function, 10, budget))
    mended = Recorder(recording.setup, recording, Branch(finding.fork, finding.change)).run()
    assert mended.result().error < recording.result().error


def test_a_short_budget_ends_while_improving_and_a_stuck_run_does_not():
    recording = record("de", "sphere", 10, 10_000)
    errors = recording.series("best")[[recording.generation_at(9505), -1]]
    assert f"from {errors[0]:.4g} to {errors[1]:.4g}" in found(recording)["improving"].evidence
    assert "improving" not in found(record("de(F=0.1)", "sphere", 10, 50_000))


def test_a_slot_that_one_success_made_terminal():
    told = 0
    for seed in range(1, 7):
        recording = record("l-shade", "cec2017:10", 10, 100_000, seed)
        if finding := found(recording).get("terminal"):
            step, told = Replayer(recording).generation(finding.generation), told + 1
            slot = step.trials.written
            assert step.trials.success_count == 1 and f"Slot {slot + 1} " in finding.headline
            assert step.before.signals["M_CR"][slot] >= 0 > step.after.signals["M_CR"][slot]
            assert finding.change.spec == "l-shade(terminal=none)"
    assert told and "terminal" not in found(
        record("l-shade(terminal=none)", "cec2017:10", 10, 100_000)
    )


def test_jso_s_floor_keeps_it_from_the_payoff_on_rastrigin():
    finding = found(record("jso", "rastrigin", 10, 100_000), mapped=True)["limit"]
    assert finding.headline.startswith("The CR memory sat at its floor")
    assert finding.change.spec == "jso(stage_limits=off)"
    assert not found(record(finding.change, "rastrigin", 10, 100_000), mapped=True)


@pytest.mark.parametrize(
    "run",
    [
        ("jso", "sphere", 10),
        ("jso", "rosenbrock", 10),
        ("l-shade", "rastrigin", 10),
        ("de", "himmelblau", 2),
    ],
)
def test_a_healthy_run_has_none(run):
    assert found(record(*run, 10_000 * run[2]), mapped=True) == {}


def test_members_at_rest_in_equal_minima_of_a_formula_have_not_stalled():
    problem = from_formula("floor(x1) + 0 x2", [(0, 3)] * 2)
    assert found(record("de(ties=reject)", problem, budget=20_000)) == {}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_change_offered_can_be_a_branch(algorithm):
    recording = record(algorithm, "cec2017:10", 10, 500 if algorithm == "cma-es" else 6000)
    offered = [each for each in findings(recording, None) if each.change]
    for each in offered:
        branch = Recorder(recording.setup, recording, Branch(each.fork, each.change))
        assert branch.recording.recipe.parts != recording.recipe.parts


def test_the_coordinates_over_time():
    recording = record("de", "himmelblau", 2, 8000)
    history = coordinate_history(recording, np.array([0, 0, recording.last]))
    first = Replayer(recording).state_at(0).population
    widths = np.ptp(recording.setup.problem.bounds, axis=1)
    np.testing.assert_allclose(history.spread[:, 1], first.std(axis=0) / widths)
    assert history.distance.shape == (2, 3)
    fixed = record("de", from_formula("x1 + x2", [(0, 1), (2, 2)]), budget=400)
    history = coordinate_history(fixed, np.array([1]))
    assert history.distance is None and np.isnan(history.spread[:, 0]).tolist() == [False, True]


def test_the_coordinate_that_is_in_the_wrong_valley_stands_out():
    recording = record("de(F=0.2, CR=0.1, pop_size=10)", "rastrigin", 10, 10_000)
    wrong = np.abs(recording.result().x) > 0.5
    distance = coordinate_history(recording, np.array([recording.last])).distance[:, 0]
    assert wrong.any() and np.array_equal(distance > 0.5 / 10.24, wrong)

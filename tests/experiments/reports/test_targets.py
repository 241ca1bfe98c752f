"""The share of targets reached, and expected running time."""

import json

import iohinspector
import numpy as np
import pytest

import deviz
from deviz.cli import main
from deviz.experiments.exchange.exporting import export
from deviz.experiments.reports import targets
from deviz.experiments.reports.report import Report
from deviz.experiments.running.job import TARGETS, RunOutcome
from deviz.experiments.running.own_specs import own_formula
from deviz.experiments.running.plan import Cell, Plan
from deviz.experiments.running.store import ExperimentStore
from tests.experiments.making import run_here

BUDGET = 1500


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return run_here(
        tmp_path_factory.mktemp("bbob") / "e", algorithms="jso,de",
        functions="bbob:1@1-2,bbob:15@1-2,bbob:21@1-2", dims="2", runs=2, max_evals=BUDGET,
    )  # fmt: skip


@pytest.fixture(scope="module")
def pools(folder):
    with ExperimentStore.open(folder) as store:
        return targets.read_pools(store, store.cells)


@pytest.fixture(scope="module")
def exported(folder):
    export(folder, "ioh", folder.parent / "ioh")
    manager = iohinspector.DataManager()
    manager.add_folders([str(path) for path in (folder.parent / "ioh/bbob").iterdir()])
    return manager


def test_worked_by_hand(tmp_path, capsys):
    traces = {  # each of a run of 1000 evaluations, but the one that is solved
        ("jso", "bbob:1"): [(1, 500), (20, 10), (300, 1e-9)],
        ("jso", "bbob:1@2"): [(1, 100), (50, 0.5)],
        ("jso", "bbob:2"): [(1, 1e3)],
        ("jso", "bbob:3"): [(1, 1e-9)],  # de lacks it
        ("de", "bbob:1"): [(1, 1e3), (10, 9)],
        ("de", "bbob:2"): [(1, 1e3)],
    }
    plan = Plan(tuple(Cell(*key, 2, 1000, 1, False) for key in traces), 1)
    with ExperimentStore.prepare(tmp_path, plan) as store:
        for job, trace in zip(plan.jobs(), traces.values(), strict=True):
            at, error = trace[-1]
            nfev, reached = (at + 5, at) if error < 1e-8 else (1000, None)
            run = RunOutcome(error, nfev, reached, False, None, None, np.zeros(2), np.array(trace))
            store.add(job, run)
    assert main(["report", str(tmp_path), "--table", "ert,ecdf", "--format", "json"]) == 0
    found = json.loads(capsys.readouterr().out)
    jso, de = found["ert"][:2]
    assert (jso["instances"], jso["runs"], jso["solved"]) == (2, 2, 1)
    assert (jso["1e+01"], jso["1e+00"], jso["1e-08"]) == ((20 + 50) / 2, (300 + 50) / 2, 1300)
    assert (de["1e+01"], de["1e+00"]) == (10, None)
    # There are five targets to a decade: an error of 10 reaches 6, and one of 0.5 reaches 12.
    jso, de = found["ecdf"]
    assert [jso["10*D"], jso["100*D"], jso["end"], de["end"]] == pytest.approx(
        np.array([(6 + 1) / 2, (6 + 12) / 2, (51 + 12) / 2, 6]) / 51 / 2
    )
    assert Report(tmp_path).tables("ert", False)[0].bold == {
        (1, 6),
        *((0, c) for c in range(7, 14)),
    }


def test_the_store_knows_the_very_evaluation_that_reached_each_target(folder, pools):
    problem, errors = deviz.problem("bbob:1", 2), []

    def noting(x):
        errors.append(problem(x) - problem.optimum)
        return problem(x)

    pool = pools["jso", "bbob:1", 2]
    seed = Report(folder).plan.job(pool.cells[0], 1).spec.seed
    deviz.minimize(noting, problem.bounds, algorithm="jso", max_evals=BUDGET, seed=seed)
    expected = [next(n for n, e in enumerate(errors, 1) if e <= target) for target in TARGETS]
    assert pool.hits[0].tolist() == expected and len(set(expected)) > 10


def test_running_times_are_iohinspectors(pools, exported):
    partly = 0
    for (algorithm, function, _), pool in pools.items():
        data = exported.select(function_ids=[int(function[5:])], algorithms=[algorithm])
        # It takes 50 targets, which here are all but our first.
        theirs = iohinspector.metrics.aggregate_running_time(
            data.load(True, True), f_min=TARGETS[-1], f_max=TARGETS[1], eval_max=BUDGET
        )
        np.testing.assert_allclose(theirs["raw_y"][::-1], TARGETS[1:], rtol=1e-6)
        np.testing.assert_allclose(theirs["ERT"][::-1], pool.running_times[1:], rtol=1e-12)
        partly += theirs["success_count"].between(1, 3).sum()
    assert partly  # or failed runs' evaluations would not have been tested


@pytest.mark.parametrize("algorithm", ["jso", "de"])
def test_shares_are_iohinspectors(pools, exported, algorithm):
    data = exported.select(algorithms=[algorithm]).load(True, True)
    evaluations = [1, 10, 30, 100, 300, 1000, BUDGET]
    ours = targets.ecdfs(pools)[algorithm, "bbob", 2].shares(evaluations)
    hits = iohinspector.align_data(
        data, np.sort(TARGETS), x_col="raw_y", y_col="evaluations", silence_warning=True
    )["evaluations"].to_numpy()
    np.testing.assert_allclose(ours, [np.mean(hits <= n) for n in evaluations], rtol=1e-12)
    # Its own ECDF is the limit of infinitely many targets, so it may differ by one of ours.
    theirs = iohinspector.metrics.get_data_ecdf(
        data.select("data_id", "algorithm_name", "evaluations", "raw_y"),
        f_min=1e-8,
        f_max=100,
        eval_values=evaluations,
    )
    np.testing.assert_allclose(ours, theirs["eaf"], rtol=0, atol=1 / 51)


def test_a_function_with_no_known_optimum_is_left_out(tmp_path):
    own = (own_formula("x1^2 - 5", [(-1, 1)]),)
    run_here(
        tmp_path, algorithms="de", functions="sphere", dims="2", runs=1, max_evals=200, own=own
    )
    for name in ("ert", "ecdf"):
        (table,) = Report(tmp_path).tables(name, False)
        assert len(table.rows) == 1 and targets.NO_OPTIMUM in table.notes

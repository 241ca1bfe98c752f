"""Experiments with a user's own algorithms and functions, from the command line."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

import deviz
from deviz.algorithms import find_algorithm
from deviz.cli import main
from deviz.experiments.reports.report import Report
from deviz.experiments.running.request import ExperimentRequest
from deviz.experiments.running.store import ExperimentStore
from deviz.experiments.running.stored_request import request_for
from deviz.problems.catalogue_entry import function_of
from deviz.problems.script import run_script
from tests.experiments.making import RULE, in_threads
from tests.experiments.running.marks import with_dask
from tests.reference import ROOT

HILL = """calls = [0]
bounds, maximise = [(-2, 2)] * 2, True
def f(x):
    calls[0] += 1  # a run that inherited this from another would end elsewhere
    return 7 - (x[0] - 1) ** 2 - x[1] ** 2 - 1e-9 * calls[0]
"""
SMALL = "--dims 2 --runs 3 --max-evals 400"
PLAN = f"--algorithms jso,mine.py:mine --functions sphere {SMALL}"
OWN = f"{PLAN} --formula x1^2+x2^2-3 --python hill.py --bounds=-2:2"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(RULE)
    Path("hill.py").write_text(HILL)


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr("deviz.runs.batch.local_pool", in_threads)


def experiment(flags, out="e"):
    return main(["experiment", *flags.split(), "--out", out])


def stored(folder="e"):
    with ExperimentStore.open(Path(folder)) as store:
        return {
            cell.key[:2]: {k: (run.error, run.x.tolist()) for k, run in store.runs(cell).items()}
            for cell in store.cells
        }


def sql(statement, folder="e"):
    with closing(sqlite3.connect(f"{folder}/experiment.sqlite")) as db, db:
        return db.execute(statement).fetchall()


@with_dask
def test_a_cluster_gives_the_same_results_as_one_process():
    with LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:  # fmt: skip
        assert experiment(f"{OWN} --scheduler {cluster.scheduler_address}", "dask") == 0
    assert experiment(f"{OWN} --jobs 1", "one") == 0
    assert stored("dask") == stored("one") and len(stored("one")) == 6


@pytest.mark.slow
def test_any_workers_give_the_library_s_own_results():
    assert experiment(f"{OWN} --jobs 1", "one") == experiment(f"{OWN} --jobs 2", "two") == 0
    found, report = stored("one"), Report(Path("one"))
    assert found == stored("two") and len(found) == 6
    cell = next(c for c in report.cells if c.key[:2] == ("mine.py:mine", "own:x1^2+x2^2-3"))
    alone = deviz.minimize(
        lambda x: x[0] ** 2 + x[1] ** 2 - 3, [(-2, 2)] * 2, find_algorithm("mine.py:mine"),
        max_evals=400, seed=report.plan.job(cell, 2).spec.seed,
    )  # fmt: skip
    assert found[cell.key[:2]][2] == (pytest.approx(alone.fun), pytest.approx(alone.x))
    assert found["jso", "own:hill.py:f"][1][0] == pytest.approx(-7, abs=1e-2)
    latex = report.text(["means"], False, "latex")
    assert "jSO" in latex and "Mine" in latex and "error is its negated value" in latex
    for kind in ("cec", "ioh", "csv"):
        assert main(["export", "one", "--format", kind, "--out", kind]) == 0


def test_two_versions_never_share_a_cell(quick, capsys):
    assert experiment(PLAN) == 0
    before = stored()
    Path("mine.py").write_text(RULE.replace("0.6", "0.9"))
    assert experiment(PLAN.replace("--runs 3", "--runs 4")) == 2
    assert "before a change to mine.py" in capsys.readouterr().err and stored() == before
    assert experiment(f"{PLAN} --extend") == experiment(PLAN, "fresh") == 0
    after = stored()
    assert after.pop(("mine.py:mine #2", "sphere")) == stored("fresh")["mine.py:mine", "sphere"]
    assert after == before != stored("fresh")
    assert "Mine #2" in Report(Path("e")).text(["means"], False, "text")
    Path("mine.py").write_text(RULE)
    assert experiment(f"{PLAN} --extend") == 0 and len(stored()) == 3


def test_a_formula_with_another_box_is_another_version(quick):
    flags = f"--algorithms de --formula x1+x2 {SMALL} --extend --bounds="
    assert experiment(flags + "0:1") == experiment(flags + "5:6") == 0
    lows = {name: round(runs[1][0]) for (_, name), runs in stored().items()}
    assert lows == {"own:x1+x2": 0, "own:x1+x2 #2": 10}


def test_a_rule_that_raises_stops_its_own_cell(quick, capsys):
    Path("mine.py").write_text(RULE.replace("0.6", "0.6 / (g.high[0].item() > 50)"))
    flags = PLAN.replace("sphere", "rastrigin,sphere")
    assert experiment(flags) == 2
    cause = "Mine on Rastrigin at D = 2 stopped at run 1"
    assert cause in (said := capsys.readouterr().err) and "line 6 of mine.py" in said
    assert [len(runs) for runs in stored().values()] == [3, 0, 3, 3]
    for format_ in ("text", "latex", "csv", "json"):
        assert main(["report", "e", "--table", "all", "--format", format_]) == 0
        assert cause in "".join(capsys.readouterr())


def test_a_rule_that_never_ran_can_be_mended_in_place(quick):
    Path("mine.py").write_text(RULE.replace("0.6", "absent"))
    assert experiment(PLAN) == 2
    Path("mine.py").write_text(RULE)
    assert experiment(PLAN) == 0 and not Report(Path("e")).failures
    assert [len(runs) for runs in stored().values()] == [3, 3]


def test_a_stopped_cell_keeps_the_same_runs_for_any_workers(quick):
    Path("mine.py").write_text(RULE.replace("0.6", "0.6 / bool(g.number > 1 or g.x[0, 0] < 60)"))
    flags = PLAN.replace("--runs 3", "--runs 30")
    assert experiment(f"{flags} --jobs 1", "one") == experiment(f"{flags} --jobs 4", "four") == 2
    (failure,) = Report(Path("four")).failures.values()
    assert stored("one") == stored("four")
    assert list(stored("four")["mine.py:mine", "sphere"]) == list(range(1, failure.run))


def test_stored_code_runs_only_after_asking(quick, capsys, monkeypatch):
    Path("mine.py").write_text(RULE + "open('ran', 'w').close()\n")
    assert experiment(PLAN) == 0
    whole = stored()
    sql("DELETE FROM runs WHERE run > 1")
    Path("mine.py").unlink(), Path("ran").unlink()
    assert main(["report", "e", "--table", "all", "--published"]) == 0
    assert experiment(f"--algorithms de --functions sphere {SMALL} --extend") == 0
    assert "2 runs are left for --resume" in capsys.readouterr().err
    assert experiment("--resume") == 2
    assert "open('ran'" in (said := capsys.readouterr().err) and "--trust" in said
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("click.confirm", lambda *_, **__: False)
    assert experiment("--resume") == 2 and not Path("ran").exists()
    assert experiment("--resume --trust") == 0 and Path("ran").exists()
    assert stored().items() >= whole.items()


def test_a_cell_s_name_is_never_taken_for_a_file(quick):
    assert experiment(f"--algorithms jso --functions sphere {SMALL}") == 0
    Path("mine.py").write_text(RULE + "open('ran', 'w').close()\n")
    sql("UPDATE cells SET algorithm = 'mine.py:mine'"), sql("DELETE FROM runs WHERE run > 1")
    assert experiment("--resume") == main(["report", "e", "--table", "complexity"]) == 2
    assert request_for(Report(Path("e")).plan).algorithms == "" and not Path("ran").exists()


def test_version_1_stays_until_it_gets_a_source(quick):
    shutil.copytree(ROOT / "tests/data/experiment-1", "e")
    before, plan = stored(), Report(Path("e")).plan
    flags = (
        f"--functions ackley {SMALL} --extend --seed {plan.seed}" + " --clusters" * plan.clusters
    )
    assert experiment(f"--algorithms de {flags}") == 0 and sql("PRAGMA user_version") == [(1,)]
    assert experiment(f"--algorithms mine.py {flags}") == 0 and sql("PRAGMA user_version") == [(2,)]
    after = stored()
    assert all(after[key].items() >= runs.items() for key, runs in before.items())


def test_the_sample_of_version_2_opens_whole(quick, capsys):
    shutil.copytree(ROOT / "tests/data/experiment-2", "e")
    before = stored()
    assert main(["report", "e", "--format", "json"]) == 0
    said = capsys.readouterr()
    assert len(json.loads(said.out)["errors"]) == 4 and "line 6 of broken.py" in said.err
    sql("DELETE FROM runs WHERE run = 2")
    assert experiment("--resume --trust") == 2
    for key, runs in stored().items():
        assert np.allclose([e for e, _ in runs.values()], [e for e, _ in before[key].values()])
    sql("UPDATE sources SET code = code || '#'")
    assert main(["report", "e"]) == 2 and "damaged" in capsys.readouterr().err


@pytest.mark.parametrize(
    "described",
    [
        {"algorithms": "jso(H=4),mine.py", "functions": "cec2017:1,3-5,ackley", "dims": "10,30"},
        {"algorithms": "de", "functions": "cec2022", "runs": 2, "max_evals": "100*D", "seed": 7},
        {"paper": "choi2021", "algorithms": "ilshade-rsp", "functions": "cec2017:4", "dims": "10"},
    ],
)
def test_a_stored_plan_asks_for_itself(described):
    plan = ExperimentRequest(**described).plan()[0]
    assert request_for(plan).plan()[0] == plan


def test_a_function_s_hint_counts_its_python_constraints():
    Path("hill.py").write_text(HILL + "constraints = [lambda x: x[0], lambda x: x[1]]\n")
    problem = run_script(Path("hill.py")).problem("f", None, None, ["x1 >= -1"])
    assert "maximised under 3 constraints" in function_of(problem).hint


@pytest.mark.slow
def test_what_a_rule_prints_in_a_worker_goes_to_standard_error(capfd):
    Path("mine.py").write_text(f"print('loading', flush=True)\n{RULE}")
    assert experiment(PLAN) == 0
    out, err = capfd.readouterr()
    assert not out and err.count("loading") > 3

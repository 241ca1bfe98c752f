"""Plans, the store and the runner, mostly through the command line."""

import json
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import partial

import numpy as np
import pytest
from distributed import Client

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.cli import main
from deviz.experiments.reports.published import published_ranks, read_table
from deviz.experiments.reports.report import Report
from deviz.experiments.running.papers import PAPERS, paper_plan
from deviz.experiments.running.plan import make_plan
from deviz.experiments.running.store import FILE_NAME, ExperimentStore
from deviz.problems.custom import from_callable
from deviz.problems.function_lists import parse_functions
from deviz.runs.trace import Trace
from deviz.support.names import split_list
from tests.experiments.making import perform
from tests.experiments.running.marks import with_dask
from tests.reference import ROOT

SMALL = "--algorithms jso,de(F=0.6,CR=0.3) --functions cec2017:5,8 --dims 2,10 --runs 3"
SMALL += " --max-evals 2000"
LONG = "--algorithms jso --functions cec2017:5 --dims 10 --runs 120"
posix = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")


def experiment(folder, flags):
    return main(["experiment", *flags.split(), "--out", str(folder)])


def stored(folder):
    with ExperimentStore.open(folder) as store:
        return {
            (*cell.key, run): (outcome.error, outcome.x.tobytes(), outcome.trace.tobytes())
            for cell in store.cells
            for run, outcome in store.runs(cell).items()
        }


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    assert experiment(folder, LONG) == 0
    return stored(folder)


def test_results_depend_neither_on_the_workers_nor_on_the_rest_of_the_plan(tmp_path):
    assert experiment(tmp_path / "a", f"{SMALL} --jobs 2") == 0
    narrow = "--algorithms jso --functions cec2017:8 --dims 10 --runs 2 --max-evals 2000 --jobs 1"
    assert experiment(tmp_path / "b", narrow) == 0
    wide, few = stored(tmp_path / "a"), stored(tmp_path / "b")
    assert (len(wide), len(few)) == (24, 2) and few.items() <= wide.items()
    assert len(set(wide.values())) == 24


def test_a_job_is_the_library_s_run_with_checkpoints_inside_generations(monkeypatch):
    monkeypatch.setattr(Trace, "_BUFFER", 500)
    plan = make_plan(["jso"], parse_functions(["cec2017:5"]), [10], 1, 3000)
    job, p, values = next(plan.jobs()), deviz.problem("cec2017:5", 10), []
    watched = from_callable(lambda x: values.append(p(x)) or values[-1], p.bounds, False)
    r = deviz.minimize(watched, seed=job.spec.seed, max_evals=3000)
    outcome, marks = perform(job), [30, 60, 90, 150, *range(300, 3001, 300)]
    assert (outcome.error, outcome.reached) == (r.fun - 500, None)
    assert outcome.errors_at(marks).tolist() == [min(values[:n]) - 500 for n in marks]


def test_a_run_stops_at_its_suite_s_target():
    outcome = perform(next(make_plan(["de"], parse_functions(["cec2017:1"]), [2], 1).jobs()))
    assert outcome.error < 1e-8 and outcome.nfev - 20 < outcome.reached <= outcome.nfev < 20_000
    assert outcome.errors_at(20_000) == outcome.error


def test_each_suite_brings_its_own_protocol():
    plan = make_plan(["jso"], parse_functions(split_list("cec2022:1, cec2019:3, cec2010:1, beale")))
    assert [(cell.dim, cell.budget, cell.runs) for cell in plan.cells] == [
        (10, 200_000, 30), (20, 10**6, 30), (18, 10**6, 50), (1000, 3 * 10**6, 25), (2, 20_000, 51),
    ]  # fmt: skip


def test_the_papers_presets():
    def specs(paper, *arguments):
        return list(dict.fromkeys(cell.algorithm for cell in paper_plan(paper, *arguments).cells))

    one = parse_functions(["cec2017:1"])
    assert all(specs(paper, None, one) for paper in PAPERS)
    assert specs("choi2021", ["iLSHADE_RSP(pj=0.1)"], one) == [
        "ilshade-rsp(pj=0.1, repair_perturbed=off)"
    ]
    assert specs("meng2023", None, one)[0] == "fd-de(repair_perturbed=off)"
    assert specs("viktorin2019", ["shade"], None, [10]) == ["db-shade(weights=gain)"]
    assert len(paper_plan("mohamed2019", ["ede"], parse_functions(["cec2017"]), [30]).cells) == 29


def test_every_published_column_is_in_a_preset():
    offered = {(p.source, c) for p in PAPERS.values() for b in p.blocks for c in b.columns}
    rows = [*read_table("errors"), *read_table("ranks")]
    printed = {(row["source"], row["algorithm"]) for row in rows if row["algorithm"] in ALGORITHMS}
    assert printed <= offered
    cells = paper_plan("mohamed2019-rivals", dims=[30]).cells
    assert len(cells) == len(set(cells)) == 4 * 29 + 10 * 28


@pytest.mark.slow
def test_a_folder_made_before_a_preset_had_its_rivals_resumes_as_it_was(tmp_path):
    flags = "--paper meng2023 --functions cec2017:1 --dims 10 --runs 2 --max-evals 500"
    experiment(tmp_path, f"{flags} --algorithms fd-de,jso,l-shade")
    assert (experiment(tmp_path, flags), len(stored(tmp_path))) == (0, 6)
    assert experiment(tmp_path, f"{flags} --runs 3") == 2
    assert (experiment(tmp_path, f"{flags} --extend"), len(stored(tmp_path))) == (0, 16)


def test_ranks_among_twelve_are_not_set_beside_ranks_among_fewer():
    cells = paper_plan("choi2021", None, parse_functions(["cec2017:1"]), [10]).cells
    assert published_ranks(cells, "choi2021")["edev"] == 7.35
    assert published_ranks(cells[:7], "choi2021") == {}  # just those whose ranks are legible


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("--seed 2", "its seed is 1"),
        ("--max-evals 3000 --extend", "2,000 evaluations"),
        ("--runs 4", "--extend"),
    ],
)
def test_a_conflicting_plan_is_refused_and_changes_nothing(tmp_path, capsys, change, cause):
    experiment(tmp_path, SMALL)
    before = (tmp_path / FILE_NAME).read_bytes()
    assert experiment(tmp_path, f"{SMALL} {change}") == 2
    assert cause in capsys.readouterr().err and (tmp_path / FILE_NAME).read_bytes() == before


@pytest.mark.slow
def test_extending_keeps_the_old_runs(tmp_path):
    experiment(tmp_path, SMALL)
    before = stored(tmp_path)
    assert experiment(tmp_path, f"{SMALL} --algorithms jso,jde --runs 4 --extend") == 0
    assert before.items() <= stored(tmp_path).items() and len(stored(tmp_path)) == 44


@pytest.mark.slow
def test_stand_in_runs_are_labelled_never_compared_and_never_mixed(tmp_path, capsys, cec2015_zip):
    flags = "--paper viktorin2019 --algorithms dish --functions cec2015:1 --dims 10 --runs 2"
    experiment(tmp_path, flags)
    main(["data", "import", str(cec2015_zip)])
    capsys.readouterr()
    main(["report", str(tmp_path), "--published", "--format", "json"])
    (row,) = json.loads(capsys.readouterr().out)["errors"]
    assert (row["note"], row["verdict"], row["published_mean"]) == (
        "stand-in data",
        "not comparable",
        None,
    )
    assert experiment(tmp_path, flags) == 2


def first_runs(process, folder):
    kept = {}
    while len(kept) < 5:
        assert process.poll() is None
        time.sleep(0.02)
        with suppress(ValueError):  # the store is not there yet
            kept = stored(folder)
    return kept


def started(folder, *flags, **options):
    command = [sys.executable, "-m", "deviz", "experiment", *LONG.split(), *flags, "--out", folder]
    return subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, **options
    )


@pytest.mark.slow
@posix
@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_an_interrupted_experiment_resumes(tmp_path, whole, how):
    # A shell's background job, which these tests may be, ignores Ctrl-C and passes that on.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with started(tmp_path, preexec_fn=heed) as process:
        kept = first_runs(process, tmp_path)
        os.killpg(process.pid, signal.SIGINT) if how == "Ctrl-C" else process.kill()
        messages = process.communicate(timeout=60)[1]  # ends only once every worker has gone
    assert how == "kill" or (process.returncode == 130 and "Traceback" not in messages)
    assert kept.items() <= stored(tmp_path).items() < whole.items()
    assert experiment(tmp_path, LONG) == 0 and stored(tmp_path) == whole


@pytest.mark.slow
@with_dask
def test_a_cluster_that_loses_a_worker_gives_the_same_report(tmp_path, whole, capsys):
    """A real scheduler and two worker processes, all on loopback."""
    address_file = tmp_path / "scheduler.json"

    def dask(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", address_file]
        return subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)

    scheduler = dask("scheduler", "--port", "0")
    workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with Client(scheduler_file=address_file, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            with started(tmp_path / "e", "--scheduler", client.scheduler.address) as process:
                before = first_runs(process, tmp_path / "e")
                workers[0].kill()
                messages = process.communicate(timeout=120)[1]
            assert len(client.nthreads()) == 1
    finally:
        for each in (*workers, scheduler):
            each.kill()
            each.wait()
    assert process.returncode == 0, messages
    assert len(before) < len(whole) and stored(tmp_path / "e") == whole
    experiment(tmp_path / "local", LONG)
    reports = [Report(tmp_path / name).text(["all"], True, "json") for name in ("e", "local")]
    assert reports[0] == reports[1]


@with_dask
def test_a_scheduler_that_does_not_answer(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("deviz.runs.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as held:  # bound, so nothing else can be listening there
        held.bind(("127.0.0.1", 0))
        assert (
            experiment(tmp_path, f"{SMALL} --scheduler tcp://127.0.0.1:{held.getsockname()[1]}")
            == 1
        )
    assert "No Dask scheduler answers" in capsys.readouterr().err


@pytest.mark.slow
@posix
def test_a_full_disk_loses_nothing(tmp_path, whole):
    import resource

    with started(
        tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000,) * 2)
    ) as process:
        messages = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "are kept" in messages and "Traceback" not in messages
    assert 0 < len(stored(tmp_path)) < len(whole)
    assert experiment(tmp_path, LONG) == 0 and stored(tmp_path) == whole


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 99", "newer deviz"),
        ("PRAGMA application_id = 1", "not a deviz"),
        (None, "damaged"),
    ],
)
def test_a_newer_foreign_or_damaged_store_is_left_alone(tmp_path, capsys, statement, cause):
    shutil.copytree(ROOT / "tests/data/experiment-1", tmp_path, dirs_exist_ok=True)
    if statement:
        with closing(sqlite3.connect(tmp_path / FILE_NAME)) as db:
            db.execute(statement)
    else:
        (tmp_path / FILE_NAME).write_text("not a database, " * 99, "ascii")
    before = (tmp_path / FILE_NAME).read_bytes()
    assert experiment(tmp_path, SMALL) == main(["report", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err and (tmp_path / FILE_NAME).read_bytes() == before


def test_the_store_of_format_1_still_opens(tmp_path):
    shutil.copytree(ROOT / "tests/data/experiment-1", tmp_path, dirs_exist_ok=True)
    runs = stored(tmp_path)
    assert len(runs) == 24
    for (_, function, dim, _), (error, x, _) in runs.items():
        p = deviz.problem(function, dim)
        assert p(np.frombuffer(x)) - p.optimum == pytest.approx(error, abs=1e-9)

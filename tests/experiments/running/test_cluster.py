"""What is said about a cluster that cannot do the work. It runs in this process, on loopback."""

import threading

import pytest
from distributed import Client, LocalCluster

from deviz.cli import main
from deviz.experiments.running import runner
from deviz.runs import cluster
from tests.experiments.running.marks import with_dask

pytestmark = with_dask
PLAN = "experiment --algorithms de --functions sphere --dims 2 --runs 2 --max-evals 200"


@pytest.fixture
def local():
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as found:  # fmt: skip
        yield found


def experiment(local, folder):
    return main([*PLAN.split(), "--out", str(folder), "--scheduler", local.scheduler_address])


def test_another_version_is_refused_only_if_it_fails(local, tmp_path, capsys):
    local.scheduler.handlers["versions"] = lambda packages: {"packages": {"distributed": "2025.1"}}
    assert experiment(local, tmp_path / "near") == 0
    local.scheduler.handlers["identity"] = lambda: {}  # as in 2025.1, it takes no n_workers
    assert experiment(local, tmp_path) == 2
    ours = cluster.version("distributed")
    assert f"has Dask 2025.1, and this machine has {ours}" in capsys.readouterr().err


def test_an_experiment_says_that_it_waits_for_a_worker(local, tmp_path, capsys, monkeypatch):
    run_planned, lacks_workers = runner.run_planned, cluster.Cluster.lacks_workers
    noticed = threading.Event()

    def without_workers(*arguments):
        local.scale(0)
        local.sync(local._correct_state)
        return run_planned(*arguments)

    def join_once_missed(executor):
        if (lacking := lacks_workers(executor)) and not noticed.is_set():
            noticed.set()
            local.scale(1)
        return lacking

    monkeypatch.setattr(runner, "run_planned", without_workers)
    monkeypatch.setattr(cluster.Cluster, "lacks_workers", join_once_missed)
    rescue = threading.Timer(30, local.scale, [1])  # so that a failure is not a hang
    rescue.start()
    status = experiment(local, tmp_path)
    rescue.cancel()
    assert status == 0 and capsys.readouterr().err.count("waiting for a worker") == 1


def test_a_worker_of_another_version_is_named_if_a_job_ends_it(
    local, tmp_path, capsys, monkeypatch
):
    run, (worker,) = Client.run, local.workers.values()

    def with_old_workers(client, function, *arguments, **named):
        answers = run(client, function, *arguments, **named)
        return dict.fromkeys(answers, "2025.1") if arguments == ("distributed",) else answers

    monkeypatch.setattr(Client, "run", with_old_workers)
    assert experiment(local, tmp_path / "near") == 0
    worker.stream_handlers["compute-task"] = lambda **_: worker.loop.add_callback(worker.close)
    assert experiment(local, tmp_path / "far") == 2
    assert f"The worker {worker.address} has Dask 2025.1" in capsys.readouterr().err

"""One way to make many runs, with the same results however many workers make them."""

import itertools
import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import deviz
from deviz.algorithms import find_algorithm, recipe_from_source
from deviz.analysis.changes.what_if import typed_what_if
from deviz.lessons.goals import try_goal
from deviz.lessons.reading import load_lesson
from deviz.problems.custom import from_callable
from deviz.recording.recorder import Recorder
from deviz.recording.repeats import repeat
from deviz.runs import batch
from deviz.runs.batch import Batch, Job, run_batch
from deviz.runs.setup import Setup
from deviz.runs.specs import AlgorithmSpec, ProblemSpec, RunSpec
from deviz.support.stopping import Cancelled
from deviz.support.worker_pool import WorkerPool
from tests.experiments.making import in_threads
from tests.reference import ROOT
from tests.runs.measures import best_value, crash, process_once_helped, refuse_after

RUN = RunSpec(AlgorithmSpec("jso"), ProblemSpec("rastrigin", 3), 600, 5)
# Its F depends on how often it has been called, so state that is left over would show.
COUNTING = """import numpy as np
import deviz

calls = [0]

def sample(g):
    calls[0] += 1
    return np.full(len(g.x), 0.3 + calls[0] % 7 / 10), g.rng.random(len(g.x))

mine = deviz.variant("de", "Counting", sample=sample)
"""


def quiet(*_):
    pass


def jobs_of(measure, count, run=RUN):
    return [Job(run.with_later_seed(k), measure) for k in range(count)]


@pytest.fixture
def no_processes(monkeypatch):
    monkeypatch.setattr(batch, "local_pool", lambda _: pytest.fail("Processes were started."))


@pytest.fixture
def eager(monkeypatch):
    """Any batch seems worth a second core."""
    monkeypatch.setattr(batch, "usable_cores", lambda: 2)
    monkeypatch.setattr(batch, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(batch, "_WORTH_SECONDS", 0)


@pytest.mark.parametrize("workers", [1, 2, None])
def test_results_are_the_library_s_own_and_in_order(workers):
    problem, told = deviz.problem("rastrigin", 3), []
    expected = [deviz.minimize(problem, max_evals=600, seed=5 + k).fun for k in range(7)]
    assert run_batch(jobs_of(best_value, 7), lambda *each: told.append(each), workers) == expected
    assert told == sorted(told) and (told[0], told[-1]) == ((0, 7), (7, 7))


@pytest.mark.parametrize(("tick", "starts"), [(0.01, False), (0.1, True)])
def test_processes_start_only_if_the_rest_is_worth_it(monkeypatch, tick, starts):
    """Twenty jobs of five generations take 1 second or 10, by a clock that only they move."""
    now, started = [0.0], []

    def five_generations(run, poll):
        for _ in range(5):
            now[0] += tick
            poll()
        return run.seed

    def threads(count):
        started.append(count)
        return in_threads(count)

    monkeypatch.setattr(batch, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(batch, "usable_cores", lambda: 4)
    monkeypatch.setattr(batch, "local_pool", threads)
    assert run_batch(jobs_of(five_generations, 20), quiet) == list(range(5, 25))
    assert started == [3] * starts


def test_a_helper_joins_in_and_is_gone_afterwards(eager, tmp_path):
    measure = partial(process_once_helped, os.getpid(), tmp_path / "helped")
    processes = run_batch(jobs_of(measure, 4), quiet)
    assert processes[0] == os.getpid() and len(helpers := {*processes} - {os.getpid()}) == 1
    assert not psutil.pid_exists(*helpers)


@pytest.mark.parametrize("dies_later", [False, True])
def test_a_batch_goes_on_alone_if_no_helper_can_start(eager, monkeypatch, dies_later):
    def fail():
        raise OSError("no processes here")

    def broken(count):
        return nullcontext(WorkerPool(ThreadPoolExecutor(count, initializer=fail), count))

    monkeypatch.setattr(batch, "local_pool", broken if dies_later else lambda _: fail())
    monkeypatch.setattr(batch, "_LOOK_SECONDS", 0)
    jobs = jobs_of(best_value, 9)
    assert run_batch(jobs, quiet) == run_batch(jobs, quiet, 1)


@pytest.mark.parametrize("workers", [2, None])
def test_what_only_this_process_has_stays_here(eager, no_processes, workers):
    rule = deviz.variant("de", "Inline", mutation=lambda g: g.x[::-1] * 0.5)
    sphere, de = deviz.problem("sphere", 2), find_algorithm("de")
    for setup in (
        Setup.checked(sphere, rule, 300, 1),
        Setup.checked(from_callable(lambda x: x @ x, sphere.bounds, False), de, 300, 1),
        Setup.checked(replace(sphere, bounds=sphere.bounds + 1, optimum=None), de, 300, 1),
    ):
        found = run_batch(jobs_of(best_value, 3, RunSpec.of(setup)), quiet, workers)
        assert found == [replace(setup, seed=seed).run().fun for seed in (1, 2, 3)]


def test_the_earliest_error_is_raised_and_no_more_jobs_are_begun():
    failed, begun = threading.Event(), []

    def job(number, _poll):
        begun.append(number)
        if number == 0:
            failed.wait()
            time.sleep(0.1)  # so that the later error comes first
        failed.set()
        raise ValueError(f"job {number}")

    jobs = ((k, partial(job, k)) for k in itertools.count())
    with in_threads(2) as pool, pytest.raises(ValueError, match="job 0"):
        Batch(jobs, quiet).run_on(pool, quiet)
    assert len(begun) <= 6


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_a_refusal_reads_the_same_from_any_process(workers):
    with pytest.raises(ValueError, match=r"^seed 7 is refused$"):
        run_batch(jobs_of(partial(refuse_after, 6), 9), quiet, workers)


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_progress_cancels_in_the_middle_of_a_run(workers):
    calls, before = itertools.count(), {*multiprocessing.active_children()}

    def progress(*_):
        if next(calls) > 5:
            raise Cancelled

    endless = replace(RUN, budget=10**10)
    with pytest.raises(Cancelled):
        run_batch(jobs_of(best_value, 4, endless), progress, workers)
    assert {*multiprocessing.active_children()} <= before


@pytest.mark.slow
def test_a_dead_worker_is_an_error_of_the_system():
    with pytest.raises(OSError, match="A worker process died"):
        run_batch(jobs_of(crash, 3), quiet, 2)


@pytest.fixture
def counting():
    recipe = recipe_from_source("counting.py", COUNTING)
    return Setup.checked(deviz.problem("rastrigin", 2), recipe, 1000, 1)


@pytest.fixture
def pools(monkeypatch):
    """The sizes of the pools that were started."""
    sizes, start = [], batch.local_pool
    monkeypatch.setattr(batch, "local_pool", lambda count: sizes.append(count) or start(count))
    return sizes


def test_a_rule_with_state_repeats_alike_on_any_workers(counting, pools):
    run = RunSpec.of(counting, [(400, find_algorithm("de(F=0.9)"))])
    one, two = (repeat(run, 5, quiet, workers).quartiles for workers in (1, 2))
    np.testing.assert_equal(one, two)
    assert pools == [2] and one["F"][1, -1] == pytest.approx(0.9)


@pytest.mark.slow
def test_what_if_sends_a_rule_to_workers(counting, pools, tmp_path):
    (tmp_path / "counting.py").write_text(COUNTING)
    recording = Recorder(counting.with_recipe(find_algorithm("de"))).run()
    question = typed_what_if(recording, "20%", str(tmp_path / "counting.py"))
    one, two = (question.run(4, quiet, workers) for workers in (1, 2))
    np.testing.assert_equal(one.changed.curves, two.changed.curves)
    assert pools == [2] and not np.array_equal(one.kept.curves, one.changed.curves)


@pytest.mark.slow
def test_a_goal_is_judged_alike_on_any_workers(pools):
    goals = (load_lesson(ROOT / "tests/data/lesson-2.yaml").steps[0].goal for _ in range(2))
    recipe = find_algorithm("de(F=0.6, pop_size=20)")
    one, two = (try_goal(goal, recipe, workers=n) for goal, n in zip(goals, (1, 2), strict=True))
    assert one == two and one.met and pools == [2]

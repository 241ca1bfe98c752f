"""Workers give the values and the errors that one process gives, or say why not."""

import os
import pickle
import random
import subprocess
import sys
import threading
import warnings
from functools import partial
from importlib import metadata

import numpy as np
import pytest

import deviz
from deviz.problems.random_streams import Streams
from deviz.problems.worker_calls import ErrorInTransit

BOX = [(-5, 5)] * 2
DE = {"algorithm": "de(pop_size=10)", "seed": 1, "max_evals": 200}


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def backwards(function, items):
    """Like a pool that yields each result as it is finished, and pickles it."""
    return [pickle.loads(pickle.dumps(function(item))) for item in items][::-1]


@pytest.mark.parametrize("more", [{}, {"vectorized": True}, {"integrality": True}])
def test_a_map_may_give_its_results_in_any_order(more, monkeypatch):
    monkeypatch.setattr("deviz.problems.workers.usable_cores", lambda: 3)
    alone, spread = (deviz.minimize(bowl, BOX, workers=w, **DE, **more) for w in (1, backwards))
    assert (spread.fun, spread.x.tolist()) == (alone.fun, alone.x.tolist())


@pytest.mark.parametrize(
    "own_map",
    [
        lambda _, points: bowl(np.array(points)),
        lambda function, points: np.array([*map(function, points)]),
        lambda function, points: [function(x.tolist()) + 0 for x in points],
    ],
)
def test_a_map_may_still_do_the_work_its_own_way(own_map):
    found = deviz.minimize(lambda x: bowl(np.asarray(x)), BOX, workers=own_map, **DE)
    assert found.fun == deviz.minimize(bowl, BOX, **DE).fun


def test_a_map_that_drops_results_is_refused():
    with pytest.raises(ValueError, match="9 results for 10 items"):
        deviz.minimize(bowl, BOX, workers=lambda f, points: map(f, points[1:]), **DE)


class TwoArguments(Exception):
    def __init__(self, step, why):
        super().__init__(f"step {step}: {why}")
        self.step, self.lock = step, threading.Lock()


class Reworded(Exception):
    def __init__(self, step):
        super().__init__(f"step {step}")


class OwnText(Exception):
    def __init__(self, *, step):
        self.step = step

    def __str__(self):
        return f"step {self.step}"


@pytest.mark.parametrize(
    "error", [TwoArguments(3, "folded"), Reworded(3), OwnText(step=3), OSError(2, "gone", "a.txt")]
)
def test_an_error_arrives_as_it_was_raised(error):
    arrived = pickle.loads(pickle.dumps(ErrorInTransit(error)))
    assert (type(arrived), str(arrived)) == (type(error), str(error))
    assert getattr(arrived, "step", None) == getattr(error, "step", None)


SCRIPT = """
import multiprocessing, warnings
import numpy as np
import deviz

class SolverError(Exception):
    def __init__(self, step, why):
        super().__init__(f"step {step}: {why}")

def failing(x):
    if x[0] > 4:
        raise SolverError(12, "mesh is folded")
    return x @ x

rng = np.random.default_rng(5)

def noisy(x, rng):
    return rng.normal()

def fresh(x, rng):
    return np.random.default_rng().normal()

def reseeded(x, rng):
    np.random.seed(0)
    return np.random.normal()

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        for workers in (1, 2, pool.map):
            try:
                deviz.minimize(failing, [(-5, 5)] * 2, seed=1, workers=workers)
            except SolverError as error:
                print(error, error.deviz_result.nfev if workers != pool.map else "")
        for function, workers in ((noisy, 2), (noisy, pool.map), (fresh, 2), (reseeded, 2)):
            with warnings.catch_warnings(record=True) as caught:
                deviz.minimize(function, [(0, 1)], args=(rng,), max_evals=200, workers=workers)
            print(["noise repeats" in str(each.message) for each in caught])
"""


@pytest.mark.slow
def test_real_workers_keep_an_error_notice_repeated_noise_and_end_without_pgrep(tmp_path):
    (tmp_path / "s.py").write_text(SCRIPT)
    bare = os.environ | ({"PATH": str(tmp_path)} if os.name != "nt" else {})
    done = subprocess.run(
        [sys.executable, tmp_path / "s.py"], capture_output=True, text=True, env=bare, timeout=300
    )
    alone, spread, pooled, *noise = done.stdout.splitlines()
    assert alone == spread and alone.startswith(pooled) and pooled == "step 12: mesh is folded "
    assert (noise, done.stderr) == (["[True]", "[True]", "[]", "[]"], "")


def test_what_ends_the_workers_is_installed_for_everyone():
    needed = [each for each in metadata.requires("deviz") if each.startswith("psutil")]
    assert needed and "extra" not in needed[0]


RNG = np.random.default_rng(1)


class Simulator:
    def __init__(self):
        self.sources = {"noise": random.Random(1), "old": np.random.RandomState(1)}

    def __call__(self, x):
        return self.sources["noise"].random()

    def old(self, x):
        return self.sources["old"].rand()


def indirect(x):
    return sum(RNG.random() for _ in x)


@pytest.mark.parametrize(
    ("function", "draws"),
    [
        (lambda x: indirect(x), 1),
        (Simulator(), 1),
        (Simulator().old, 1),
        (partial(lambda rng, x: rng.random(), np.random.default_rng()), 1),
        (lambda x: np.random.rand() + random.random(), 2),
        (lambda x, unused=RNG: 0.0, 0),
    ],
)
def test_a_generator_is_found_wherever_a_function_keeps_it(function, draws):
    streams = Streams(function)
    before = streams.states()
    function([0.0])
    assert len(streams.draws_since(before)) == draws


def test_threads_share_their_generator_and_get_no_warning():
    with warnings.catch_warnings(action="error"):
        assert deviz.minimize(indirect, BOX, workers=backwards, **DE).nfev == 200

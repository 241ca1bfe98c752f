import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import deviz
from deviz.problems.catalogue import FUNCTIONS, find_function

COCO = np.loadtxt(Path(__file__).parents[1] / "data" / "bbob-values.csv", delimiter=",")


@pytest.mark.parametrize("number", range(1, 25))
def test_values_and_optima_are_cocos(number):
    rows = COCO[COCO[:, 0] == number]
    assert len(rows) == 4
    for _, instance, dim, optimum, value in rows:
        problem = deviz.problem(f"bbob:{number}@{instance:.0f}", int(dim))
        assert problem.optimum == optimum
        assert problem(4.5 * np.sin(3 * np.arange(1, dim + 1))) == pytest.approx(value, rel=1e-10)
        assert problem(problem.solutions[0]) == pytest.approx(optimum, abs=1e-10)
        assert problem.contains(problem.solutions[0])


@pytest.mark.parametrize("dim", [64, 65, 100])
def test_the_optimum_is_in_its_place_in_high_dimensions(dim):
    for name in [*range(1, 25), "19@7"]:
        problem = deviz.problem(f"bbob:{name}", dim)
        assert problem(problem.solutions[0]) == pytest.approx(problem.optimum, abs=1e-8), name
        assert problem.contains(problem.solutions[0])


def test_a_large_batch_of_the_sphere_gives_squared_distances():
    sphere = deviz.problem("bbob:1", 7)
    points = np.random.default_rng(1).uniform(-5, 5, (1001, 7))
    expected = 79.48 + ((points - sphere.solutions) ** 2).sum(axis=1)
    np.testing.assert_allclose(sphere(points), expected, rtol=1e-13)
    assert sphere(points[:0]).shape == (0,)


def test_threads_and_copies_get_the_same_values():
    problem = deviz.problem("bbob:21@2", 5)
    batches = np.random.default_rng(2).uniform(-5, 5, (8, 500, 5))
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(problem, batches))
    np.testing.assert_array_equal(together, list(map(pickle.loads(pickle.dumps(problem)), batches)))


def test_an_instance_has_one_id():
    assert find_function("BBOB:f5 @ 03") is FUNCTIONS["bbob:5@3"]
    assert find_function("bbob:5@1") is FUNCTIONS["bbob:5"]
    assert not {"bbob:5@1", "bbob:5@1001", "bbob:25@2", "cec2017:5@2"} & FUNCTIONS.keys()


@pytest.mark.parametrize(
    ("name", "dim", "complaint"),
    [
        ("bbob:25", 2, "functions 1 to 24"),
        ("bbob:1@0", 2, "instances 1 to 1,000, not 0"),
        ("bbob:1@1001", 2, "instances 1 to 1,000"),
        ("bbob:1@1-5", 2, "one instance's number"),
        ("bbob:1@2@3", 2, "one instance's number"),
        ("cec2017:1@2", 10, "has no instances"),
        ("bbob", 2, "is a suite"),
        ("bbob:1", 1, "only at D = 2 to 100"),
    ],
)
def test_what_does_not_exist_is_refused(name, dim, complaint):
    with pytest.raises(ValueError, match=complaint):
        deviz.problem(name, dim)


def test_ioh_loads_only_for_a_bbob_function():
    code = "import sys, deviz.cli; deviz.problem('sphere'); sys.exit('ioh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

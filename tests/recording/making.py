import numpy as np

import deviz
from deviz.algorithms import find_algorithm
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup


def setup(algorithm="jso", function="rastrigin", dim=5, budget=4000, seed=1):
    problem = deviz.problem(function, dim) if isinstance(function, str) else function
    return Setup.checked(problem, find_algorithm(algorithm), budget, seed)


def record(*arguments, **keywords):
    return Recorder(setup(*arguments, **keywords)).run()


def assert_same_series(one, other, length=None):
    for name in one.columns:
        np.testing.assert_array_equal(one.series(name, length), other.series(name, length), name)

"""The arguments that `minimize` shares with SciPy's differential_evolution, which is the peer."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    differential_evolution,
    rosen,
)

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.recording.replay import Replayer

BOX = [(-5, 5)] * 3


def bowl(x, centre=0.0, floor=0.0):
    return float(((x - centre) ** 2).sum() + floor)


def facts(result):
    return result.x.tolist(), result.fun, result.nfev, result.nit, result.message


def points_seen(solver, bounds, **arguments):
    seen = []
    solver(lambda x: seen.append(x.copy()) or bowl(x), bounds, **arguments)
    return np.array(seen)


@pytest.mark.parametrize(
    ("fun", "bounds", "shared"),
    [
        (bowl, BOX, {"args": (np.array([1, 2, 3]), 7)}),
        (bowl, [(-2, 1)] * 3, {"args": (1.6,), "integrality": [True, False, True]}),
        (rosen, Bounds([0, 0], [2, 2]), {"constraints": LinearConstraint([[1, 1]], -np.inf, 1.9)}),
        (bowl, BOX, {"constraints": LinearConstraint(sparse.csr_array(np.eye(3)), [1, -1, 2], 4)}),
        (bowl, BOX, {"constraints": Bounds([1, -np.inf, -3], [2, np.inf, -2])}),
        (
            lambda x: -x[0] - x[1],
            [(-2, 2)] * 2,
            {"constraints": [NonlinearConstraint(lambda x: [x @ x, x[0]], -np.inf, [1, 0.6])]},
        ),
    ],
)
def test_it_finds_what_scipy_finds(fun, bounds, shared):
    theirs = differential_evolution(fun, bounds, rng=1, tol=1e-7, polish=False, **shared)
    ours = deviz.minimize(fun, bounds, max_evals=6000, seed=1, **shared)
    assert ours.feasible and ours.fun == pytest.approx(theirs.fun, abs=1e-5)
    assert ours.x == pytest.approx(theirs.x, abs=2e-3)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-2])
@pytest.mark.parametrize(
    "line", [LinearConstraint([1, 1], 2, 2), NonlinearConstraint(lambda x: x[0] + x[1], 2, 2)]
)
def test_an_equation_is_met_within_its_tolerance(line, tolerance, vectorized):
    given = {} if tolerance == 1e-4 else {"equality_tolerance": tolerance}
    result = deviz.minimize(
        lambda x: (x**2).sum(axis=-1), BOX[:2], constraints=line, max_evals=8000, seed=1,
        vectorized=vectorized, **given,
    )  # fmt: skip
    assert result.feasible and result.x.sum() == pytest.approx(2 - tolerance, abs=1e-6)
    assert result.fun == pytest.approx((2 - tolerance) ** 2 / 2, abs=1e-5)


def test_x0_starts_the_population_as_in_scipy():
    point, many = [1.5, -2, 5], np.random.default_rng(0).uniform(-5, 5, (12, 3))
    peer = {"maxiter": 1, "polish": False}
    assert points_seen(differential_evolution, BOX, x0=point, **peer)[0] == pytest.approx(point)
    assert points_seen(differential_evolution, BOX, init=many, **peer)[:12] == pytest.approx(many)
    plain, started = (
        points_seen(deviz.minimize, BOX, x0=x0, max_evals=200, seed=1) for x0 in (None, point)
    )
    assert started[0].tolist() == point and np.array_equal(started[1:40], plain[1:40])
    for options, size in ((None, 12), ({"pop_size": 30}, 30)):
        run = deviz.minimize(bowl, BOX, x0=many, options=options, max_evals=99, record=True)
        members = run.population(0)[0].tolist()
        assert len(members) == size and all(row in members for row in many.tolist())


def test_each_whole_number_gets_an_equal_share():
    """SciPy 1.17 rounds within the bounds as they are given, so its own are widened here."""
    bounds, wide, mask = [(-0.3, 2.9), (0, 1)], [(-0.499, 2.499), (0, 1)], [True, False]
    theirs = points_seen(
        differential_evolution, wide, integrality=mask, popsize=1500, maxiter=0, polish=False
    )
    ours = points_seen(
        deviz.minimize, bounds, integrality=mask, options={"pop_size": 3000}, max_evals=3000, seed=1
    )
    for seen in (theirs, ours):
        values, counts = np.unique(seen[:, 0], return_counts=True)
        assert values.tolist() == [0, 1, 2] and np.abs(counts - 1000).max() < 104  # 4 sigma


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_run_with_x0_integers_and_a_target_is_saved_and_replayed_whole(algorithm, tmp_path):
    given = {"args": (1.3,), "x0": [4, 4, 4], "integrality": [1, 0, 0], "target": 0.11, "seed": 2}
    seen = []
    plain = deviz.minimize(bowl, BOX, algorithm, max_evals=9000, callback=seen.append, **given)
    deviz.minimize(bowl, BOX, algorithm, max_evals=9000, record=True, **given).save(tmp_path / "r")
    run = deviz.load(tmp_path / "r")
    assert facts(run) == facts(plain) and run.x[0] == 1
    assert run.message == "The target of 0.11 is reached."
    assert run.series["best"][-1] <= 0.11 < run.series["best"][-2]
    assert [4, 4, 4] in run.population(0)[0].tolist()
    for each in seen[:: max(1, len(seen) // 4)]:
        points, values = run.population(each.nit)
        assert np.array_equal(points, each.population)
        assert np.array_equal(values, each.population_energies)
        assert values.tolist() == sorted(bowl(x, 1.3) for x in points)
    recording = run._recording
    Replayer(recording).generation(run.nit)
    assert not recording.warning and recording.setup.x0.tolist() == [[4, 4, 4]]


def test_a_target_that_is_met_at_once_or_never():
    assert deviz.minimize(bowl, BOX, x0=[0, 0, 0], target=0).nit == 0
    missed = deviz.minimize(bowl, BOX, target=-1, max_evals=300)
    assert missed.nfev == 300 and "short of the target of -1" in missed.message


def test_a_generator_gives_a_seed_that_repeats_the_run():
    rng = np.random.default_rng(5)
    first, second, again = (
        deviz.minimize(bowl, BOX, max_evals=200, seed=seed)
        for seed in (rng, rng, np.random.default_rng(5))
    )
    repeated = deviz.minimize(bowl, BOX, max_evals=200, seed=first.seed)
    assert facts(first) == facts(again) == facts(repeated) != facts(second)


def test_a_recorded_run_keeps_what_ended_it(tmp_path):
    given = {"max_evals": 900, "seed": 1, "callback": lambda so_far: so_far.nit == 3}
    deviz.minimize(bowl, BOX, record=True, **given).save(tmp_path / "r.deviz")
    assert facts(deviz.load(tmp_path / "r.deviz")) == facts(deviz.minimize(bowl, BOX, **given))
    with pytest.raises(ZeroDivisionError) as caught:
        deviz.minimize(bowl, BOX, record=True, callback=lambda so_far: 0 / (so_far.nit - 3))
    assert len(caught.value.deviz_result.series["best"]) == 4


@pytest.mark.parametrize("vectorized", [False, True])
def test_workers_change_nothing(vectorized):
    def run(workers):
        return deviz.minimize(
            lambda x, c: ((x - c) ** 2).sum(axis=-1), BOX, args=(2,), max_evals=400, seed=1,
            constraints=lambda x: x[..., 0] - 1, vectorized=vectorized, workers=workers,
            record=True,
        )  # fmt: skip

    with ThreadPoolExecutor(2) as threads:
        alone, *spread = (run(workers) for workers in (1, 2, threads.map))
    for each in spread:
        assert facts(each) == facts(alone)
        assert each.payoff(1, 2, 8).success.tolist() == alone.payoff(1, 2, 8).success.tolist()


@pytest.mark.slow
def test_workers_in_a_script_without_a_guard(tmp_path):
    (tmp_path / "s.py").write_text(
        "import os, deviz\nprint('once')\nme = os.getpid()\n"
        "print(deviz.minimize(lambda x: float(os.getpid() == me), [(0, 1)], workers=2,"
        " max_evals=40, callback=lambda r: r.population_energies.any()).nfev)\n"
        "try: deviz.minimize(lambda x: 1 / 0, [(0, 1)], workers=2)\n"
        "except ZeroDivisionError as error: print(error.deviz_result.nfev)\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "s.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once\n40\n0\n", "")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"x0": [0, 0]}, r"shape \(3,\) or \(n, 3\)"),
        ({"x0": [0, 6, 0]}, r"x0\[1\] is 6"),
        ({"x0": [0, 0, np.nan]}, r"x0\[2\] is nan"),
        ({"x0": np.zeros((2, 3))}, "at least 4 members"),
        ({"x0": np.zeros((9, 3)), "options": {"NP": 8}}, "pop_size is 8"),
        ({"integrality": [0, 2]}, "True or False for each of the 3"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, "no whole number"),
        ({"target": np.nan}, "The target"),
        ({"workers": 0}, "-1 for every core"),
        ({"workers": 2, "args": (threading.Lock(),)}, "cannot be sent"),
        ({"constraints": LinearConstraint([1, 1], 0, 1)}, "2 columns"),
        ({"constraints": NonlinearConstraint(sum, 2, 1)}, "lb <= ub"),
        ({"constraints": NonlinearConstraint(abs, [0, 0], 1)}, "each of its 2 limits"),
        ({"fun": deviz.problem("sphere", 3), "args": (1,)}, "takes no args"),
    ],
)
def test_bad_arguments_are_named(given, cause):
    with pytest.raises(ValueError, match=cause):
        deviz.minimize(**{"fun": bowl, "bounds": BOX} | given)


def test_a_result_prints_a_field_to_a_line():
    run = deviz.minimize(deviz.problem("sphere", 100), max_evals=600, seed=1, record=True)
    lines = repr(run).splitlines()
    assert "       nfev: 600" in lines and "  algorithm: jso" in lines
    assert len(lines) < 20 and max(map(len, lines)) <= 88
    assert deviz.__version__ == version("deviz")


@pytest.mark.parametrize(
    ("fun", "bounds", "algorithm"),
    [(deviz.problem("rastrigin", 2), None, "jso"), (bowl, BOX[:1], "de"), (bowl, BOX, "cma-es")],
)
def test_the_figure_draws_the_run_s_own_numbers(fun, bounds, algorithm):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    run = deviz.minimize(fun, bounds, algorithm, max_evals=300, seed=1, record=True)
    figure = run.plot(2)
    figure.canvas.draw()
    pyplot.close(figure)
    population, convergence, _, size = figure.axes
    assert sorted(population.collections[0].get_offsets()[:, 0]) == sorted(
        run.population(2)[0][:, 0]
    )
    assert convergence.lines[0].get_ydata() == pytest.approx(run.series["best"], abs=1e-8)
    assert np.array_equal(size.lines[0].get_ydata(), run.series["size"])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_a_window_that_cannot_open_does_not_end_the_caller():
    code = (
        "import deviz\ntry: deviz.show(deviz.problem('sphere'))\n"
        "except OSError as error: print('alive:', error)"
    )
    environment = os.environ | {"QT_QPA_PLATFORM": "absent"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.stdout.startswith(b"alive: The window")

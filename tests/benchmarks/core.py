"""The core on one thread, beside its peers: python -m tests.benchmarks.core [SECTION ...]

Times are the process's own, and the sides of a ratio take turns, so that a busy or drifting
machine affects both alike.
"""

import os
import sys
import tempfile
import time
from contextlib import chdir, contextmanager
from functools import partial

import minionpy
import numpy as np
from scipy import optimize

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.numerics.blas import one_blas_thread
from tests.benchmarks.measuring import finish, report

NUMBERS = range(1, 31)


def times(*works, rounds=3):
    """The mean of each. Medians could fall in spells of different speed."""
    taken = []
    for work in works * rounds:
        started = time.process_time()
        work()
        taken.append(time.process_time() - started)
    return np.mean(np.reshape(taken, (rounds, -1)), axis=0)


@contextmanager
def silence():
    """minionpy's driver prints from C++."""
    sys.stdout.flush()
    kept = os.dup(1)
    with tempfile.TemporaryDirectory() as folder, chdir(folder), tempfile.TemporaryFile() as sink:
        os.dup2(sink.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)


def run_suite(algorithm, dim, budget=None, numbers=NUMBERS):
    for number in numbers:
        problem = deviz.problem(f"cec2017:{number}", dim)
        deviz.minimize(problem, algorithm=algorithm, seed=number, max_evals=budget)


def run_minionpy(dim):
    with silence():
        minionpy.run_benchmark(
            "cec", 1, dim, "jSO", year=2017, max_evals=10_000 * dim, dump_results=False
        )


def suite(dim, target, rounds):
    run_suite("jso", dim, 5000)  # compiles, and reads the data
    ours, theirs = times(partial(run_suite, "jso", dim), partial(run_minionpy, dim), rounds=rounds)
    report(f"jSO on CEC2017, D = {dim}: deviz, per evaluation", ours / (30e4 * dim) * 1e9, "ns")
    report(f"jSO on CEC2017, D = {dim}: minionpy", theirs / (30e4 * dim) * 1e9, "ns")
    report(
        f"jSO on CEC2017, D = {dim}: speed against minionpy", theirs / ours, "x", at_least=target
    )


def classic(dim=30, size=100, budget=300_000):
    import pygmo  # it has wheels for Linux only

    problem, generations = deviz.problem("rastrigin", dim), budget // size - 1

    def ours():
        return deviz.minimize(problem, algorithm="de", seed=1, max_evals=budget).nfev

    def scipy():
        result = optimize.differential_evolution(
            lambda x: (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=0), problem.bounds,
            strategy="rand1bin", mutation=0.5, recombination=0.9, maxiter=generations, tol=0,
            init=np.random.default_rng(1).uniform(*problem.bounds.T, (size, dim)), rng=1,
            polish=False, vectorized=True, updating="deferred",
        )  # fmt: skip
        return (result.nit + 1) * size

    def sade():
        algorithm = pygmo.algorithm(pygmo.sade(generations, variant=7, ftol=0, xtol=0, seed=1))
        return algorithm.evolve(
            pygmo.population(pygmo.rastrigin(dim), size, seed=1)
        ).problem.get_fevals()

    assert ours() == scipy() == sade() == budget
    mine, *peers = times(ours, scipy, sade)
    report("classic DE on Rastrigin, D = 30: deviz, per evaluation", mine / budget * 1e9, "ns")
    for name, peer, target in zip(("SciPy", "pygmo"), peers, (30, 3), strict=True):
        report(f"classic DE: speed against {name}", peer / mine, "x", at_least=target)


def family(numbers=(5, 15, 25)):
    """SHADE and all that descend from it and keep its loop."""

    def descends(recipe):
        return recipe is not None and (recipe.id == "shade" or descends(recipe.parent))

    for id_ in (
        id_ for id_, r in ALGORITHMS.items() if descends(r) and not r.step and id_ != "jso"
    ):
        ratios = {}
        for dim, rounds in ((10, 15), (30, 7)):
            run_suite(id_, dim, 5000, numbers)
            works = (partial(run_suite, each, dim, None, numbers) for each in (id_, "jso"))
            ratios[dim] = np.divide(*times(*works, rounds=rounds))
        listed = ", ".join(f"{ratio:.2f} at D = {dim}" for dim, ratio in ratios.items())
        report(f"{id_} over jSO: {listed}", max(ratios.values()), "x", at_most=1.5)


def l_srtde(numbers=(5, 15, 25)):
    for dim in (10, 30):
        works = [partial(run_suite, each, dim, None, numbers) for each in ("l-srtde", "jso")]
        times(*works, rounds=1)
        report(f"L-SRTDE over jSO at D = {dim}", np.divide(*times(*works)), "x", at_most=1.5)


def functions(size=200):
    for dim in (10, 30, 100):
        points, ratios = np.random.default_rng(1).uniform(-100, 100, (size, dim)), {}
        out, listed = np.empty(size), points.tolist()
        for number in NUMBERS:
            ours = partial(
                deviz.problem(f"cec2017:{number}", dim).new_evaluator(), points, size, out
            )
            theirs = partial(minionpy.CEC2017Functions(number, dim), listed)
            ours(), theirs()
            ratios[number] = np.divide(*times(theirs, ours, rounds=15))
        worst = min(ratios, key=ratios.get)
        what = f"functions at D = {dim}: least speed against minionpy (F{worst})"
        report(what, ratios[worst], "x", at_least=1)


def scaling():
    problem = deviz.problem("cec2017:5", 30)

    def run(budget, size):
        return partial(
            deviz.minimize, problem, seed=1, max_evals=budget, options={"pop_size": size}
        )

    run(5000, 466)()
    base, longer, wider = times(run(300_000, 466), run(3_000_000, 466), run(3_000_000, 4660))
    report("ten times the budget: time", longer / base, "x", at_most=12)
    report("ten times the population, for as many generations: time", wider / base, "x", at_most=12)


SECTIONS = {
    "10": partial(suite, 10, 6, rounds=5),
    "30": partial(suite, 30, 14, rounds=1),
    "100": partial(suite, 100, 8, rounds=1),
    "classic": classic,
    "family": family,
    "l-srtde": l_srtde,
    "functions": functions,
    "scaling": scaling,
}

if __name__ == "__main__":
    with one_blas_thread():
        for name in sys.argv[1:] or SECTIONS:
            SECTIONS[name]()
    finish()

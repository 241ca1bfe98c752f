"""Checks of the functions, the algorithms and the run file, in this process."""

import csv
import pkgutil
from importlib import import_module
from pathlib import Path

import numpy as np

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.problems.catalogue import FUNCTIONS, problem
from deviz.problems.formula.building import from_formula
from deviz.problems.script import run_script
from deviz.recording import export, run_file
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from deviz.selftest.checking import expect, short_run
from deviz.support import folders

# What nothing imports at the start, and what users' own files are likely to.
_LIBRARIES = (
    "cmaes", "ioh", "yaml", "PIL.GifImagePlugin", "scipy.stats", "tabulate", "tqdm",
    "numpy.fft", "numpy.ma", "numpy.polynomial", "numpy.random",
    "cmath", "decimal", "fractions", "sqlite3", "statistics", "tomllib",
)  # fmt: skip
_SCRIPT = """
import statistics
import numpy as np

bounds = [(-5, 5)] * 2

def f(x):
    return statistics.fmean(np.abs(np.fft.fft(x - [1, 2])) ** 2)
"""
_UNDEFINED = {("cec2015:15", 2)}  # it has no stand-in data


def modules(_folder: Path) -> str:
    own = [module.name for module in pkgutil.walk_packages([str(folders.PACKAGE)], "deviz.")]
    expect(__name__ in own, "The modules of deviz cannot be listed.")
    for name in (*own, *_LIBRARIES):
        import_module(name)
    return f"{len(own)} of deviz and {len(_LIBRARIES)} of its libraries load"


def functions(_folder: Path) -> str:
    """Each in every dimension that has data of its own."""
    count = 0
    for function in FUNCTIONS.values():
        dims = [function.default_dim] if isinstance(function.dims, range) else function.dims
        for dim in (dim for dim in dims if (function.id, dim) not in _UNDEFINED):
            made, where = problem(function.id, dim), f"{function.id} at D = {dim}"
            inside = np.random.default_rng(dim).uniform(*made.bounds.T)
            expect(np.isfinite(made(inside)), f"{where} has no finite value.")
            if made.solutions is not None and made.optimum is not None:
                reached = np.allclose(made(made.solutions), made.optimum, rtol=0, atol=1e-8)
                expect(reached, f"{where} misses its optimum.")
            count += 1
    return f"{len(FUNCTIONS)} functions give their optima, {count:,} with their dimensions"


def algorithms(_folder: Path) -> str:
    sphere = problem("sphere", 3)
    for recipe in ALGORITHMS.values():
        setup = Setup.checked(sphere, recipe, 20_000, 1)
        result, recording = setup.run(), Recorder(setup).run()
        # Random search of this box would get no lower than about 1e-4 of the corners' value.
        expect(
            result.fun < 1e-8 * sphere(sphere.bounds[:, 0]), f"{recipe.label} does not converge."
        )
        replayed = Replayer(recording).generation(recording.last).after
        expect(replayed.best_f == result.fun, f"{recipe.label} does not replay exactly.")
    return f"{len(ALGORITHMS)} algorithms converge and replay"


def formulas(_folder: Path) -> str:
    typed = from_formula("(x1 - 1)^2 + abs(x2 + 2)", [(-5, 5)])
    result = Setup.checked(typed, find_algorithm("jso"), 5000, 1).run()
    expect(np.allclose(result.x, [1, -2], atol=1e-4), f"The search ended at {result.x}.")
    return "a typed formula is minimised"


def scripts(folder: Path) -> str:
    (folder / "own.py").write_text(_SCRIPT, "utf-8")
    own = run_script(folder / "own.py").problem(None, None, None)
    result = Setup.checked(own, find_algorithm("jso"), 3000, 1).run()
    expect(np.allclose(result.x, [1, 2], atol=1e-3), f"The search ended at {result.x}.")
    return "a function from a Python file is minimised"


def recordings(folder: Path) -> str:
    recording = Recorder(short_run()).run()
    run_file.save(recording, folder / "run.deviz")
    opened = run_file.load(folder / "run.deviz")
    expect(np.array_equal(opened.result().x, recording.result().x), "A saved run has changed.")
    export.write_csv(opened, folder / "run.csv")
    with (folder / "run.csv").open(encoding="utf-8", newline="") as file:
        errors = [float(row["error"]) for row in csv.DictReader(file)]
    expect(errors[-1] == recording.result().error, "The exported series end on another error.")
    return "a run is saved, opened and exported"

"""The examples in the public functions' and classes' docstrings."""

import os
import subprocess
import sys

import pytest

from tests.reference import ROOT

# In a process of its own, since the examples of `show` open a window and `plot` loads Matplotlib.
SCRIPT = """
import doctest, deviz
runner = doctest.DocTestRunner()
for name in deviz.__all__:
    tests = doctest.DocTestFinder().find(getattr(deviz, name), name, globs={"deviz": deviz})
    assert name == "variant" or any(test.examples for test in tests), f"{name} has no example"
    for test in tests:
        runner.run(test)
raise SystemExit(runner.failures)
"""


@pytest.mark.slow
def test_every_public_name_has_an_example_that_runs(tmp_path):
    paths = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
    changed = {"QT_QPA_PLATFORM": "offscreen", "MPLBACKEND": "agg", "PYTHONPATH": paths}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=os.environ | changed,
        capture_output=True, text=True, timeout=300,
    )  # fmt: skip
    assert done.returncode == 0, done.stdout + done.stderr
    assert {"both.png", "run.png", "rastrigin.png"} <= {path.name for path in tmp_path.iterdir()}

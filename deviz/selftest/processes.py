"""Checks that start deviz again, as a user would."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from deviz.experiments.exchange import exporting
from deviz.experiments.reports.report import Report
from deviz.experiments.running.job import job_of
from deviz.experiments.running.request import ExperimentRequest
from deviz.experiments.running.store import ExperimentStore
from deviz.lessons.attempts import try_exercise
from deviz.lessons.exercises import EXERCISES
from deviz.numerics import Array, kernel_cache
from deviz.problems.workers import workers_of
from deviz.reporting.tables import FORMATS
from deviz.selftest.checking import expect, short_run
from deviz.support import folders

_PATIENCE_SECONDS = 600


def cache(folder: Path) -> str:
    setup = short_run()
    result, trace = setup.run(), folder / "compiled.json"
    options = {
        "algorithm": setup.recipe.spec, "function": setup.problem.id, "dim": setup.problem.dim,
        "max-evals": setup.budget, "seed": setup.seed,
    }  # fmt: skip
    # Numba lists in that file each pass that its compiler runs.
    output = _deviz(folder, "run", "--json", *_flags(options), NUMBA_CHROME_TRACE=str(trace))
    expect(json.loads(output)["x"] == result.x.tolist(), "Another process gave another result.")
    if not kernel_cache.is_writable():
        return f"not tested: {kernel_cache.folder()} is not writable, so each launch compiles"
    expect(not json.loads(trace.read_bytes()), "A second launch compiled its kernels again.")
    return "a launch from another folder compiles nothing"


def experiments(folder: Path) -> str:
    request = ExperimentRequest(None, "jso,l-shade", "cec2017:1,3-5", "10", runs=3, max_evals=3000)
    options = {name.replace("_", "-"): value for name, value in vars(request).items() if value}
    _deviz(folder, "experiment", *_flags(options), "--jobs=2", "--out=runs")
    with ExperimentStore.prepare(folder / "empty", request.plan()[0]) as empty:
        jobs = empty.pending()
    with ExperimentStore.open(folder / "runs") as store:
        for job in jobs:
            stored = store.runs(job.cell)[job.run]
            here = job_of(job)(lambda: None)
            expect(here[:2] == stored[:2], f"A worker's run of {job.cell} differs.")
    for format_ in FORMATS:
        text = Report(folder / "runs").text(["all"], True, format_)
        expect("jso" in text.lower(), f"The report as {format_} lacks its results.")
    for format_ in exporting.FORMATS:
        exporting.export(folder / "runs", format_, out := folder / format_)
        written = [path for path in (out, *out.rglob("*")) if path.is_file()]
        expect(written and all(path.stat().st_size for path in written), f"No {format_} export.")
    return f"{len(jobs)} runs on two processes, with every report and export"


def workers(_folder: Path) -> str:
    """As for `minimize(..., workers=2)`, which a user's Python file may call."""
    points = np.arange(16.0).reshape(8, 2)

    def product(x: Array) -> tuple[float, int]:
        return x[0] * x[1], os.getpid()

    with workers_of(2, product) as pool:
        assert pool
        values, processes = zip(*pool.values(list(points)), strict=True)
    expect(list(values) == points.prod(axis=1).tolist(), f"The workers returned {values}.")
    expect(os.getpid() not in processes, "The function did not leave this process.")
    return "a Python function is sent to other processes, and called there"


def programs(_folder: Path) -> str:
    """As for a user's simulator, or the browser."""
    listing = subprocess.run(
        "set" if os.name == "nt" else "env", shell=True, check=True, stdin=subprocess.DEVNULL,
        capture_output=True, text=True, errors="replace",
    ).stdout  # fmt: skip
    if build := getattr(sys, "_MEIPASS", None):
        inherited = re.findall(rf"(?m)^(\w+_PATH)=.*{re.escape(build)}", listing)
        expect(not inherited, f"Other programs get the build's folder in {', '.join(inherited)}.")
    exercise = EXERCISES["mutation"]
    attempt = try_exercise(exercise, exercise.solution)
    expect(attempt.met, f"An exercise failed in its own process: {attempt.fault}")
    return "other programs get the user's own search paths, and students' code its own process"


def _flags(options: dict[str, object]) -> list[str]:
    return [f"--{name}={value}" for name, value in options.items()]


def _deviz(folder: Path, *arguments: str, **variables: str) -> bytes:
    program = [sys.executable] if folders.STANDALONE else [sys.executable, "-m", "deviz"]
    variables.setdefault("DEVIZ_CACHE_DIR", str(folders.cache_folder()))  # made absolute
    done = subprocess.run(
        [*program, *arguments], cwd=folder, env=os.environ | variables,
        stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_SECONDS,
    )  # fmt: skip
    said = done.stderr.decode(errors="replace").strip()
    expect(done.returncode == 0, f"'deviz {arguments[0]}' failed: {said[-500:]}")
    return done.stdout

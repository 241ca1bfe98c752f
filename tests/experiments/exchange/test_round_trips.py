"""Whatever deviz exports comes back unchanged, with no hint, into a new folder."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deviz.experiments.exchange.exporting import FORMATS, export
from deviz.experiments.exchange.importing import import_results
from deviz.experiments.exchange.results import Hints
from deviz.experiments.reports.summary import zeroed
from deviz.experiments.running.job import RunOutcome
from deviz.experiments.running.plan import Cell, Plan, protocol_of
from deviz.experiments.running.store import ExperimentStore
from tests.experiments.making import run_here
from tests.reference import ROOT

PLACES = [
    ("cec2017:2", 30), ("cec2017:29", 10), ("cec2022:1", 20), ("cec2021-010:3", 10),
    ("cec2020:1", 5), ("cec2015:4", 10), ("cec2013:28", 50), ("cec2010:1", 1000),
    ("cec2019:1", 9), ("rastrigin", 2), ("sphere", 7),
]  # fmt: skip
NAMES = ["jso", "JSO", "de(F=0.5, CR=0.9)", "=1+1", "Mé_(000)", "mean", "x_5_10", "v" * 120]


@st.composite
def cells(draw):
    function, dim = draw(st.sampled_from(PLACES))
    budget = draw(st.sampled_from([protocol_of(function).budget(dim), 40, 3000, 123_457]))
    runs = draw(st.sampled_from([1, 2, 3, 14, 16, 17]))
    return Cell(draw(st.sampled_from(NAMES)), function, dim, budget, runs, "2015" in function)


def invented_run(cell, rng):
    at = np.unique(np.r_[1, rng.integers(1, cell.budget + 1, rng.integers(30))])
    errors = np.sort(10 ** rng.uniform(rng.choice([-14, 0, 5]), 9, len(at)))[::-1]
    solved = np.flatnonzero(errors < (protocol_of(cell.function).target or 0))
    trace = np.c_[at, errors][: solved[0] + 1 if solved.size else None]
    reached = int(trace[-1, 0]) if solved.size else None
    x, outside = rng.normal(size=cell.dim), rng.random() < 0.2
    return RunOutcome(trace[-1, 1], reached or cell.budget, reached, outside, None, None, x, trace)


def contents(folder, format_):
    """All that the format records."""
    found = {}
    with ExperimentStore.open(folder) as store:
        for cell in store.cells:
            marks = protocol_of(cell.function).checkpoints(cell.dim, cell.budget)
            counts = format_ == "ioh" or (format_ == "cec" and "2022" in cell.function)
            found[cell.algorithm.removesuffix(" (imported)"), *cell[1:-1]] = [
                (
                    zeroed(np.r_[run.errors_at(marks), run.error], cell.function).tolist(),
                    run.outside_box,
                    counts and run.reached,
                    format_ == "ioh" and (run.nfev, run.x.tolist(), run.trace.tolist()),
                )
                for run in store.runs(cell).values()
            ]
    return found


def check_round_trip(root, format_):
    export(root / "own", format_, root / "out")
    import_results(root / "back", [root / "out"], Hints())
    assert contents(root / "back", format_) == contents(root / "own", format_)


@pytest.mark.parametrize("format_", FORMATS)
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.lists(cells(), min_size=1, max_size=3, unique_by=lambda c: c.key), st.integers(0, 999))
def test_invented_runs(tmp_path_factory, format_, cells, seed):
    root, rng = tmp_path_factory.mktemp("trip"), np.random.default_rng(seed)
    with ExperimentStore.prepare(root / "own", Plan(tuple(cells), 1)) as store:
        store._db.execute("PRAGMA synchronous = OFF")
        for job in store.plan.jobs():
            store.add(job, invented_run(job.cell, rng))
    check_round_trip(root, format_)


@pytest.mark.parametrize("format_", FORMATS)
def test_real_runs(tmp_path, format_):
    functions = "cec2022:1,4,sphere"
    run_here(tmp_path / "own", algorithms="jso", functions=functions, dims="2", runs=2)
    check_round_trip(tmp_path, format_)


def test_a_zipped_export_and_one_file_of_an_export(tmp_path):
    run_here(tmp_path / "own", algorithms="de(F=0.6)", functions="sphere", dims="2", runs=2)
    export(tmp_path / "own", "cec", tmp_path / "out")
    shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "out")
    for source in (tmp_path / "packed.zip", *tmp_path.glob("out/*/*.txt")):
        import_results(back := tmp_path / f"back{source.suffix}", [source], Hints())
        assert contents(back, "cec") == contents(tmp_path / "own", "cec")


def test_the_cec_export_of_format_1_still_imports(tmp_path):
    cells = import_results(tmp_path, [ROOT / "tests/data/cec-export-1"], Hints()).cells
    assert cells == [Cell("jso(p=0.2) (imported)", "cec2017:5", 10, 3000, 2, False, True)]

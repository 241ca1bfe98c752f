"""`deviz check`: its statistics, its verdicts on known programs, and the reading of logs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from deviz.algorithms import find_algorithm
from deviz.analysis.agreement.curves import Precision
from deviz.analysis.agreement.program import Choices, read_program
from deviz.analysis.agreement.slips import slips_of
from deviz.analysis.agreement.statistics import FunctionCells, judge, rank_sum_z
from deviz.cli import main
from deviz.experiments.exchange.results import Hints
from tests.analysis.plain_shade import write_log
from tests.authors_runs import check_files, write_authors_runs

FIVE = (1, 3, 5, 7, 10)
LOG = {"dim": 10, "function": "rastrigin"}


def test_z_is_scipys_with_ties_missing_and_infinite_values():
    rng = np.random.default_rng(0)
    theirs, ours = rng.integers(6, size=(9, 40)) * 1.0, rng.integers(7, size=(12, 40)) * 1.0
    theirs[theirs == 5], ours[ours == 5] = np.inf, np.inf
    theirs[0, ::2] = ours[1, ::3] = np.nan
    peer = stats.mannwhitneyu(
        theirs, ours, use_continuity=False, method="asymptotic", nan_policy="omit",
        alternative="greater",
    )  # fmt: skip
    assert rank_sum_z(theirs, ours) == pytest.approx(stats.norm.isf(peer.pvalue))


def test_correlated_checkpoints_do_not_add_to_the_evidence():
    """Fourteen copies of one checkpoint say no more than it does alone."""
    theirs, ours = np.random.default_rng(1).normal([[[0.5]], [[0]]], 1, (2, 20, 1))
    copies = FunctionCells(
        theirs.repeat(14, 1), ours.repeat(14, 1), np.arange(14), np.zeros(14, bool)
    )
    tests, exact = judge([copies]), stats.mannwhitneyu(theirs, ours, method="exact").pvalue[0]
    assert [tests.p_pooled, tests.p_squares] == pytest.approx([exact, exact], abs=0.03)


def test_both_sides_are_rounded_as_the_program_printed():
    precision = Precision.of(np.array([500.0, 503.98, 1234.57]), offset=500)
    assert precision.applied(np.array([0.004, 3.97984])) == pytest.approx([0, 3.98])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("whose", "spec", "verdict"),
    [
        ("jso", "jso", "agrees"),
        ("jso", "l-shade", "differs"),
        ("l-shade_program100", "l-shade-1.0.0", "agrees"),
    ],
)
def test_the_authors_own_runs(tmp_path, whose, spec, verdict):
    found = check_files([write_authors_runs(tmp_path / "runs.csv", whose, 10, FIVE)], spec, 15)
    assert found.comparison.verdict == verdict
    assert found.comparison.cells == 70
    for parting in found.comparison.partings:
        case = found.comparison.cases[parting.case]
        at = case.curves.marks.tolist().index(round(100_000 * parting.share))
        theirs, ours = (np.median(side["error"][:, at]) for side in (case.theirs, case.ours))
        assert f"with {'“runs”' if theirs < ours else 'our L-SHADE'} ahead" in found.sentence


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    return {
        slip: write_log(folder / f"{slip or 'sound'}.csv", slip, runs=12, budget=6000)
        for slip in ("", "arithmetic")
    }


def test_a_sound_program_agrees_in_every_series(logs):
    comparison = check_files([logs[""]], "shade", **LOG).comparison
    assert comparison.verdict == "agrees"
    assert len(comparison.z[0]) == 7


def test_the_command_names_the_series_and_the_slip(logs, capsys):
    flags = "--against shade --function rastrigin --dim 10 --runs 12 --slips --jobs 1 --json"
    assert main(["check", str(logs["arithmetic"]), *flags.split()]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["verdict"], facts["first_series"]) == ("differs", "M_F")
    assert "The F memory leaves its band first" in facts["sentence"]
    assert "too low" in facts["sentence"]
    assert [each["algorithm"] for each in facts["candidates"]] == ["shade(F_mean=arithmetic)"]


def test_slips_are_distinct_and_only_those_that_apply():
    texts = {name: [s.text for s in slips_of(find_algorithm(name), 50)] for name in ("jso", "de")}
    assert {"p is reversed", "the population never shrinks"} <= set(texts["jso"])
    assert "the parent is archived in place of the trial" not in texts["jso"]
    assert all("outside the box" in text for text in texts["de"])


def read(tmp_path, text, function="sphere", **choices):
    (path := tmp_path / "log.csv").write_text(text, "utf-8")
    return read_program([path], find_algorithm("shade"), Hints(dim=2), Choices(function, **choices))


@pytest.mark.parametrize(
    "text",
    [
        "run,evaluations,best,mean F\n1,100,4.5,0.5\n1,200,2.25,0.75\n",
        "\ufeffRun;FEs;Best;F_mean\r\n1;100;4,5;0,5\r\n1;200;2,25;0,75\r\n",
        "best\tnfev\trun\tavg_F\n2.25\t200\ta\t0.75\n4.5\t100\ta\t0.5\n",
    ],
)
def test_a_log_is_read_however_it_was_written(tmp_path, text):
    (curves,) = read(tmp_path, text).curves
    assert curves.marks.tolist() == [100, 200]
    assert {name: values.tolist() for name, values in curves.series.items()} == {
        "F_mean": [[0.5, 0.75]],
        "error": [[4.5, 2.25]],
    }


@pytest.mark.parametrize(("best", "said"), [(503, "optimum is subtracted"), (3, "as errors")])
def test_it_says_whether_best_is_a_value_or_an_error(tmp_path, best, said):
    text = f"function,dimension,run,evaluations,best\ncec2017:5,10,1,100,{best}\n"
    program = read(tmp_path, text, None)
    assert program.curves[0].series["error"].tolist() == [[3]]
    assert said in " ".join(program.notes)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "no rows"),
        ("1,100,4,0.5\n1,100,3,0.5\n", "line 3 has the run and the evaluations of line 2"),
        ("1,100,4,55\n", "line 2 has a success rate of 55"),
        ("1,100,nan,0.5\n", "line 2 has no finite best value"),
        ("1,100,four,0.5\n", "line 2"),
        (",100,4,0.5\n", "which run"),
        ("1,100,-4,0.5\n", "below the function's optimum"),
    ],
)
def test_a_bad_log_is_refused_with_its_cause(tmp_path, rows, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, f"run,evaluations,best,success_rate\n{rows}")


def test_a_log_without_its_function_asks_for_it(tmp_path):
    with pytest.raises(ValueError, match="--function"):
        read(tmp_path, "run,evaluations,best\n1,100,4\n", None)


def test_the_manual_s_lines_of_python_write_a_log(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "checking.md").read_text("utf-8")
    start, row, end = re.split("#.*", page.split("```python\n")[1].partition("```")[0])
    monkeypatch.chdir(tmp_path)
    own = dict.fromkeys(("f", "F", "CR", "M_F", "M_CR"), np.array([0.25, 0.75])) | {"run": 1}
    exec(f"{start}nfev = 100{row}nfev = 200{row}{end}", own)
    program = read_program(
        [Path("mine.csv")], find_algorithm("shade"), Hints(dim=2), Choices("sphere")
    )
    last = {name: values[0, -1] for name, values in program.curves[0].series.items()}
    means = dict.fromkeys(("F_mean", "CR_mean", "M_F", "M_CR"), 0.5)
    assert last == {"error": 0.25, "size": 2, **means}


def test_a_missing_slot_is_not_taken_for_a_terminal_one(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("run,evaluations,best,M_F1,M_F2,M_CR1,M_CR2\n1,100,2,.5,,.5,\n1,200,1,.5,.7,.3,")
    program = read_program([log], find_algorithm("shade"), Hints(dim=2), Choices("sphere"))
    series = program.curves[0].series
    assert series["M_F"][0] == pytest.approx([np.nan, 0.6], nan_ok=True)
    assert series["M_CR"][0] == pytest.approx([0.5, 0.3])
    assert "empty, and passed over: M_CR 2" in " ".join(program.notes)

"""Logs on which `deviz check` must not give a verdict that they cannot bear."""

import json
from functools import cache

import pytest

import deviz
from deviz.cli import main

HEADER = "function,run,evaluations,best"


@cache
def curve(function, seed):
    problem = deviz.problem(function, 3)
    series = deviz.minimize(problem, None, "de", max_evals=900, seed=seed, record=True).series
    return list(zip(series["nfev"].astype(int).tolist(), series["best"].tolist(), strict=True))


def rows(function="rastrigin", runs=8, scale=1.0, step=0, first=0, lead=""):
    """Of our own DE. Its count goes on by `step` with each run, from `first`."""
    return [
        f"{lead}{function},{run},{first + step * run + nfev},{scale * best}"
        for run in range(runs)
        for nfev, best in curve(function, run)
    ]


@pytest.fixture
def check(tmp_path, capsys):
    def run(lines, *flags, header=HEADER):
        """The JSON or else None, and the messages. `lines` may be a dict of files."""
        for name, each in (lines if isinstance(lines, dict) else {"log": lines}).items():
            (tmp_path / f"{name}.csv").write_text("\n".join([header, *each]))
        status = main(["check", str(tmp_path), "--against", "de", "--dim", "3", "--json", *flags])
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        return json.loads(out or "null"), err

    return run


@pytest.mark.parametrize(("runs", "ours"), [(1, 25), (2, 25), (3, 25), (5, 5), (2, 200), (4, 25)])
def test_errors_that_are_far_off_never_agree(check, runs, ours):
    facts, said = check(rows(runs=runs, scale=1000), "--runs", str(ours))
    assert facts["verdict"] == "differs" if facts else "runs are needed" in said


def test_the_number_of_runs_that_is_asked_for_is_enough(check):
    _, said = check(rows(runs=5, scale=1000), "--runs", "5")
    needed = int(said.partition("At least ")[2].split()[0])
    assert check(rows(runs=needed, scale=1000), "--runs", "5")[0]["verdict"] == "differs"


@pytest.mark.parametrize("carried", [0, 8 * 900], ids=["within functions", "across functions"])
def test_a_count_that_goes_on_across_runs_is_counted_from_each_start(check, carried):
    sound, quiet = check(rows() + rows("sphere"))
    running, said = check(rows(step=900) + rows("sphere", step=900, first=carried))
    assert running == sound and sound["verdict"] == "agrees"
    assert "from each run's start" in said and "from each run's start" not in quiet


def test_two_algorithms_in_a_log_are_never_pooled(check):
    both = rows(lead="sound,") + rows(lead="slipped,", scale=50)
    facts, said = check(both, header=f"Algorithm,{HEADER}")
    assert facts is None and "'slipped', 'sound'" in said and "--only" in said
    for only, verdict in (("sound", "agrees"), ("slipped", "differs")):
        facts, _ = check(both, "--only", only, header=f"Algorithm,{HEADER}")
        assert (facts["verdict"], facts["functions"][0]["runs"]) == (verdict, 8)


def test_only_may_name_one_of_several_files(check):
    files = {"sound": rows(), "slipped": rows(scale=50)}
    assert "they are one program's" in check(files)[1]
    assert check(files, "--only", "sound")[0]["verdict"] == "agrees"
    assert "did you mean 'sound'" in check(files, "--only", "sond")[1]


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_one_function_that_is_off_is_named(check, scale):
    facts, _ = check(rows() + rows("ackley") + rows("sphere", scale=scale))
    assert facts["verdict"] == "differs" and "ahead on sphere at D = 3" in facts["sentence"]


def test_function_and_dim_choose_among_a_log_s_own(check):
    lines, header = rows(lead="3,") + rows("sphere", lead="3,") + rows(lead="4,"), f"dim,{HEADER}"
    facts, said = check(lines, "--function", "Sphere", header=header)
    assert [(each["function"], each["dim"]) for each in facts["functions"]] == [("sphere", 3)]
    assert "Left out the runs on rastrigin at D = 3, rastrigin at D = 4" in said
    facts, said = check(lines, "--function", "ackley", header=header)
    assert facts is None and "no runs on ackley, only on rastrigin at D = 3" in said
    _, said = check(lines, "--function", "sphere", "--dim", "7", header=header)
    assert "Warning: --dim 7: the files have only sphere at D = 3" in said


def test_pygmo_s_columns_are_read_and_unknown_ones_are_asked_for(check):
    assert check(rows(), header="function,run,Fevals,Best")[0]["verdict"] == "agrees"
    facts, said = check(rows(), header="function,run,calls,Best")
    assert facts is None and "evaluations and best. log.csv has none for evaluations" in said
    facts, said = check(["sphere,1,many"], header="function,run,error")
    assert facts is None and "line 2 has 'many'" in said  # a table of results keeps its own cause

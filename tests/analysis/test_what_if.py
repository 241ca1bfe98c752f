import json
import multiprocessing
import subprocess
import sys

import numpy as np
import pytest

import deviz
from deviz.algorithms import find_algorithm
from deviz.analysis.changes.what_if import WhatIf, typed_what_if
from deviz.cli import main
from deviz.problems.formula.building import from_formula
from deviz.problems.guarded_function import guarded
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.repeats import repeat
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Cancelled

RULE = """
import deviz

def sample(g):
    return g.rng.uniform(0.4, 0.9, (2, len(g.x)))

mine = deviz.variant("l-shade", "Mine", sample=sample)
"""


def quiet(*_):
    pass


def record(algorithm="de", problem=None, budget=2000, seed=1, **more):
    problem = problem or deviz.problem("sphere", 5)
    return Recorder(Setup.checked(problem, find_algorithm(algorithm), budget, seed, **more)).run()


def command(capsys, tmp_path, recording, *flags):
    run_file.save(recording, tmp_path / "a.deviz")
    status = main(["what-if", str(tmp_path / "a.deviz"), *flags])
    return status, *capsys.readouterr()


def test_the_command_finds_a_harmful_change(capsys, tmp_path):
    run = record()
    status, out, err = command(capsys, tmp_path, run, "--at", "30%", "--to", "de(F=1.5)", "--json")
    facts = json.loads(out)
    assert (status, facts["verdict"]) == (0, "worse") and facts["p"] < 1e-4
    assert len(set(facts["kept"])) == len(facts["changed"]) == 25
    assert max(facts["changed"]) <= run.series("best")[11] and "generation 11 (30%" in err


def test_a_larger_f_on_rosenbrock_is_surer_but_slower(capsys, tmp_path):
    run = record("de(pop_size=15)", deviz.problem("rosenbrock", 2), 20_000)
    _, out, _ = command(capsys, tmp_path, run, "--at", "generation 1", "--to", "F=0.9", "--json")
    facts = json.loads(out)
    solved = [sum(n is not None for n in facts[f"{s}_evaluations"]) for s in ("kept", "changed")]
    assert [facts["reliability"][side] for side in ("kept", "changed")] == solved
    assert facts["sentence"].startswith("Surer, but slower") and facts["verdict"] == "better"
    assert facts["interval"][1] < 1 < facts["speed"]["interval"][0]


@pytest.mark.parametrize("algorithm", ["jso", "cma-es", "l-srtde", "edev"])
def test_every_stream_starts_from_the_fork_and_is_its_own(algorithm):
    run = record(algorithm, deviz.problem("rosenbrock", 5), 900)
    outcome = WhatIf(run, Branch(2, run.recipe)).run(4, quiet)
    assert np.all(outcome.kept.curves[:, 0] == run.series("best")[2])
    assert len({*outcome.kept.errors, run.result().error}) == 5 and outcome.effect.identical


def test_fresh_starts_are_the_branches_of_other_seeds():
    def branch(seed):
        parent = record("l-shade", seed=seed)
        first = Recorder(parent.setup, parent, Branch(4, find_algorithm("l-shade(p=0.5)"))).run()
        return first, Recorder(parent.setup, first, Branch(9, parent.recipe)).run()

    firsts, seconds = zip(*map(branch, (1, 2, 3)), strict=True)
    outcome = WhatIf.of_branch(seconds[0], fresh=True).run(3, quiet)
    assert list(outcome.kept.errors) == [each.result().error for each in firsts]
    assert list(outcome.changed.errors) == [each.result().error for each in seconds]
    bands = repeat(RunSpec.of(seconds[0].setup, seconds[0].switches), 3, quiet)
    assert bands.quartiles["best"][1, -1] == np.median(outcome.changed.errors)


def test_a_saved_branch_is_unchanged_with_its_own_change():
    parent = record()
    branch = Recorder(parent.setup, parent, Branch(10, find_algorithm("de(F=1.5)"))).run()
    question = typed_what_if(branch, "generation 5", "de")
    assert "then Classic DE (F=1.5) after 550 evaluations" in question.description
    assert question.run(10, quiet).effect.verdict == "better"


def test_evaluations_to_the_target_are_exact():
    run = record(problem=deviz.problem("sphere", 2))
    outcome = typed_what_if(run, "0%", "F=0.9", fresh=True).run(10, quiet)
    assert outcome.kept.reached[0] == np.argmax(run.values < 1e-8) + 1
    assert (outcome.effect.shift.measure, outcome.effect.verdict) == ("evaluations", "worse")
    assert "reached before the change" in typed_what_if(run, "95%", "F=0.9").run(5, quiet).sentence
    own = record(problem=from_formula("-sum(x^2)", [(-5, 5)], 2, maximise=True), target=-1e-4)
    outcome = typed_what_if(own, "0%", "F=0.9", fresh=True).run(3, quiet)
    assert outcome.kept.reached[0] == np.argmax(own.values <= 1e-4) + 1


@pytest.mark.parametrize(
    ("at", "generation"), [("0%", 0), ("generation 10", 10), ("520 evaluations", 9), ("50 %", 19)]
)
def test_moments(at, generation):
    assert typed_what_if(record(), at, "F=0.6").change.generation == generation


def test_what_was_set_for_the_start_is_carried_over():
    question = typed_what_if(record("jso(pop_size=30)"), "30%", "jso(rate_CR=0)")
    assert question.change.recipe.spec == "jso(pop_size=30, rate_CR=0)"


@pytest.mark.parametrize(
    ("at", "to", "cause"),
    [
        ("end", "jso", "budget is spent"),
        ("generation 9999", "jso", "has no moment"),
        ("9000 evaluations", "jso", "has no moment"),
        ("30", "jso", "Cannot read the moment"),
        ("30%", "jso(pop_size=9)", "only at the start"),
        ("30%", "l-shade", "slots"),
        ("30%", "cma-es", "another kind"),
    ],
)
def test_refusals(capsys, tmp_path, at, to, cause):
    status, out, err = command(capsys, tmp_path, record("jso"), "--at", at, "--to", to)
    assert (status, out) == (2, "") and cause in err


def test_a_python_function_runs_here_and_is_missing_from_a_file(capsys, tmp_path):
    calls = []
    run = record(
        problem=guarded(lambda x: calls.append(1) or x @ x, [(-5, 5)] * 2, False), budget=200
    )
    question = typed_what_if(run, "50%", "F=0.6")
    question.run(3, quiet, workers=2)
    assert len(calls) - 200 == question.evaluations(3) == 600
    status, _, err = command(capsys, tmp_path, run, "--at", "30%", "--to", "de")
    assert status == 2 and "not available" in err


def test_a_stored_rule_runs_only_if_its_file_is_named(capsys, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(RULE)
    run = record(f"{path}:mine")
    for to, expected in (("p=0.9", 2), ("l-shade", 2), (f"{path}:mine(p=0.9)", 0)):
        status, out, err = command(capsys, tmp_path, run, "--at", "10%", "--to", to, "--seeds", "9")
        assert status == expected and (
            "not run from" in err if status else "the final error is" in out
        )


@pytest.mark.slow
def test_workers_give_the_same_and_end_when_cancelled():
    problem = from_formula("x1 + x2 - x3^2", [(-5, 5)], 3, ["x1^2 + x2^2 <= 4"], maximise=True)
    question = typed_what_if(record("jso", problem), "30%", "p=0.6")
    children = []
    alone = question.run(6, quiet, workers=1)
    shared = question.run(6, lambda *_: children.extend(multiprocessing.active_children()), 2)
    assert children and np.array_equal(alone.changed.curves, shared.changed.curves)
    assert alone.effect == shared.effect

    def cancel(done, _total):
        if done:
            raise Cancelled

    for workers in (1, 2):
        with pytest.raises(Cancelled):
            question.run(1000, cancel, workers)
    assert not multiprocessing.active_children()


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    flags = [
        "ablate",
        "--from",
        "de",
        "--to",
        "de(F=0.9)",
        "--function",
        "sphere",
        "--max-evals",
        "500",
        "--jobs",
        "2",
    ]
    script = tmp_path / "script.py"
    script.write_text(
        f"from deviz.cli import main\nprint('begun')\nraise SystemExit(main({flags}))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout.count("begun") == 1 and "F=0.9" in done.stdout

"""What people type for formulas, bounds, budgets and names, wherever deviz takes them."""

import json
import shlex

import pytest

import deviz
from deviz.algorithms import find_algorithm, variants
from deviz.cli import main
from deviz.experiments.running.request import ExperimentRequest
from deviz.lessons.reading import load_lesson
from deviz.problems.formula.building import from_formula
from deviz.recording.export import command_line
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup


def test_a_run_says_what_it_read_and_finds_that_optimum(capsys):
    options = ["--bounds=[-4, 6]", "--max-evals=2k*D", "--dim=3", "--seed=1", "--json"]
    formula = ["--formula", "@(x) (x(1)-3).^2 + (x(2)+2).^2", "--constraint", r"x_1 \le 4"]
    assert main(["run", *formula, *options, "--algorithm=DE/rand/1/exp", "--set=NP=20"]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert result["x"][:2] == pytest.approx([3, -2]) and result["nfev"] == 6000
    assert result["algorithm"] == "de(crossover=exp, pop_size=20)"
    assert err.splitlines() == [
        "read as      (x1 - 3)^2 + (x2 + 2)^2",
        "subject to   x1 <= 4",
        "variables    x1, x2, x3 (D = 3)",
        "box          each from -4 to 6",
        "note         x3 is never used.",
    ]


def test_a_copied_command_has_nothing_for_a_shell_to_expand(capsys):
    problem = from_formula(r"$\sum_i x_i^2 + x[0] % 2$", [(-5, 5)], 3, ["x[1] <= 1  # `why`!"])
    recorder = Recorder(Setup.checked(problem, find_algorithm("de"), 300, 1))
    result, command = recorder.run().result(), command_line(recorder.recording)
    assert not set(command) & set("$`!%\\")
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["x"] == result.x.tolist()


def test_an_experiment_s_budget_follows_each_dimension():
    request = ExperimentRequest(None, "DE/best/2/bin,jso(NP=9,H=3)", "sphere", "2,5", 1, "100D")
    assert {(cell.algorithm, cell.dim, cell.budget) for cell in request.plan()[0].cells} == {
        (spec, dim, 100 * dim)
        for spec in ("de(strategy=best/2)", "jso(memory_size=3, pop_size=9)")
        for dim in (2, 5)
    }


def test_the_library_takes_the_papers_names():
    sphere = deviz.problem("sphere", 3)
    typed = deviz.minimize(sphere, None, "DE/best/1/bin", max_evals=99, seed=1, options={"NP": 9})
    plain = deviz.minimize(sphere, None, "de(strategy=best/1, pop_size=9)", max_evals=99, seed=1)
    assert typed.fun == plain.fun
    assert find_algorithm("jso(pop_size=9)", {"NP": 12}).spec == "jso(pop_size=12)"


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("de(H=5)", "H stands for memory_size, which Classic DE does not have"),
        ("DE/rand/3/bin", "rand/3"),
        ("DE/rand", "write it like 'DE/rand/1/bin'"),
    ],
)
def test_a_name_that_does_not_fit_is_refused_with_the_cause(spec, cause):
    with pytest.raises(ValueError, match=cause):
        find_algorithm(spec)


@pytest.mark.parametrize("bounds", ["[-3, 3]", "[(-3, 3), (-3, 3)]", "±3", '"[-3,3]^2"'])
def test_a_lesson_reads_the_same_forms(tmp_path, bounds):
    path = tmp_path / "lesson.yaml"
    path.write_text(
        "format: 1\ntitle: T\nsteps:\n  - title: S\n    text: T\n    runs: DE/rand/2/bin(NP=8)\n"
        "    formula: x[1]**2\n    constraints: x[0] <= 1\n"
        f"    bounds: {bounds}\n    budget: 50*D\n",
        "utf-8",
    )
    (setup,) = load_lesson(path).steps[0].runs
    assert (setup.size, setup.budget, setup.problem([1, 2])) == (8, 100, 4)
    assert setup.problem.bounds.tolist() == [[-3, 3]] * 2


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ('"algorithm": "jso",\n}', r"line 2 \(a comma follows the last field"),
        ("'algorithm': 'jso'}", "plain double"),
        ('"algorithm": "js', "ends too early"),
        ('"algorithm": "jso", "algorithm": "de"}', "'algorithm' twice"),
        ('"algo": "jso"}', 'needs "algorithm"'),
    ],
)
def test_a_broken_variant_is_named_with_its_fault(tmp_path, monkeypatch, capsys, ending, cause):
    monkeypatch.setattr(variants, "folder", lambda: tmp_path)
    start = '{"format": "deviz variant", "version": 1, "name": "Lean one",\n'
    (tmp_path / "from-ann.json").write_text(start + ending)
    for name in ("lean one", "from-ann", "leen one"):
        with pytest.raises(ValueError, match=f"from-ann.json.*{cause}"):
            find_algorithm(name)
    assert main(["list", "algorithms"]) == 0
    assert "from-ann.json" in capsys.readouterr().err

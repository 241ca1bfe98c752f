import json
import math
import shlex

import pytest

import deviz
from deviz.cli import main
from deviz.recording import export, run_file


def test_run_agrees_with_the_library_and_with_its_saved_file(capsys, tmp_path):
    command = "run --algorithm DISH --function cec2017:5 --dim 10 --seed 7 --max-evals 2e4"
    assert (
        main(
            [
                *command.split(),
                "--set",
                "pop_size=60",
                "--json",
                "--save",
                str(tmp_path / "a.deviz"),
            ]
        )
        == 0
    )
    printed, saved = json.loads(capsys.readouterr().out), deviz.load(tmp_path / "a.deviz")
    r = deviz.minimize(
        deviz.problem("cec2017:5", 10),
        algorithm="dish",
        seed=7,
        max_evals=20_000,
        options={"pop_size": 60},
    )
    assert printed["x"] == r.x.tolist() == saved.x.tolist()
    for name in ("fun", "error", "nfev", "nit", "seed"):
        assert printed[name] == getattr(r, name) == getattr(saved, name)


def test_the_text_shows_a_tiny_error_as_zero(capsys):
    assert main(["run", "--function", "sphere", "--dim", "2", "--seed", "1"]) == 0
    assert "\nerror        0 (" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("what", "some"),
    [
        ("algorithms", {"de", "jso", "fd-de"}),
        ("functions", {"ackley", "cec2017:30"}),
        ("papers", {"choi2021"}),
    ],
)
def test_lists(capsys, what, some):
    assert main(["list", what, "--json"]) == 0
    assert some <= {entry["id"] for entry in json.loads(capsys.readouterr().out)}
    assert main(["list", what]) == 0
    assert some <= set(capsys.readouterr().out.split())


def test_data_import(capsys, cec2015_zip):
    for expected in (True, False):
        main(["list", "functions"])
        assert ("stand-in" in capsys.readouterr().out) == expected
        assert main(["data", "import", str(cec2015_zip)]) == 0


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("run", "Name a function"),
        ("rn", "run"),
        ("run --formula x", "both --formula and --bounds"),
        ("run --function sphere --bounds=0:1", "both --formula and --bounds"),
        ("run --formula x --bounds=0", "write -5:5"),
        ("run --formula x --bounds=1:0", "reversed"),
        ("run --formula x3 --bounds=0:1 --dim 2", "needs 3 variables"),
        ("run --formula x --bounds=0:1,0:1 --dim 3", "give 2 variables"),
        ("run --function sphre", "did you mean 'sphere'"),
        ("run --function sphere --algorithm lshad", "did you mean 'l-shade'"),
        ("run --function sphere --dim two", "not a whole number"),
        ("run --function sphere --dim 0", "dimension"),
        ("run --function sphere --set pop_size", "name=value"),
        ("run --function sphere --sed 1", "--seed"),
        ("run --function sphere --save no/such/a.deviz", "does not exist"),
        ("list algoritms", "did you mean 'algorithms'"),
        ("gui none.deviz", "Cannot open none.deviz: "),
        ("gui none.deviz --dim 2", "not both"),
        ("gui --function cec2017:11 --dim 2", "not defined"),
        ("data import none.zip", "does not exist"),
        ("report none", "holds no experiment"),
        ("experiment --out e", "--paper"),
        ("experiment --out e --paper brest2016", "did you mean 'brest2017'"),
        ("experiment --out e --paper brest2017 --dims 20", "D = 10, 30, 50, 100"),
        ("experiment --out e --paper brest2017 --algorithms fd-de", "brest2017 algorithm"),
        ("experiment --out e --algorithms jso --functions cec2017 --dims 7", "not defined"),
        ("experiment --out e --algorithms jso --functions cec2017:9-3", "reversed"),
        ("experiment --out e --algorithms jso --functions sphere --runs 0", "runs"),
        ("experiment --out e --algorithms jso --functions sphere --jobs 0", "--jobs"),
        ("experiment --out e --algorithms jso --functions sphere --max-evals 2", "too small"),
        ("experiment --out e --algorithms jso --functions cec2017 --runs 10000", "limit"),
    ],
)
def test_bad_input_gets_one_sentence_and_status_2(capsys, monkeypatch, tmp_path, command, cause):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert cause in err and err.count("\n") == 1 and not out and not list(tmp_path.iterdir())


def test_a_formula_runs_is_saved_with_its_text_and_can_be_repeated(capsys, tmp_path):
    flags = [
        "--formula",
        "x1^2 + sin(x2)",
        "--bounds=-5:5,-3:0",
        "--save",
        str(tmp_path / "a.deviz"),
    ]
    assert main(["run", *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["x"] == pytest.approx([0, -math.pi / 2], abs=1e-6) and printed["error"] is None
    assert (
        main([*shlex.split(export.command_line(run_file.load(tmp_path / "a.deviz")))[1:], "--json"])
        == 0
    )
    assert json.loads(capsys.readouterr().out) == printed

"""A function from the user's own Python file."""

import json
import threading

import numpy as np
import pytest

import deviz
from deviz.cli import main
from deviz.problems.guarded_function import guarded
from deviz.recording.recorder import Recorder
from deviz.support.stopping import Cancelled, stop_when
from tests.recording.making import setup

BOWL = "def f(x):\n    print('noise')\n    return (x - 1) @ (x - 1)\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(source, *flags, name=""):
        (tmp_path / "my f.py").write_text(source, "utf-8")
        status = main(
            ["run", f"--python={tmp_path / 'my f.py'}{name}", "--seed=1", *map(str, flags)]
        )
        return status, *capsys.readouterr()

    return run


def test_the_file_gives_the_function_and_may_give_its_bounds(run):
    source = f"bounds = [(0, 3)] * 3\n{BOWL}if __name__ == '__main__':\n    raise SystemExit\n"
    status, out, _ = run(source, "--json", "--max-evals=3000")
    assert (status, json.loads(out)["x"]) == (0, pytest.approx([1, 1, 1], abs=1e-4))
    source = "vectorized = True\ndef a(X): return X[:, 0]\ndef b(X): return X[:, 1]\n"
    status, out, _ = run(source, "--json", "--bounds=0:1,2:3", "--maximise", name=":b")
    assert json.loads(out)["fun"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("settings", "flags", "best"),
    [
        ("constraints = [lambda x: 1 - x[1]]", [], 1),
        ("def constraints(x): return [1 - x[1], 2 - x[0]]", [], 5),
        ("def g(x): return 1 - x[1]\nconstraints = (g,)", ["--constraint=x1 >= 2"], 5),
        ("maximise = True", [], 18),
        ("maximize = True\nconstraints = lambda x: x[0] - 1", [], 10),
        ("maximise = False", ["--maximise"], 18),
    ],
)
def test_the_file_s_constraints_and_goal_are_read(run, settings, flags, best):
    source = f"bounds = [(0, 3)] * 2\n{settings}\ndef cost(x): return x @ x"
    _, out, _ = run(source, "--json", "--max-evals=4000", *flags)
    assert json.loads(out)["fun"] == pytest.approx(best)


def test_a_warning_is_a_plain_sentence(run):
    source = "constraints = [lambda x: x[0] > 1]\ndef f(x): return x @ x"
    status, _, err = run(source, "--bounds=0:3", "--max-evals=200")
    assert status == 0 and err.count("deviz: warning: Constraint 1 returns True or False") == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(x:\n", "SyntaxError"),
        ("\nimport nothing_like_it", "No module named 'nothing_like_it' (line 2 of my f.py)"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("from math import sin", "defines no function"),
        ("def a(x): pass\ndef b(x): pass", "several functions"),
        ("bounds = 'wide'\ndef f(x): pass", "In my f.py: The bounds"),
        ("def f(x): pass", "returned None, at x = ["),
        ("def f(x): exit()", "f raised SystemExit"),
        ("constraints = [3]\ndef f(x): pass", "In my f.py: The constraints must be"),
        ("maximise = 'no'\ndef f(x): pass", "maximise must be True or False"),
        ("constraints = [lambda x: x[5]]\ndef f(x): pass", "Constraint 1 raised IndexError"),
    ],
)
def test_what_is_wrong_with_a_file_is_one_sentence(run, source, message):
    status, _, err = run(source, "--bounds=0:1")
    assert status == 2 and message in err and err.count("\n") == 1


def test_an_error_gives_the_point_and_the_saved_run_opens_without_the_file(run, tmp_path):
    source = (
        "open(__file__ + '.ran', 'a').write('x')\n"
        "def f(x):\n    return 1 // int(x @ x > 1e-3) * x @ x\n"
    )
    status, _, err = run(source, "--bounds=-5:5", "--save", tmp_path / "a.deviz")
    assert status == 2 and "ZeroDivisionError" in err and "(line 3 of my f.py)" in err
    point = np.array(json.loads(err[err.index("[") : err.index("]") + 1]))
    saved = deviz.load(tmp_path / "a.deviz")
    assert point @ point <= 1e-3 < saved.fun and saved.nit >= 2
    assert len(saved.population(2)[0]) == 25
    assert (tmp_path / "my f.py.ran").read_text() == "x"  # opening did not run the file again


@pytest.mark.parametrize("way", ["loop", "wait"])
def test_stop_does_not_wait_for_a_call_that_never_returns(way):
    stuck, release, calls = threading.Event(), threading.Event(), []

    def f(x):
        calls.append(threading.current_thread())
        if len(calls) > 70:
            stuck.set()
            while not (release.wait() if way == "wait" else False):
                pass
        return x @ x

    recorder = Recorder(setup("de", guarded(f, [(-1, 1)] * 2, False)))
    with stop_when(stuck.is_set), pytest.raises(Cancelled):
        recorder.run()
    assert recorder.recording.result().nfev == 70 and recorder.recording.nfev(2) == 60
    release.set()
    calls[-1].join(60)
    assert not calls[-1].is_alive() and len(calls) == 71

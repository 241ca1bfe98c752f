"""What ends a run is said, and what it had found is never lost."""

import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.cli import main
from deviz.problems.custom import from_callable
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.support.interrupts import Terminated, raising_terminated
from tests.recording.making import setup

BOX = [(-3, 3)] * 2
DE = {"algorithm": "de(pop_size=10)", "seed": 1, "max_evals": 500}


def failing(after, error):
    """A bowl that raises once it has given so many values, and the list of those."""
    seen = []

    def bowl(x):
        if len(seen) == after:
            raise error
        seen.append((float(x @ x), x.tolist()))
        return seen[-1][0]

    return bowl, seen


def test_a_callback_that_returns_a_value_by_accident_is_named():
    r = deviz.minimize(np.sum, BOX, callback=lambda _: io.StringIO().write("seven!\n"), **DE)
    assert (r.nit, r.message) == (1, "The callback asked to stop, by returning 7.")
    r = deviz.minimize(np.sum, BOX, callback=lambda _: next(iter(())), **DE)
    assert r.message == "The callback asked to stop, by raising StopIteration."
    assert deviz.minimize(np.sum, BOX, **DE).message == "The budget is spent."


def test_undefined_evaluations_are_counted_alike_in_a_result_and_its_file(tmp_path):
    holes = []

    def holed(x):
        holes.append(x[0] < 0)
        return (np.nan, np.inf, np.ma.masked)[len(holes) % 3] if holes[-1] else x @ x

    message = deviz.minimize(holed, BOX, **DE).message
    assert f"{sum(holes)} of the 500 evaluations were undefined" in message
    problem = from_callable(holed, BOX, False)
    run_file.save(Recorder(setup(DE["algorithm"], problem, budget=500)).run(), tmp_path / "a")
    assert deviz.load(tmp_path / "a").message == message


@pytest.mark.parametrize("kind", [KeyboardInterrupt, SystemExit, StopIteration, ZeroDivisionError])
@pytest.mark.parametrize(("after", "nit"), [(1, 0), (7, 0), (10, 0), (15, 0), (48, 3)])
def test_the_same_exception_carries_the_best_of_all_finished_calls(kind, after, nit):
    bowl, seen = failing(after, error := kind())
    with pytest.raises(kind) as caught:
        deviz.minimize(bowl, BOX, **DE)
    r = error.deviz_result
    assert caught.value is error and "deviz_result" in error.__notes__[0]
    assert ((r.fun, r.x.tolist()), r.nfev, r.nit) == (min(seen), after, nit)
    assert ("interrupted" if kind is KeyboardInterrupt else kind.__name__) in r.message


def test_an_error_in_the_first_call_goes_on_up_too():
    with pytest.raises(KeyError) as caught:
        deviz.minimize(failing(0, KeyError())[0], BOX, **DE)
    assert (caught.value.deviz_result.nfev, caught.value.deviz_result.success) == (0, False)


def test_an_error_in_a_callback_or_a_constraint():
    with pytest.raises(ZeroDivisionError) as caught:
        deviz.minimize(np.sum, BOX, callback=lambda r: 0 / (3 - r.nit), **DE)
    assert (caught.value.deviz_result.nit, caught.value.deviz_result.nfev) == (3, 40)

    (bowl, seen), (g, _) = failing(-1, None), failing(25, KeyError())
    with pytest.raises(KeyError) as caught:
        deviz.minimize(bowl, BOX, constraints=[lambda x: g(x) - 9], **DE)
    assert (caught.value.deviz_result.fun, caught.value.deviz_result.nfev) == (min(seen)[0], 20)


@pytest.mark.parametrize("after", range(1, 30, 4))
def test_an_error_among_the_feasible_points_of_a_generation(after):
    bowl, seen = failing(after, KeyError())
    with pytest.raises(KeyError) as caught:
        deviz.minimize(bowl, BOX, constraints=[lambda x: -x[0]], **DE)
    r = caught.value.deviz_result
    assert (r.fun, r.x.tolist()) == min(seen) and "undefined" not in r.message


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("after", [3, 333])
def test_an_interrupted_recording_is_saved_and_replays(algorithm, after, tmp_path):
    bowl, seen = failing(after, KeyboardInterrupt())
    recorder = Recorder(setup(algorithm, from_callable(bowl, BOX, False), budget=1500))
    with pytest.raises(KeyboardInterrupt):
        recorder.run()
    run_file.save(recorder.recording, tmp_path / "a.deviz")
    run = deviz.load(tmp_path / "a.deviz")
    assert (run.fun, run.nfev, run.message) == (min(seen)[0], after, "The run was interrupted.")
    for g in range(run.nit + 1):
        assert run.population(g)[1][-1] == run.series["worst"][g]


SCRIPT = """
bounds, maximise, seen = [(-3, 3)] * 2, True, []
def f(x):
    if len(seen) == {after}:
        print(max(seen, default=0), flush=True)
        {then}
    seen.append(float(-x @ x))
    return seen[-1]
"""


@pytest.mark.parametrize("after", [4, 77])
@pytest.mark.parametrize("save", [False, True])
@pytest.mark.parametrize(("then", "status"), [("1 / 0", 2), ("raise KeyboardInterrupt", 130)])
def test_the_command_prints_the_best_point_so_far(after, save, then, status, tmp_path, capsys):
    (tmp_path / "f.py").write_text(SCRIPT.format(after=after, then=then))
    flags = ["--python", str(tmp_path / "f.py"), *["--save", str(tmp_path / "a.deviz")] * save]
    assert main(["run", "--json", *flags]) == status
    out, err = capsys.readouterr()
    assert (json.loads(out)["fun"], json.loads(out)["nfev"]) == (float(err.split()[0]), after)
    assert not save or deviz.load(tmp_path / "a.deviz").x.tolist() == json.loads(out)["x"]


def test_before_the_first_value_there_is_nothing_to_keep(tmp_path, capsys):
    (tmp_path / "f.py").write_text(SCRIPT.format(after=0, then="1 / 0"))
    assert main(["run", f"--python={tmp_path / 'f.py'}", f"--save={tmp_path / 'a.deviz'}"]) == 2
    out, err = capsys.readouterr()
    assert not out and "nothing to save" in err and not (tmp_path / "a.deviz").exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="SIGINT cannot be sent to one process there")
def test_a_real_ctrl_c_within_a_slow_call(tmp_path):
    script = SCRIPT.format(after=60, then="__import__('time').sleep(600)")
    (tmp_path / "f.py").write_text(script)
    flags = [f"--python={tmp_path / 'f.py'}", f"--save={tmp_path / 'a.deviz'}"]
    with subprocess.Popen(
        [sys.executable, "-m", "deviz", "run", *flags],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell may ignore it
    ) as process:  # fmt: skip
        best = float(process.stderr.readline())
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert process.returncode == 130 and "Traceback" not in err and "a.deviz" in err
    assert f"{best:.15g}" in out and deviz.load(tmp_path / "a.deviz").fun == best


def command(folder, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "deviz", *arguments], cwd=folder, capture_output=True, text=True
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGXCPU"])
def test_a_batch_system_s_signal_keeps_the_run(tmp_path, name):
    number = signal.Signals[name].value
    kill = f"__import__('os').kill(__import__('os').getpid(), {number})"
    (tmp_path / "f.py").write_text(SCRIPT.format(after=70, then=kill))
    done = command(tmp_path, "run", "--python=f.py", "--save=a.deviz", "--json")
    assert done.returncode == 128 + number and f"signal {name}" in done.stderr
    run = deviz.load(tmp_path / "a.deviz")
    assert json.loads(done.stdout)["fun"] == run.fun == float(done.stderr.split()[0])
    assert run.nfev == 70 and name in run.message


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
def test_a_repeated_or_an_ignored_signal_raises_nothing():
    usual = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with raising_terminated():
            signal.raise_signal(signal.SIGHUP)
            with pytest.raises(Terminated):
                signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGHUP, usual)
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


WANDERING = """
import os, tempfile
import deviz
os.chdir(os.path.join(os.path.dirname(__file__), "elsewhere"))
bounds = [(-1, 1)] * 2
mine = deviz.variant("de", "Mine", size=lambda g: 20)
def f(x):
    os.chdir(scratch := tempfile.mkdtemp())
    if os.name != "nt":
        os.rmdir(scratch)
    return x @ x
"""


@pytest.mark.parametrize(
    ("arguments", "made"),
    [
        ("run --algorithm f.py:mine --python f.py:f --max-evals 100 --save a.deviz", "a.deviz"),
        (
            "experiment --algorithms f.py:mine --python f.py:f --runs 1 --max-evals 99 --out e",
            "e/experiment.sqlite",
        ),
    ],
)
def test_paths_mean_what_they_meant_where_they_were_typed(tmp_path, monkeypatch, arguments, made):
    (tmp_path / "f.py").write_text(WANDERING)
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 0
    assert (tmp_path / made).exists() and not any((tmp_path / "elsewhere").iterdir())


def test_a_program_is_back_in_its_folder_after_a_run(tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    run = deviz.minimize(lambda x: os.chdir(tmp_path / "elsewhere") or 0, BOX, record=True, **DE)
    run.save("a.deviz")
    assert (tmp_path / "a.deviz").exists()


LOUD = """
import atexit, ctypes, os, subprocess, sys
atexit.register(print, "at exit")
os.write(1, b"at import\\n")
bounds = [(-1, 1)] * 2
def f(x):
    if not hasattr(f, "begun"):
        f.begun = subprocess.run("echo from a child", shell=True)
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).puts(b"buffered in C")
        print("past the redirection", file=sys.__stdout__)
    return x @ x
"""


@pytest.mark.slow
@pytest.mark.parametrize("verb", ["run", "ablate --from de --to de(F=0.6) --seeds 2"])
def test_standard_output_holds_the_result_alone(tmp_path, verb):
    (tmp_path / "f.py").write_text(LOUD)
    done = command(tmp_path, *verb.split(), "--python=f.py", "--max-evals=99", "--json")
    assert json.loads(done.stdout)
    for line in ("at import", "from a child", "buffered in C", "past the redirection", "at exit"):
        assert line in done.stderr

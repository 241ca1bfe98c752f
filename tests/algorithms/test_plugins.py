"""Parts written in NumPy."""

import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.recording import run_file
from deviz.recording.explain import explain_trial, explain_write
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from tests.reference import ROOT

P = deviz.problem("rastrigin", 4)


def record(recipe, budget=2003):
    return Recorder(Setup.checked(P, recipe, budget, 1)).run()


def rand_1(g):
    g.signals["calls"] = np.nan_to_num(g.signals["calls"]) + 1
    a, b, c = g.x[g.rng.integers(len(g.x), size=(3, len(g.x)))]
    return a + g.F.mean() * (b - c)


PARTS = {
    "limits": lambda g: (np.full_like(g.F, 0.25), g.CR),
    "mutation": rand_1,
    "crossover": lambda g: np.where(g.rng.random(g.x.shape) < g.CR[:, None], g.v, g.x),
    "repair": lambda g: g.u.clip(g.low, g.high),
    "perturbation": lambda g: g.u + 3 * (g.rng.random(g.x.shape) < 0.1),
    "weights": lambda g: np.linalg.norm(g.u - g.x, axis=1),
}


def test_all_parts_together_replay_exactly_and_are_explained(frequent_checkpoints):
    run = record(deviz.variant("jso", "All mine", signals=["calls"], **PARTS))
    assert run.series("calls")[1:].tolist() == list(range(1, run.length))
    assert len(run.checkpoints.kept) > 2
    for generation in (1, 30, run.last):
        step = Replayer(run).generation(generation)
        n, first = step.trials.n, run.nfev(generation - 1)
        np.testing.assert_array_equal(P(step.trials.u[:n]), run.values[first : first + n])
        assert all(map(P.contains, step.trials.u[:n]))
    step = Replayer(run).generation(1)
    assert (explain_trial(step, 0).F, explain_trial(step, 0).formula.text) == (
        0.25,
        "v = rand_1(g)",
    )
    weighings = {each.name: each.weights for each in explain_write(step).weighings}
    np.testing.assert_allclose(weighings["your own"], weighings["distance"])


def test_numpy_parts_give_what_the_built_in_ones_give():
    step = Replayer(record(deviz.variant("jso", "mine", repair=PARTS["repair"]))).generation(1)
    peer = Replayer(record(find_algorithm("jso(repair=clip)"))).generation(1)
    assert (step.trials.origin > 1).any()
    for name in ("u", "origin", "weights"):
        np.testing.assert_array_equal(getattr(step.trials, name), getattr(peer.trials, name))


@pytest.mark.parametrize("role", PARTS)
def test_each_part_runs_in_every_algorithm_or_is_refused(role):
    accepted = []
    for algorithm in ALGORITHMS:
        try:
            mine = deviz.variant(algorithm, "mine", signals=["calls"], **{role: PARTS[role]})
        except ValueError as error:
            assert re.search("lacks|step of its own", str(error))
        else:
            r = deviz.minimize(P, algorithm=mine, max_evals=403, seed=1)
            accepted.append((r.nfev, r.outside_box))
    assert len(accepted) > 20 and set(accepted) == {(403, False)}


def test_settings_stay_except_those_of_the_replaced_part():
    mine = deviz.variant("de(strategy=best/2, F=0.3)", "mine", signals=["calls"], mutation=rand_1)
    changed = find_algorithm(mine, {"pop_size": 9})
    assert (changed.label, changed.mutation.function) == ("mine (F=0.3, pop_size=9)", rand_1)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"mutation": lambda g: g.x[0]}, r"shape \(69, 4\), not shape \(4,\)"),
        ({"mutation": lambda g: None}, "not None"),
        ({"mutation": lambda g: g.x * np.nan}, "finite"),
        ({"mutation": lambda g: g.y}, r"generation 1.*AttributeError.*line \d+ of test_plugins"),
        ({"mutation": lambda g: g.signals.update(a=1) or g.x}, "signals="),
        ({"repair": lambda g: g.u + 99}, "inside the box"),
        ({"limits": lambda g: (g.F, -g.CR)}, "0 <= CR"),
        ({"weights": lambda g: -g.gain}, "negative"),
        ({"mutaton": rand_1}, "did you mean 'mutation'"),
        ({"mutation": 3}, "must be a function"),
        ({"mutation": rand_1, "signals": ["best"]}, "new name"),
        ({"mutation": rand_1, "signals": ["M_P"]}, "new name"),
        ({}, "at least one part"),
    ],
)
def test_a_faulty_part_gets_a_sentence(parts, message):
    with pytest.raises(ValueError, match=message):
        deviz.minimize(P, algorithm=deviz.variant("jso", "mine", **parts), seed=1)


def test_a_saved_run_opens_without_its_parts_and_never_passes_for_the_original(tmp_path):
    run = record(deviz.variant("jso", "mine", signals=["calls"], mutation=rand_1))
    run_file.save(run, tmp_path / "a.deviz")
    opened = run_file.load(tmp_path / "a.deviz")
    assert (opened.label, opened.result().fun) == ("mine", run.result().fun)
    assert "parts in Python" in opened.replay_fault and opened.series("calls")[5] == 5
    with pytest.raises(ValueError, match="not here"):
        record(opened.recipe)


@pytest.mark.slow
def test_the_manual_s_example_opens_the_window(tmp_path):
    page = (ROOT / "docs/own-rule.md").read_text("utf-8")
    (code,) = (each for each in re.findall(r"```python\n(.*?)```", page, re.S) if "show" in each)
    assert len(code.splitlines()) <= 30
    shooting = (
        "import deviz, functools\ndeviz.show = functools.partial(deviz.show, screenshot='a.png')\n"
    )
    subprocess.run([sys.executable, "-c", shooting + code], cwd=tmp_path, check=True, timeout=300)
    colours = {
        colour for _, colour in Image.open(tmp_path / "a.png").convert("RGB").getcolors(10**6)
    }
    assert {(0xF0, 0xA8, 0x18), (0xD9, 0x7A, 0x00)} & colours  # the first run's, in either theme


def test_each_part_is_called_when_the_manual_says():
    calls = {"weights": [], "learn": [], "size": []}

    def noting(name, answer):
        return lambda g: calls[name].append(g.number) or answer(g)

    answers = {"weights": lambda g: g.gain, "learn": lambda g: None, "size": lambda g: len(g.x)}
    rule = deviz.variant("shade", "Mine", **{k: noting(k, it) for k, it in answers.items()})
    run = deviz.minimize(
        lambda x: round(x[0]), [(-9, 9)], rule, options={"pop_size": 6}, max_evals=200, seed=1,
        record=True,
    )  # fmt: skip
    with_successes = np.flatnonzero(run.series["success_rate"] > 0).tolist()
    assert calls["weights"] == with_successes and 0 < len(with_successes) < run.nit
    assert calls["learn"] == calls["size"] == list(range(1, run.nit + 1))

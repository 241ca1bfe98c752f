"""A formula in a file keeps the meaning with which it was computed."""

import numpy as np
import pytest

from deviz.algorithms import find_algorithm
from deviz.problems.formula.building import from_formula
from deviz.problems.formula.stored import GRAMMAR, from_stored
from deviz.recording import run_file
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup
from tests.reference import ROOT


def test_a_run_of_the_first_release_keeps_its_meaning_when_saved_again(tmp_path):
    """It was typed as (x(3) - 1)^2 + ||x-1||^2 + Σ(x)^2, subject to x(2) <= 3."""
    old = run_file.load(ROOT / "tests/data/formula-grammar-1.deviz")
    run_file.save(old, tmp_path / "again.deviz")
    for recording in (old, run_file.load(tmp_path / "again.deviz")):
        problem = recording.setup.problem
        assert problem([2, 4]) == (2 * 3 - 1) ** 2 + 1 + (2 + 4) ** 2
        assert problem.violation([2, 4]) == 2 * 2 - 3
        assert not recording.replay_fault


def test_a_new_run_keeps_the_new_meaning(tmp_path):
    problem = from_formula("x(2) + ||x||", [(-5, 5)], 2)
    recorder = Recorder(Setup.checked(problem, find_algorithm("de"), 60, 1))
    recorder.run()
    run_file.save(recorder.recording, tmp_path / "new.deviz")
    assert run_file.load(tmp_path / "new.deviz").setup.problem([3, 4]) == 4 + 5


@pytest.mark.parametrize(
    ("text", "value"),
    [  # at (2, 3)
        ("x(2)", 4), ("sum(x(i))", 8), ("||x - 5||", 3), ("Σ(x)^2", 25), ("∏(x)/2", 3),
        ("xn", 4), ("x[2] + x(0)", 3), ("f(e, n) = e n", 2 * np.e), ("x + [1 -2]", 1),
    ],
)  # fmt: skip
def test_the_first_grammar(text, value):
    assert from_stored(text, [(-5, 5)], 2, (), False)([2, 3]) == value


def test_a_text_is_reworded_only_if_need_be():
    text = "f(x, y) = x² + sum(x[i+1] - x)"
    assert from_stored(text, [(-5, 5)], 2, (), False).formula == text


def test_a_later_grammar_is_not_guessed_at():
    with pytest.raises(ValueError, match="newer"):
        from_stored("x", [(-5, 5)], 2, (), False, GRAMMAR + 1)

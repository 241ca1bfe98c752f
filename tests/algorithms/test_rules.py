"""Sampling, learning and the size schedule in NumPy, and variants in files."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm, recipe_from_source, split_spec
from deviz.algorithms.specs import read_spec
from deviz.recording import recipe_facts, run_file
from deviz.recording.explain import explain_trial, explain_write, memory_changes
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from deviz.support.user_code import CodeError

P = deviz.problem("rastrigin", 4)
MEMORY = {"M_F": [0.5] * 3, "M_CR": [0.5] * 3, "k": [0]}
SOURCE = """\
import pathlib
import deviz

with open({mark!r}, "a") as file:
    file.write("ran")

def learn(g):
    g.memory["M_F"][0] = g.rng.uniform(0.2, 0.9)
    g.memory["k"] += 1

mine = deviz.variant("l-shade(p=0.3, H=4)", "Mine", learn=learn, memory={{"k": [0]}})
"""


def record(recipe, budget=2003):
    return Recorder(Setup.checked(P, recipe, budget, 1)).run()


def sample(g):
    g.slot = g.rng.integers(len(g.memory["M_CR"]), size=len(g.x))
    return g.memory["M_F"].take(g.slot, mode="clip"), g.rng.normal(g.memory["M_CR"][g.slot], 0.1)


def learn(g):
    if g.success.any():
        k = int(g.memory["k"][0])
        g.memory["M_CR"][k] = g.CR[g.success].mean()
        g.memory["k"][0] = (k + 1) % len(g.memory["M_CR"])


def whole():
    return deviz.variant("l-shade", "Mine", sample=sample, learn=learn, memory=MEMORY)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "my (old) rules" / "mine.py"
    path.parent.mkdir()
    path.write_text(SOURCE.format(mark=str(tmp_path / "mark")))
    return path


def test_memory_is_state_that_rewinds_and_branches():
    run = record(whole())
    assert run.series("M_CR").shape == (run.length, 3) and list(run.series("k")[:4]) == [0, 1, 2, 0]
    assert (run.signals["M_F"].plot, run.signals["k"].kind) == ("F", "line")
    for generation in (40, 7):
        state = Replayer(run).exact_state_at(generation)
        assert np.array_equal(state.signals["M_CR"], run.series("M_CR")[generation])
    twin = Recorder(run.setup, run, Branch(11, run.recipe)).run()
    assert np.array_equal(twin.values, run.values)
    assert np.array_equal(twin.series("k"), run.series("k"))


def test_the_inspector_shows_the_slot_drawn_and_what_was_learnt():
    step = Replayer(record(whole())).generation(5)
    trial = explain_trial(step, 3)
    assert trial.slot_held == (trial.F, step.before.signals["M_CR"][trial.slot])
    assert explain_write(step) is None
    assert [change[:2] for change in memory_changes(step)] == [("M_CR", 1), ("k", 0)]
    blind = deviz.variant("jso", "Blind", sample=lambda g: np.full((2, len(g.x)), 0.5))
    assert explain_trial(Replayer(record(blind)).generation(5), 3).slot is None


@pytest.mark.parametrize("base", [r for r in ALGORITHMS.values() if not r.step], ids=lambda r: r.id)
def test_each_algorithm_takes_each_part_or_says_why_not(base):
    def halves(g):
        return np.full((2, len(g.x)), 0.5)

    parts = {"sample": halves, "learn": lambda g: None, "size": lambda g: len(g.x) - 1}
    for keyword, function in parts.items():
        if "pairs" not in base.control.offers:
            with pytest.raises(ValueError, match="one trial for each member"):
                deviz.variant(base, "Mine", **{keyword: function})
            continue
        run = record(deviz.variant(base, "Mine", **{keyword: function}), 1203)
        if keyword == "sample":
            assert Replayer(run).generation(3).trials.F_drawn[0] == 0.5
        elif keyword == "size":
            assert list(np.diff(run.series("size")[:3])) == [-1, -1]
        elif "M_F" in run.signals:
            assert (run.series("M_F") == run.series("M_F")[0]).all()


def test_learn_sees_the_generation_as_it_was_and_the_last_one_is_partial():
    seen = []

    def look(g):
        seen.append(
            {n: getattr(g, n) for n in ("x", "f", "u", "f_u", "gain", "success", "weights")}
        )

    run = record(deviz.variant("jade", "Look", learn=look), 330)
    for g, turns in zip(seen, (100, 100, 30), strict=True):
        assert np.allclose(P(g["x"]), g["f"]) and np.allclose(P(g["u"]), g["f_u"])
        assert np.array_equal(g["gain"], g["f"] - g["f_u"])
        assert np.array_equal(g["success"], g["gain"] > 0) and not g["success"][turns:].any()
        assert np.allclose(g["weights"], g["success"] / g["success"].sum())
    assert run.result().nfev == 330


def test_a_pinned_slot_stays_unless_the_variant_brings_its_own_memories():
    def flatten(g):
        g.memory["M_F"][:] = 0.4

    pinned = record(deviz.variant("jso", "A", learn=flatten))
    assert list(pinned.series("M_F")[-1]) == [0.4] * 4 + [0.9]
    own = deviz.variant("jso", "B", learn=flatten, memory=MEMORY)
    assert list(record(own).series("M_F")[-1]) == [0.4] * 3
    with pytest.raises(ValueError, match="memory_size, which"):
        find_algorithm(own, {"H": 9})


def test_the_base_s_settings_and_borrowed_memories_stay():
    mine = deviz.variant("l-shade(control_from=jso, NP=30)", "A", sample=sample, size=lambda g: 0)
    run = record(find_algorithm(mine, {"H": 3, "final_size": 7}))
    assert list(run.series("M_F")[0]) == [0.3, 0.3, 0.9]
    assert list(run.series("size")[:3]) == [30, 7, 7]


@pytest.mark.parametrize(
    ("keyword", "statement", "cause"),
    [
        ("learn", "g.memory['M_F'][1] = -0.1", "left -0.1 in M_F"),
        ("learn", "g.memory['M_F'][1] = np.nan", "left nan in M_F"),
        ("learn", "g.memory['M_CR'] /= np.nan", "terminal M_CR is -1"),
        ("learn", "g.memory['M_F'] = np.ones(6)", "in place"),
        ("learn", "g.memory = {}", "in place"),
        ("learn", "g.memory.update(M_F=np.ones(2))", "resized the memory M_F"),
        ("learn", "g.memory['M_F'].resize(2, refcheck=False)", "resized the memory M_F"),
        ("learn", "g.memory['k'][0] = 1", "holds M_F, M_CR; add 'k'"),
        ("learn", "return g.F", "return nothing"),
        ("learn", "raise SystemExit", "SystemExit"),
        ("mutation", "g.memory['M_F'][:] = 0", "left 0 in M_F"),
        ("sample", "return 0.5, 0.9", "2 arrays of 72, not 0.5 and 0.9"),
        ("sample", "return g.f * 0, g.f", "F above 0, not 0"),
        ("sample", "return g.f, g.f * np.nan", "finite numbers, not nan"),
        ("sample", "return g.f + 1j, g.f", "complex"),
        ("sample", "g.slot = g.order; return g.f, g.f", "from 0 to 5"),
        ("sample", "return g.F", "g has no F here"),
        ("size", "return 73", "cannot grow"),
        ("size", "return [9, 9]", "one number"),
    ],
)
def test_a_fault_names_its_cause_and_its_line(keyword, statement, cause):
    source = (
        f"import numpy as np, deviz\ndef part(g):\n    if g.number > 0:\n        {statement}\n"
        f"    return None\nmine = deviz.variant('l-shade', 'Mine', {keyword}=part)"
    )
    with pytest.raises(
        CodeError, match=rf"generation 1, part .*{cause}.*line 4 of a\.py"
    ) as caught:
        record(recipe_from_source("a.py", source))
    assert caught.value.line == 4


@pytest.mark.parametrize(
    ("base", "memory", "cause"),
    [
        ("jso", {"M_F": [0.5]}, "both M_F and M_CR"),
        ("jso", {"M_F": [0], "M_CR": [0]}, "above 0"),
        ("pade", {"M_CR": [0.5]}, "length 4"),
        ("jso", {"k": [[1, 2]]}, "finite numbers"),
        ("jso", {"k": [np.nan]}, "finite numbers"),
        ("jso", {"best": [0]}, "new name"),
        ("jso", [1], "a dict"),
    ],
)
def test_a_bad_memory_is_refused(base, memory, cause):
    with pytest.raises(ValueError, match=cause):
        deviz.variant(base, "Mine", learn=learn, memory=memory)


def test_a_file_names_a_variant_and_its_source_rebuilds_it(file):
    recipe = find_algorithm(f"{file}:mine(p=0.11, NP=20)")
    origin = recipe.origin
    assert (origin.file.file_name, origin.variable) == ("mine.py", "mine")
    assert origin.file.sha256 == hashlib.sha256(file.read_text().encode()).hexdigest()
    assert recipe.spec == f"{file}:mine(pop_size=20, p=0.11)"
    assert find_algorithm(recipe.spec) == recipe and find_algorithm(str(file)).label == "Mine"
    file.unlink()
    again = recipe_from_source(
        recipe.spec.replace(str(file), r"C:\a b\mine.py"), origin.file.source
    )
    assert again.origin.file.file_name == "mine.py"
    assert np.array_equal(record(again).values, record(recipe).values)
    assert split_spec(r"C:\a\mine.py:mine(H=4)") == (r"C:\a\mine.py:mine", {"H": "4"})


@pytest.mark.parametrize(
    ("more", "name", "cause"),
    [
        ("other = deviz.variant('de', 'B', learn=learn)", "", r"several variants \(mine, other\)"),
        ("", ":mien", "did you mean 'mine'"),
        ("del mine", "", "defines no variant"),
        ("def (", "", "SyntaxError.*line 12 of mine.py"),
    ],
)
def test_a_bad_file_gets_a_sentence(file, more, name, cause):
    file.write_text(file.read_text() + more)
    with pytest.raises(ValueError, match=cause):
        find_algorithm(f"{file}{name}")


def test_a_saved_run_keeps_the_source_and_runs_it_only_when_asked(file, tmp_path):
    with pytest.raises(ValueError, match="never run"):
        read_spec(f"{file}:mine")
    run = record(find_algorithm(f"{file}(p=0.11)"))
    (tmp_path / "mark").unlink()
    run_file.save(run, tmp_path / "a.deviz")
    opened = run_file.load(tmp_path / "a.deviz")
    assert opened.label == run.label and not opened.replayable
    assert np.array_equal(opened.series("k"), np.arange(run.length))
    assert [each.source for each in recipe_facts.rules_to_run(opened)] == [file.read_text()]
    assert not (tmp_path / "mark").exists()
    trusted = recipe_facts.with_rules_run(opened)
    assert (tmp_path / "mark").exists() and not recipe_facts.rules_to_run(trusted)
    ours, theirs = (Replayer(each).generation(9).trials.u for each in (run, trusted))
    assert np.array_equal(ours, theirs)


def test_a_saved_run_whose_source_was_changed_is_refused(file):
    facts = recipe_facts.describe(find_algorithm(str(file)))
    facts["origin"]["source"] += "#"
    with pytest.raises(ValueError, match="damaged"):
        recipe_facts.read(facts)


def test_a_part_keeps_its_memory_when_it_is_moved_to_the_original():
    run = record(replace(ALGORITHMS["l-shade"], update=whole().update))
    assert run.series("k")[1] == 1

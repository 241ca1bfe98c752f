import json

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.analysis.changes.ablation import Ablation
from deviz.analysis.changes.differences import Differences
from deviz.cli import main
from deviz.engine.plugin import rule_of
from deviz.runs.setup import Setup


def setup_of(first, budget=2000):
    return Setup.checked(deviz.problem("sphere", 10), find_algorithm(first), budget, 1)


def split(first, second):
    differences = Differences(setup_of(first), find_algorithm(second))
    return {
        differences.spelt(group): (differences.added(group), differences.removed(group))
        for group in differences.groups
    }


def ablate(capsys, first, second, *flags):
    flags = flags or ("--function", "sphere", "--dim", "5", "--max-evals", "2000")
    assert main(["ablate", "--from", first, "--to", second, "--json", *flags]) == 0
    out, err = capsys.readouterr()
    return json.loads(out), err


def test_the_change_that_matters_comes_first(capsys):
    rows, _ = ablate(capsys, "de(F=1.2)", "de(F=0.5, CR=0.89, ties=reject)")
    assert [(row["change"], row["verdict"], row["removed"]["verdict"]) for row in rows] == [
        ("F=0.5", "better", "worse"),
        ("CR=0.89", "unclear", "unclear"),
        ("ties=reject", "unclear", "unclear"),
    ]
    problem = deviz.problem("sphere", 5)
    old, new = (
        np.log(
            [deviz.minimize(problem, None, a, max_evals=2000, seed=s).error for s in range(1, 26)]
        )
        for a in ("de(F=1.2)", rows[0]["algorithm"])
    )
    assert rows[0]["effect"] == pytest.approx(np.exp(np.median(new[:, None] - old)))


def test_reliability_and_speed_are_both_said(capsys):
    flags = "--function", "rosenbrock", "--dim", "2", "--max-evals", "5000"
    (row,), err = ablate(capsys, "de(pop_size=15)", "de(pop_size=15, F=0.9)", *flags)
    assert "is surer, but slower" in err
    for facts, surer, faster in ((row, "better", "worse"), (row["removed"], "worse", "better")):
        found = facts["verdict"], facts["reliability"]["verdict"], facts["speed"]["verdict"]
        assert found == (surer, surer, faster)


def test_a_swapped_part_leaves_its_settings_behind():
    found = split("l-shade", "jso")
    assert set(found) == {
        "pop_size=182", "control_from=jso", "memory_size=5", "initial_F=0.3", "initial_CR=0.8",
        "limits_from=jso", "p=0.25", "p_final=0.125", "mutation_from=jso", "archive_rate=1",
        "rate_F=0.5", "rate_CR=0.5",
    }  # fmt: skip
    added, removed = (each.recipe.control for each in found["control_from=jso"])
    assert (added.pinned, added.memory_size, added.initial_CR) == ("last", 6, 0.5)
    assert (removed.pinned, removed.memory_size, removed.initial_CR) == ("none", 5, 0.8)
    added, removed = split("shade", "l-shade")["population_from=l-shade"]
    assert (added.size, removed.size) == (100, 180)


def test_parts_that_need_each_other_are_one_change():
    assert {
        "greed_from=jade, mutation_from=jade",
        "control_from=jade, weights_from=jade, update_from=jade",
        "archive_from=jade",
    } <= set(split("de", "jade"))


@pytest.mark.parametrize("id_", [id_ for id_, each in ALGORITHMS.items() if each.parent])
def test_every_mixture_of_an_algorithm_and_its_parent_runs_and_can_be_typed(id_):
    first = ALGORITHMS[id_].parent
    for added, removed in split(first, id_).values():
        for setup in (added, removed):
            assert find_algorithm(setup.recipe.spec).parts == setup.recipe.parts
            setup.start().step()
        assert added.recipe.parts != first.parts


def test_identical_algorithms_and_ones_with_their_own_step(capsys):
    rows, err = ablate(capsys, "jso", "jso(p=0.25)")
    assert rows == [] and "do not differ" in err
    rows, err = ablate(capsys, "de", "cma-es", "--function", "sphere", "--max-evals", "500")
    assert [row["change"] for row in rows] == ["the whole algorithm"] and "step of its own" in err
    assert list(split("cma-es", "cma-es(pop_size=20)")) == ["pop_size=20"]


def test_a_python_function_s_cost_is_said(capsys, tmp_path):
    (tmp_path / "f.py").write_text(
        "bounds = [(-1, 1)] * 2\ndef f(x):\n    print(1)\n    return x @ x"
    )
    flags = "--python", str(tmp_path / "f.py"), "--max-evals", "100", "--seeds", "3"
    rows, err = ablate(capsys, "de", "de(F=0.6)", *flags)
    assert "600 calls" in err and "too few" in err and rows[0]["measure"] == "value"


def draw(g):
    return np.full(len(g.x), g.memory["scale"][0]), np.full(len(g.x), 0.9)


def grow(g):
    g.memory["scale"][0] = 1.0


def halve(g):
    return g.initial_size // 2


def test_each_part_in_python_is_one_difference():
    mine = deviz.variant(
        "l-shade(p=0.2)", "Mine", sample=draw, learn=grow, size=halve, memory={"scale": [0.5]}
    )
    found = split("l-shade", mine)
    assert set(found) == {"p=0.2", "sample=draw", "learn=grow", "size=halve"}
    added, removed = (set(rule_of(each.recipe).functions) for each in found["learn=grow"])
    assert (added, removed) == ({"learn"}, {"sample", "size"})
    ranking = Ablation(setup_of("l-shade", 1500), mine).run(3, lambda *_: None, workers=2)
    assert len(ranking.rows) == 4 and not ranking.whole.identical
    assert "size=built-in" in split(mine, "l-shade")


def test_python_parts_that_rely_on_each_other_are_one_change():
    def limits(g):
        g.signals["step"] = 0.5
        return g.F, g.CR

    def mutation(g):
        return g.x * g.signals["step"]

    mine = deviz.variant("de", "Mine", limits=limits, mutation=mutation, signals=["step"])
    assert list(split("de", mine)) == ["limits=limits, mutation=mutation"]


def test_a_file_named_twice_has_the_same_functions(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("import deviz\nmine = deviz.variant('jso', 'Mine', size=lambda g: 20)")
    assert list(split(f"{path}:mine", f"{path}:mine(p=0.5)")) == ["p=0.5"]

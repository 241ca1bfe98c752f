"""A run as plain data."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm, recipe_from_source
from deviz.problems.formula.building import from_formula
from deviz.recording import run_file
from deviz.recording.export import command_line
from deviz.recording.recorder import Recorder
from deviz.recording.repeats import repeat
from deviz.runs.options import OPTIONS
from deviz.runs.setup import Setup
from deviz.runs.specs import AlgorithmSpec, ProblemSpec, RunSpec
from tests.experiments.making import RULE

SPHERE = deviz.problem("sphere", 2)
HILL = from_formula("5 - x1^2 - x2^2", [(-2, 2)], 2, ["x1 >= 1"], maximise=True)
EXAMPLES = {"x0": [[1.0, 2.0]], "target": 1e-3}  # a new option needs one here


def sent(spec):
    """As a worker gets it."""
    return pickle.loads(pickle.dumps(spec))


def test_every_built_in_algorithm_is_portable():
    for recipe in [*ALGORITHMS.values(), find_algorithm("jso(H=3, mutation_from=jade, name=A)")]:
        spec = AlgorithmSpec.of(recipe)
        assert spec.is_portable and sent(spec).built is None and sent(spec).recipe() == recipe


@pytest.mark.parametrize(
    "problem", [SPHERE, HILL, deviz.problem("spring"), deviz.problem("bbob:5@3", 2)], ids=repr
)
def test_a_run_that_is_sent_gives_the_same_bits(problem):
    rule = recipe_from_source("a.py:mine(pop_size=9)", RULE)
    setup = Setup.checked(problem, rule, "100*D", 3)
    spec = RunSpec.of(setup)
    assert all(part.is_portable for part in spec.parts) and [f.path for f in spec.code] == ["a.py"]
    assert sent(spec).setup().run().x.tolist() == setup.run().x.tolist()


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_goes_wherever_its_run_goes(name, tmp_path):
    setup = Setup.checked(SPHERE, find_algorithm("de"), 300, 1, **{name: EXAMPLES[name]})
    run_file.save(Recorder(setup).run(), tmp_path / "a.deviz")
    for copy in (
        setup.with_recipe(find_algorithm("jso")),
        sent(RunSpec.of(setup).with_later_seed(1)).setup(),
        replace(RunSpec.of(setup), size=None).setup(),
        run_file.load(tmp_path / "a.deviz").setup,
    ):
        np.testing.assert_equal(copy.options, {name: EXAMPLES[name]})
    with pytest.raises(ValueError, match=f"given its {name}"):  # a command would make another run
        command_line(Recorder(setup).run())


def test_the_rule_of_an_opened_run_is_not_run_by_a_batch(tmp_path):
    mark = tmp_path / "ran"
    rule = recipe_from_source("a.py", f"open({str(mark)!r}, 'w').close()\n{RULE}")
    run_file.save(Recorder(Setup.checked(SPHERE, rule, 300, 1)).run(), tmp_path / "a.deviz")
    mark.unlink()
    spec = RunSpec.of(run_file.load(tmp_path / "a.deviz").setup)
    with pytest.raises(ValueError):
        repeat(spec, 3, lambda *_: None, workers=2)
    assert not mark.exists() and not spec.code


def test_a_spec_without_its_text_reads_no_file(tmp_path):
    (tmp_path / "a.py").write_text(RULE)
    with pytest.raises(ValueError, match="never run from here"):
        AlgorithmSpec(f"{tmp_path / 'a.py'}:mine").recipe()


def test_other_data_than_were_planned_are_refused():
    with pytest.raises(ValueError, match="planned on the organisers' data"):
        ProblemSpec("cec2015:1", 10, stand_in=False).problem()


def test_the_error_by_hand():
    def costs(problem, *points):
        problem.new_evaluator()(np.array(points, float), len(points), out := np.empty(len(points)))
        return out

    at = costs(HILL, (1, 1), (2, 0), (0, 0))  # the values 3 and 1, and an infeasible point
    assert HILL.error_of(at).tolist() == [-3, -1, np.inf]
    assert HILL.error_or_value(at).tolist() == [3, 1, -np.inf]
    assert replace(HILL, optimum=4.0).error_or_value(at).tolist() == [1, 3, np.inf]
    shifted = replace(SPHERE, optimum=-2.0)
    assert shifted.error_of(costs(shifted, (3, 4))).tolist() == [27]

"""BBOB's instances in plans, exports and imports."""

import json

import ioh
import numpy as np
import pytest

from deviz.experiments.exchange.exporting import export
from deviz.experiments.exchange.importing import import_results
from deviz.experiments.exchange.results import Hints
from deviz.experiments.reports.report import Report
from deviz.experiments.running.plan import parse_functions, split_list
from deviz.experiments.running.request import Request
from deviz.experiments.running.stored_request import request_for
from tests.experiments.making import invented


def ids(text):
    return [function.id for function in parse_functions(split_list(text))]


def errors(folder):
    return {cell.key[1:]: each.errors.tolist() for cell, each in Report(folder).samples.items()}


def test_ranges_of_instances():
    assert ids("bbob:3-4@1-2, 7@5") == ["bbob:3", "bbob:3@2", "bbob:4", "bbob:4@2", "bbob:7@5"]
    assert len(ids("bbob")) == 24 and len(ids("BBOB @ 1–15")) == 360


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("bbob:1@1,3", "could be a function or an instance"),
        ("bbob@5-1", "reversed"),
        ("bbob@", "must follow the @"),
        ("bbob@1-999999999", "instances 1 to 1,000"),
        ("cec2017@2", "has no instances"),
        ("@2", "Unknown function"),
    ],
)
def test_unclear_instances_are_refused(text, complaint):
    with pytest.raises(ValueError, match=complaint):
        ids(text)


@pytest.mark.parametrize(
    "text", ["bbob", "bbob@1-3", "bbob:1-2@2, 5@2", "bbob:1@1, bbob:2@3-4", "bbob:1, 3-5, ackley"]
)
def test_a_stored_plan_is_asked_for_in_the_same_words(text):
    plan = Request(algorithms="de", functions=text, dims="2").plan()[0]
    assert request_for(plan).functions == text


@pytest.mark.parametrize("format_", ["ioh", "cec", "csv"])
def test_instances_survive_an_export(tmp_path, format_):
    given = {("bbob:2", 5): [1.5, 2.5], ("bbob:2@12", 5): [3.5], ("bbob:24@3", 2): [4.5, 0.25]}
    invented(tmp_path / "e", {("de", *key): values for key, values in given.items()})
    export(tmp_path / "e", format_, tmp_path / "out")
    imported = import_results(tmp_path / "back", [tmp_path / "out"], Hints())
    assert errors(tmp_path / "back") == given
    assert "F2, F24 (instances 1, 3, 12) at D = 2, 5" in imported.message()


def test_a_long_csv_may_have_a_column_of_instances(tmp_path):
    (table := tmp_path / "mine.csv").write_text(
        "function,instance,dim,run,error\n3,1,5,1,1.5\n3,2,5,1,2.5\nbbob:4,7,5,1,3.5\n"
    )
    import_results(tmp_path / "e", [table], Hints(suite="BBOB"))
    expected = {("bbob:3", 5): [1.5], ("bbob:3@2", 5): [2.5], ("bbob:4@7", 5): [3.5]}
    assert errors(tmp_path / "e") == expected


@pytest.fixture
def logged(tmp_path):
    """A random search, as IOHexperimenter's own logger writes it."""
    logger = ioh.logger.Analyzer(root=str(tmp_path), folder_name="log", algorithm_name="random")
    rng, best = np.random.default_rng(1), {}
    for name, number, instance in (("bbob:1", 1, 1), ("bbob:1@4", 1, 4), ("bbob:17@2", 17, 2)):
        problem = ioh.get_problem(number, instance, 3)
        problem.attach_logger(logger)
        for _ in range(2):
            values = problem(rng.uniform(-5, 5, (50, 3)))
            best.setdefault((name, 3), []).append(pytest.approx(min(values) - problem.optimum.y))
            problem.reset()
        problem.detach_logger()
    logger.close()
    return best


def test_iohexperimenters_own_log_is_read_by_instance(tmp_path, logged):
    imported = import_results(tmp_path / "e", [tmp_path / "log"], Hints())
    assert errors(tmp_path / "e") == logged
    assert "its function is one of BBOB's" in imported.message()


@pytest.mark.parametrize(
    ("change", "complaint"),
    [({"suite": "SBOX"}, "does not have"), ({"function_name": "Mine"}, "name the suite")],
)
def test_another_suites_log_does_not_pass_for_bbob(tmp_path, logged, change, complaint):
    index = tmp_path / "log/IOHprofiler_f1_Sphere.json"
    index.write_text(json.dumps(json.loads(index.read_text()) | change))
    with pytest.raises(ValueError, match=complaint):
        import_results(tmp_path / "e", [tmp_path / "log"], Hints())

"""BBOB's instances in plans, exports and imports."""

import json
import shutil

import ioh
import numpy as np
import pytest

from deviz.experiments.exchange.exporting import export
from deviz.experiments.exchange.importing import import_results
from deviz.experiments.exchange.results import Hints
from deviz.experiments.reports.report import Report
from deviz.experiments.running.own_specs import own_formula
from deviz.experiments.running.request import ExperimentRequest
from deviz.experiments.running.stored_request import request_for
from deviz.problems.function_lists import parse_functions
from deviz.support.names import split_list
from tests.experiments.making import invented, run_here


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
    plan = ExperimentRequest(algorithms="de", functions=text, dims="2").plan()[0]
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


def log_batch(root, batches, number=1, name="Kite"):
    """A logger for each batch, which writes Kite, Kite-1 and so on. Returns each run's error."""
    best = []
    for batch in batches:
        logger = ioh.logger.Analyzer(root=str(root), folder_name="Kite", algorithm_name=name)
        problem = ioh.get_problem(number, 1, 2)
        problem.attach_logger(logger)
        for points in batch:
            best.append(min(problem(points)) - problem.optimum.y)
            problem.reset()
        logger.close()
    return best


def test_a_logger_s_batches_are_joined_and_a_copy_is_not(tmp_path):
    batches = np.random.default_rng(2).uniform(-5, 5, (3, 2, 20, 2))
    batches[2, 1] = batches[0, 0]  # a run that was made again with its seed
    best = log_batch(tmp_path / "in", batches)[:-1]
    shutil.copytree(tmp_path / "in/Kite-1", tmp_path / "in/backup")
    message = import_results(tmp_path / "e", [tmp_path / "in"], Hints()).message()
    assert errors(tmp_path / "e") == {("bbob:1", 2): pytest.approx(best)}
    assert "further runs of Kite" in message and "Left out backup/" in message


def test_unnamed_algorithms_in_folders_of_their_own_are_not_joined(tmp_path):
    batches = np.random.default_rng(2).uniform(-5, 5, (2, 2, 20, 2))
    log_batch(tmp_path / "in", batches, name="algorithm_name")
    (tmp_path / "in/Kite-1").rename(tmp_path / "in/Lark")
    with pytest.raises(ValueError, match="under two names"):
        import_results(tmp_path / "e", [tmp_path / "in"], Hints())


@pytest.mark.parametrize("point", [[4.0, -4.0], [6.0, -7.0]])
def test_a_log_that_may_understate_an_error_outside_the_box_is_noted(tmp_path, point):
    (true,) = log_batch(tmp_path / "in", [[[point]]], number=17)
    message = import_results(tmp_path / "e", [tmp_path / "in"], Hints()).message()
    (sample,) = Report(tmp_path / "e").samples.values()
    is_understated = sample.errors[0] < true - 1e-6
    assert is_understated == (point[0] > 5) == ("can understate" in message) == sample.outside


NEW_HEAD = "% f evaluations | g evaluations | best noise-free fitness - Fopt (1.0e+00) | more\n"
OLD_HEAD = "% function evaluation | noise-free fitness - Fopt (1.0e+00) | best noise-free\n"


def write_coco(folder, fields="suite = 'bbob', funcId = 3", runs="1:90|1.2e+00, 4:90|5.0e-01"):
    (folder / "data_f3").mkdir(parents=True)
    (folder / "exp_f3.info").write_text(
        f"{fields}, DIM = 5, Precision = 1.000e-08, algId = 'Kite, tuned'\r\n% A remark\r\n"
        f"data_f3\\exp_f3_DIM5.dat, {runs}"
    )
    return folder / "data_f3/exp_f3_DIM5.dat"


@pytest.mark.parametrize("source", ["", "exp_f3.info"])
def test_coco_s_data_are_read_by_instance(tmp_path, source):
    write_coco(tmp_path / "in").write_text(
        f"{NEW_HEAD}1 0 +8.0e+01 81\n90 0 +1.2345e+00 2\n"
        f"{NEW_HEAD}1 0 +7.0e+01 71\n40 0 +5.0e-01 2\n"
    )
    message = import_results(tmp_path / "e", [tmp_path / "in" / source], Hints()).message()
    assert errors(tmp_path / "e") == {("bbob:3", 5): [1.2345], ("bbob:3@4", 5): [0.5]}
    assert "2 runs of Kite, tuned on bbob" in message and "Left out" not in message


def test_coco_s_data_of_2009_end_in_the_other_file_or_in_the_index(tmp_path):
    data = write_coco(tmp_path / "in", "funcId = 3", "1:90|1.2e+00, 1:90|5.0e-01, 2")
    data.write_text(f"{OLD_HEAD}1 +80 +80\n{OLD_HEAD}1 +70 +70\n{OLD_HEAD}1 +60 +60\n")
    data.with_suffix(".tdat").write_text(
        f"{OLD_HEAD}90 +9 +1.2345\n{OLD_HEAD}9 8 7\n{OLD_HEAD}1 6 6"
    )
    message = import_results(tmp_path / "e", [tmp_path / "in"], Hints()).message()
    assert errors(tmp_path / "e") == {("bbob:3", 5): [1.2345, 0.5]}
    assert "a run that it does not list" in message


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"fields": "suite = 'bbob-largescale', funcId = 3"}, "'bbob-largescale', which deviz"),
        ({"fields": "funcId = 103"}, "not one of BBOB's 24 noiseless"),
        ({"fields": "funcId = 3, maximization = 'F'"}, "IOHprofiler's format before"),
        ({"runs": "1:90|2.0e+00, 1:90|2.0e+00"}, "more runs than"),
        ({"runs": "1:90|9.0e+00"}, "does not have the best value"),
        ({"runs": "1:ninety|2"}, "line 3"),
    ],
)
def test_other_or_damaged_coco_data_are_refused_with_the_cause(tmp_path, given, cause):
    write_coco(tmp_path / "in", **given).write_text(f"{NEW_HEAD}90 0 +2.0e+00 3\n")
    with pytest.raises(ValueError, match=cause):
        import_results(tmp_path / "e", [tmp_path / "in"], Hints())


@pytest.mark.parametrize("format_", ["ioh", "cec", "csv"])
def test_an_export_with_a_function_of_the_user_s_imports_without_it(tmp_path, format_):
    own = own_formula("sum(abs(x))", [(-1, 1)], (), False)
    plan = {"algorithms": "de", "dims": "2", "runs": 2, "max_evals": 300}
    run_here(tmp_path / "e", functions="bbob:3", own=(own,), **plan)
    export(tmp_path / "e", format_, tmp_path / "out")
    message = import_results(tmp_path / "back", [tmp_path / "out"], Hints()).message()
    assert errors(tmp_path / "back") == {("bbob:3", 2): errors(tmp_path / "e")["bbob:3", 2]}
    assert "Left out" in message and "a function of your own" in message


@pytest.mark.parametrize(("ends", "budget"), [([500, 500, 80], 500), ([300, 500, 80], 50_000)])
def test_instances_that_stop_early_share_one_budget(tmp_path, ends, budget):
    runs = ", ".join(f"{k}:{end}|2.0e+00" for k, end in enumerate(ends, start=1))
    write_coco(tmp_path / "in", runs=runs).write_text(f"{NEW_HEAD}9 0 +2.0e+00 3\n" * 3)
    imported = import_results(tmp_path / "e", [tmp_path / "in"], Hints())
    assert [cell.budget for cell in imported.cells] == [budget] * 3
    assert "stopped before the end of the budget" in imported.message()

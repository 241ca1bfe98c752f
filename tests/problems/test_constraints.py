import json
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import deviz
from deviz.cli import main
from deviz.problems.formula.building import from_formula
from deviz.recording import export, run_file
from tests.recording.making import record
from tests.reference import ROOT


def spring_constraints(x):
    d, D, N = x
    return np.array(
        [
            1 - D**3 * N / (71785 * d**4),
            (4 * D**2 - d * D) / (12566 * (D * d**3 - d**4)) + 1 / (5108 * d**2) - 1,
            1 - 140.45 * d / (D**2 * N),
            (d + D) / 1.5 - 1,
        ]
    )


def test_the_spring_is_meng_s_and_its_optimum_is_scipy_s():
    p = deviz.problem("spring")
    points = np.random.default_rng(1).uniform(*p.bounds.T, (20_000, 3))
    np.testing.assert_allclose(p(points), points[:, 0] ** 2 * points[:, 1] * (points[:, 2] + 2))
    violations = np.maximum(spring_constraints(points.T), 0).sum(axis=0)
    np.testing.assert_allclose(p.violation(points), violations, rtol=1e-9, atol=1e-12)
    assert 0 < (violations == 0).mean() < 0.01
    peer = optimize.minimize(
        p, [0.05, 0.35, 11], bounds=p.bounds, method="SLSQP", options={"ftol": 1e-15},
        constraints={"type": "ineq", "fun": lambda x: -spring_constraints(x)},
    )  # fmt: skip
    assert peer.fun == pytest.approx(p.optimum, abs=1e-10)


def test_the_best_of_25_runs_of_fd_de_is_the_paper_s_spring():
    p = deviz.problem("spring")
    runs = [deviz.minimize(p, algorithm="fd-de", seed=seed) for seed in range(1, 26)]
    assert all(r.feasible and spring_constraints(r.x).max() <= 1e-14 for r in runs)
    assert round(min(r.fun for r in runs), 7) == 0.0126652


@given(
    st.lists(st.tuples(st.floats(-9, 9), st.floats(-9, 9)), min_size=2, max_size=2), st.booleans()
)
def test_costs_order_points_by_deb_s_rules(pair, maximise):
    p = from_formula("x", [(-9, 9)], 2, ["y <= 1", "y >= -2"], maximise)
    costs = np.empty(2)
    p.new_evaluator()(np.array(pair), 2, costs)
    violations = [max(y - 1, 0) + max(-2 - y, 0) for _, y in pair]
    a, b = (
        (v, 0 if v else -x if maximise else x) for v, (x, _) in zip(violations, pair, strict=True)
    )
    assert (costs[0] < costs[1]) == (a < b) or a[0] == pytest.approx(b[0], rel=1e-15) != 0


@pytest.mark.parametrize(
    ("text", "violation"),
    [("x - 1", 1), ("x ≤ 1", 1), ("1 >= x", 1), ("g1(x, y) = x - 1", 1), ("x < y", 0),
     ("2.5 <= x <= y - 2", 1.5), ("sum(x^2) =< 3", 10)],
)  # fmt: skip
def test_how_constraints_are_typed(text, violation):
    assert from_formula("x", [(-9, 9)], 2, ["", text]).violation([2, 3]) == violation


@pytest.mark.parametrize(
    ("texts", "message"),
    [(["x < 1", "x + y = 1"], "equation.*character 7 of constraint 2"), (["x < z"], "needs 3"),
     (["x"] * 51, "limit is 50")],
)  # fmt: skip
def test_bad_constraints(texts, message):
    with pytest.raises(ValueError, match=message):
        from_formula("x", [(-9, 9)], 2, texts)


def test_python_constraints_and_an_objective_that_sees_only_feasible_points():
    def f(x):
        assert x.sum() >= 1
        return x @ x

    r = deviz.minimize(
        f, [(-2, 2)] * 2, seed=1, max_evals=5000, constraints=[lambda x: 1 - x.sum()]
    )
    assert (r.feasible, r.violation, r.fun) == (True, 0, pytest.approx(0.5))
    r = deviz.minimize(
        f, [(-2, 0)] * 2, seed=1, max_evals=5000, constraints=[lambda x: 1 - x.sum()]
    )
    assert (r.feasible, r.success, r.fun, r.violation) == (False, False, np.inf, pytest.approx(1))
    assert "No point was feasible" in r.message


def test_a_maximum_under_a_constraint_is_printed_saved_and_repeated(capsys, tmp_path):
    path = tmp_path / "a.deviz"
    command = "run --formula xy --bounds=0:1 --maximize --constraint x+y<=1 --seed 2 --json"
    assert main([*command.split(), "--save", str(path)]) == 0
    printed, saved = json.loads(capsys.readouterr().out), deviz.load(path)
    assert printed["feasible"] and printed["fun"] == saved.fun == pytest.approx(0.25)
    assert saved.series["best"][-1] == saved.population(saved.nit)[1][0] == saved.fun
    assert saved.series["worst"][0] == -np.inf
    assert main([*shlex.split(export.command_line(run_file.load(path)))[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == printed


def test_the_file_of_format_2_still_opens():
    path = ROOT / "tests/data/format-2.deviz"
    run, problem = deviz.load(path), run_file.load(path).setup.problem
    assert (run.algorithm, run.nfev, run.feasible) == ("sade(pop_size=10, name=mine)", 300, True)
    assert (problem.maximise, problem.constraint_texts) == (True, ("x + y <= 1",))
    assert run.fun == run.x.prod() == -np.load(path)["values"].min()
    assert run.population(7)[1][0] == run.series["best"][7]


def test_errors_of_a_constrained_run_are_infinite_while_it_is_infeasible():
    run = record("de(pop_size=5)", "spring", 3, 3000)
    errors = run.setup.problem.error_or_value(run.series("best"))
    assert errors[0] == np.inf and 0 < errors[-1] < 1


def test_an_experiment_with_infeasible_runs_is_reported_and_exported(capsys, tmp_path):
    plan = "experiment --algorithms de,jso --functions spring --runs 9 --max-evals 30 --jobs 1"
    assert main([*plan.split(), "--out", str(tmp_path / "e")]) == 0
    assert main(["report", str(tmp_path / "e"), "--table", "all"]) == 0
    assert " inf" in capsys.readouterr().out
    for kind in ("cec", "ioh", "csv"):
        assert (
            main(["export", str(tmp_path / "e"), "--format", kind, "--out", str(tmp_path / kind)])
            == 0
        )

"""Deb's rule, the static penalty and the epsilon rule."""

import json

import numpy as np
import pytest

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.constraint_rules import with_constraint_rule
from deviz.cli import main
from deviz.experiments.running.request import ExperimentRequest
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.replay import Replayer
from tests.reference import ROOT

BOX = [(-2, 2)] * 2


def square(x):
    return x @ x


def at_least_one(x):
    return 1 - x[0]


def run(rule, function=square, algorithm="de", budget=3000, **more):
    return deviz.minimize(
        function, BOX, algorithm, constraints=at_least_one, constraint_rule=rule,
        max_evals=budget, seed=1, **more,
    )  # fmt: skip


@pytest.mark.parametrize("rule", [None, "deb", "penalty(weight=1)", "Penalty(weight=9)", "epsilon"])
def test_the_result_is_the_best_feasible_point_and_only_deb_spares_the_others(rule):
    seen = []
    result = run(rule, lambda x: seen.append(x.copy()) or square(x))
    feasible = [x for x in seen if at_least_one(x) <= 0]
    assert result.feasible and result.fun == square(result.x) == min(map(square, feasible))
    assert len(seen) == (len(feasible) if rule in (None, "deb") else 3000)


@pytest.mark.parametrize(("weight", "settles_at"), [(1, 0.5), (1.5, 0.75), (9, 1)])
def test_a_penalty_draws_the_population_to_the_least_penalised_value(weight, settles_at):
    """x^2 + w (1 - x) is least at x = w / 2, or on the boundary."""
    saved = run(f"penalty(weight={weight})", record=True)
    points, values = saved.population(saved.nit)
    assert points[:, 0] == pytest.approx(settles_at, abs=1e-3)
    assert saved.series["violation"][-1] == pytest.approx(1 - settles_at, abs=1e-3)
    assert np.array_equal(np.isinf(values), points[:, 0] < 1)


@pytest.mark.parametrize("function", [square, lambda x: np.floor(square(x))])
@pytest.mark.parametrize("algorithm", ["de", "l-shade", "fd-de(k=0.1)", "code"])
def test_epsilon_ranks_as_takahama_and_sakai_define_it(function, algorithm):
    saved = run("epsilon(share=0.9, until=0.5, power=2)", function, algorithm, 1500, record=True)
    replayer, first = Replayer(saved._recording), np.sort(1 - saved.population(0)[0][:, 0])
    for generation in range(saved.nit + 1):
        state = replayer.exact_state_at(generation)
        epsilon = first[int(0.9 * len(first)) - 1] * max(0, 1 - state.nfev / 750) ** 2
        assert saved.series["epsilon"][generation] == pytest.approx(epsilon)
        points = state.x[state.order[: state.size]]
        violations = np.maximum(1 - points[:, 0], 0)
        keys = [
            (0, function(x)) if v <= epsilon else (1, round(v, 12))
            for x, v in zip(points, violations, strict=True)
        ]
        assert keys == sorted(keys)
        assert saved.series["feasible_share"][generation] == np.mean(violations == 0)
        assert saved.series["violation"][generation] == pytest.approx(violations.mean())


@pytest.mark.parametrize("rule", ["penalty", "epsilon"])
def test_a_run_replays_from_its_file_without_the_function(rule, tmp_path):
    saved = run(rule, algorithm="jso", record=True)
    saved.save(tmp_path / "run.deviz")
    loaded = deviz.load(tmp_path / "run.deviz")
    for generation in (3, 17, saved.nit - 1):
        assert np.array_equal(loaded.population(generation)[0], saved.population(generation)[0])
    assert saved.fun == run(rule, algorithm="jso").fun


def test_a_stored_run_under_a_penalty_still_opens():
    path = ROOT / "tests/data/formula-penalty.deviz"
    stored = deviz.load(path)
    assert stored.algorithm == "de(constraint_rule=penalty, penalty_weight=3, pop_size=10)"
    assert stored.x[0] >= 1 and stored.fun == pytest.approx(square(stored.x))
    first, _ = stored.population(0)
    assert first[:, 0].min() < 1
    assert sorted(np.load(path)["unconstrained"][:10]) == pytest.approx(sorted(map(square, first)))


def test_a_branch_goes_on_under_the_rule_and_cannot_change_it():
    old = run("epsilon", record=True)._recording
    same = Recorder(old.setup, old, Branch(5, old.recipe)).run()
    assert np.array_equal(same.unconstrained, old.unconstrained)
    with pytest.raises(ValueError, match="cannot change the constraint rule"):
        Recorder(old.setup, old, Branch(5, ALGORITHMS["de"]))
    assert old.setup.with_recipe(ALGORITHMS["jso"]).recipe.spec == "jso(constraint_rule=epsilon)"


def test_the_payoff_map_counts_what_the_rule_would_accept():
    """All members are infeasible by then, and no unpenalised cost would beat theirs."""
    saved = run("penalty", record=True)
    late = saved.payoff(40, grid=2, trials=200).success
    assert 0.02 < late.mean() < 0.5


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_takes_a_penalty(algorithm):
    result = run("penalty(weight=9)", algorithm=algorithm, budget=600)
    assert result.feasible and 1 <= result.fun == square(result.x) < 2


def test_an_error_at_an_infeasible_point_keeps_the_best_so_far():
    with pytest.raises(ZeroDivisionError) as caught:
        run("penalty", lambda x: 1 / int(x[0] >= 1), record=True)
    assert caught.value.deviz_result.fun == 1


@pytest.mark.parametrize(
    ("algorithm", "rule", "cause"),
    [
        ("de", "penalti", "did you mean 'penalty'"),
        ("de", "penalty(wieght=1)", "did you mean 'weight'"),
        ("de", "penalty(weight=-1)", "weight must be"),
        ("de", "deb(weight=1)", "has no settings"),
        ("de", "penalty(1", "like 'penalty"),
        ("de", 3, "like 'penalty"),
        ("cma-es", "epsilon", "Choose Deb's rule or a penalty"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(algorithm, rule, cause):
    with pytest.raises(ValueError, match=cause):
        run(rule, algorithm=algorithm)


def test_one_rule_replaces_another_and_its_spec_reads_back():
    first = with_constraint_rule(find_algorithm("jso(H=3)"), "penalty(weight=2)")
    assert find_algorithm(first.spec).parts == first.parts
    assert with_constraint_rule(first, "deb").spec == "jso(memory_size=3)"
    assert with_constraint_rule(first, "epsilon").constraint_rule.name == "epsilon"


def test_the_command_and_experiments_take_it(capsys):
    flags = "--function", "spring", "--seed", "1", "--max-evals", "2000", "--json"
    assert not main(["run", *flags, "--constraint-rule", "penalty(weight=1)"])
    result = deviz.minimize(
        deviz.problem("spring"), seed=1, max_evals=2000, constraint_rule="penalty"
    )
    assert json.loads(capsys.readouterr().out)["fun"] == result.fun
    plan, _ = ExperimentRequest(
        algorithms="de", functions="spring", constraint_rule="epsilon"
    ).plan()
    assert [cell.algorithm for cell in plan.cells] == ["de(constraint_rule=epsilon)"]


def test_the_preset_says_that_the_spring_s_rule_and_budget_are_ours():
    plan, remarks = ExperimentRequest("meng2023", "fd-de, enmode", "spring").plan()
    assert [(cell.algorithm, cell.budget) for cell in plan.cells] == [
        ("fd-de(constraint_rule=penalty)", 100_000),
        ("enmode", 100_000),
    ]
    assert "our choice" in remarks[0]

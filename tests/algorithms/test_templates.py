"""Each template does what its built-in part does: exactly, or else in distribution."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm, recipe_from_source, templates
from deviz.engine.loop import equip
from deviz.engine.state import State, Trials
from deviz.runs.setup import Setup

P = deviz.problem("rastrigin", 5)
UNLIKELY = 1e-4  # for some fifty comparisons in all


def pair(spec, role):
    recipe = find_algorithm(spec)
    return recipe, recipe_from_source("a.py", templates.new_file(recipe, role, "Mine"))


def one_of_each_text(role, *more):
    texts = {templates.template(find_algorithm(s), role): s for s in [*more, *ALGORITHMS]}
    return [spec for text, spec in texts.items() if text]


def steps(recipe, budget=2501):
    """A loop, after each of its generations."""
    loop = Setup.checked(P, recipe, budget, 1).start()
    while not loop.finished:
        loop.step()
        yield loop


def test_the_papers_main_parts_all_have_templates():
    for spec in ("shade", "l-shade", "jso"):
        for role in ("control", "limits", "mutation", "weights", "update", "population"):
            assert templates.template(find_algorithm(spec), role)
    for spec, role in (("jso", "archive"), ("cma-es", "population"), ("pade", "control")):
        with pytest.raises(ValueError, match=r"no template|generation of its own"):
            pair(spec, role)


@pytest.mark.parametrize(
    "spec",
    one_of_each_text("update", "l-shade(terminal=sticky, initial_CR=0)", "jso(rate_CR=0.25)"),
)
def test_learning_writes_the_same_memories(spec):
    built_in, own = pair(spec, "update")
    for a, b in zip(steps(built_in), steps(own), strict=True):
        for name in a.state.signals.keys() & {"M_F", "M_CR", "M_freq"}:
            assert b.state.signals[name] == pytest.approx(a.state.signals[name], abs=1e-9)
            b.state.signals[name][:] = a.state.signals[name]  # or rounding would grow


@pytest.mark.parametrize("terminal", ["soft", "sticky", "none"])
@pytest.mark.parametrize("base", ["l-shade", "jso(stage_limits=off)", "fd-de"])
def test_learning_treats_a_terminal_slot_and_weightless_successes_alike(base, terminal):
    recipes = pair(
        find_algorithm(base, {"terminal": terminal, "H": 3, "population_from": "jade"}).spec,
        "update",
    )
    loops = [next(steps(recipe)) for recipe in recipes]
    for CR, weight in [(0, 1), (0.3, 0), (0, 1), (0.4, 1), (0.6, 1), (0.2, 1), (0.2, 1)]:
        for loop in loops:
            trials = loop.trials
            trials.CR[:], trials.weights[:] = CR, weight / trials.success_count
            loop.recipe.update.write(loop.state, trials, loop.recipe.control)
        for name in ("M_F", "M_CR"):
            assert loops[1].state.signals[name] == pytest.approx(loops[0].state.signals[name])


@pytest.mark.parametrize("spec", one_of_each_text("population", "jso(final_size=9)"))
def test_the_size_schedule_gives_the_very_same_run(spec):
    runs = [[(s.state.size, s.state.best_f) for s in steps(r)] for r in pair(spec, "population")]
    assert runs[0] == runs[1]


@pytest.mark.parametrize("spec", one_of_each_text("weights"))
def test_the_weights_are_the_same(spec):
    built_in, own = pair(find_algorithm(spec, {"population_from": "jade"}).spec, "weights")
    for loop in steps(own, 2000):
        weights = loop.trials.weights[: loop.trials.success_count]
        ours = weights.copy()
        built_in.weights.weigh(loop.state, loop.trials)
        assert ours == pytest.approx(weights)


@pytest.mark.parametrize("spec", one_of_each_text("limits"))
def test_the_limits_are_the_same(spec):
    built_in, own = pair(spec, "limits")
    state, trials = prepared(built_in, 50, 2)
    trials.F_drawn[:], trials.CR_drawn[:] = np.linspace(0.1, 1.5, 50), np.linspace(-0.2, 1.2, 50)
    for t in np.arange(20) / 20:
        state.progress = t
        built_in.limits.apply(state, trials)
        expected = np.array([trials.F, trials.CR])
        own.limits.apply(state, trials)
        assert np.array_equal([trials.F, trials.CR], expected)


def prepared(recipe, size, dim):
    state = State.blank(np.tile([-1.0, 1.0], (dim, 1)), 10**6, size, 2, seed=1)
    equip(state, recipe)
    trials = Trials(size, dim)
    trials.n = size
    return state, trials


@pytest.mark.parametrize("spec", ["shade(H=3)", "jso(H=3)", "de(F=0.7, CR=0.2)"])
def test_sampling_draws_from_the_same_distributions(spec):
    drawn = []
    for seed, recipe in enumerate(pair(spec, "control")):
        state, trials = prepared(recipe, 9000, 2)
        state.rng[0] += seed
        if "M_F" in state.signals:
            state.signals["M_F"][:2], state.signals["M_CR"][:2] = (0.05, 0.6), (-1, 0.3)
        recipe.control.sample(state, trials)
        slot = np.maximum(trials.slot, 0)
        drawn.append(
            [slot, *(a[slot == k] for a in (trials.F_drawn, trials.CR_drawn) for k in set(slot))]
        )
    for ours, theirs in zip(*drawn, strict=True):
        assert stats.ks_2samp(ours, theirs).pvalue > UNLIKELY


def alike(counts):
    assert counts[0].keys() == counts[1].keys()
    table = [[each[key] for key in counts[0]] for each in counts]
    assert stats.chi2_contingency(table).pvalue > UNLIKELY


@pytest.mark.parametrize("t", [0.1, 0.3, 0.7])
@pytest.mark.parametrize(
    "spec", ["shade(p=0.8)", "jso", "lshade-rsp", "jade(donors=distinct, p=0.7)"]
)
def test_mutation_makes_the_same_mutants_as_often(spec, t):
    """Each point is a unit vector, so a mutant shows its donors and their factors."""
    counts = []
    for recipe in pair(spec, "mutation"):
        state, trials = prepared(recipe, 4, 5)
        state.x[:5], state.archive_size, state.order[:] = np.eye(5), 1, [2, 0, 3, 1]
        state.progress, trials.F[:] = t, 0.37
        counts.append(Counter())
        for _ in range(1500):
            recipe.greed.size_pool(state, trials)
            recipe.mutation.pick_donors(state, trials)
            recipe.mutation.mutate(state, trials)
            counts[-1].update(enumerate(map(tuple, trials.v.round(9).tolist())))
    alike(counts)


def test_crossover_takes_the_same_coordinates_as_often():
    counts = []
    for recipe in pair("jso", "crossover"):
        state, trials = prepared(recipe, 9000, 4)
        trials.v[:], trials.CR[:] = 1, 0.3
        recipe.crossover.cross(state, trials)
        counts.append(Counter(map(tuple, trials.u.tolist())))
    alike(counts)


@pytest.mark.parametrize("rule", ["midpoint", "reflect", "clip", "redraw"])
def test_repair_is_the_same(rule):
    repaired = []
    for recipe in pair(f"jso(repair={rule})", "repair"):
        state, trials = prepared(recipe, 500, 3)
        rng = np.random.default_rng(1)
        state.population[:], trials.u[:] = rng.uniform(-1, 1, (500, 3)), rng.normal(0, 2, (500, 3))
        trials.origin[:] = 1
        recipe.repair.apply(state, trials)
        repaired.append(trials.u.ravel())
    if rule == "redraw":
        assert stats.ks_2samp(*repaired).pvalue > UNLIKELY
    else:
        assert np.array_equal(*repaired)


def test_parts_add_up_in_one_file_which_knows_its_original():
    original = find_algorithm("jso(weights=distance, p=0.3)")
    source = templates.new_file(original, "weights", "Mine")
    for role in ("control", "update", "population"):
        source = templates.with_part(source, recipe_from_source("a.py", source), role)
    recipe = recipe_from_source("a.py", source)
    assert recipe.original == original and recipe.values()["p"] == 0.3
    *_, loop = steps(recipe)
    assert loop.state.size == 4 and "k" in loop.state.signals

"""The inspector's numbers must recompute what was recorded, by arithmetic written out here."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deviz.algorithms import ALGORITHMS
from deviz.engine.parts.variation.mutation import Formula, Mutation
from deviz.engine.state import CROSSED, PERTURBED, REPAIRED, ROTATED
from deviz.recording.explain import (
    explain_row,
    explain_trial,
    explain_write,
    last_write,
    takes_turns,
)
from deviz.recording.phases import PHASES, outcome, pseudo_code
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from tests.recording.making import record, setup

CLASSIC = [
    f"de(strategy={s})" for s in ("rand/2", "best/2", "current-to-rand/1", "best/1, crossover=exp")
]


@cache
def recorded(algorithm, seed):
    return record(algorithm, "schwefel", 4, 3000, seed)


def some_step(data, algorithm):
    recording = recorded(algorithm, data.draw(st.integers(1, 3)))
    g = data.draw(st.integers(1, recording.last))
    return recording, g, Replayer(recording).generation(g)


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, *CLASSIC])
@given(st.data())
def test_a_trial_s_story_recomputes_the_trial(algorithm, data):
    recording, g, step = some_step(data, algorithm)
    problem, row = recording.setup.problem, data.draw(st.integers(0, step.trials.n - 1))
    explanation = explain_row(step, row)
    assert problem(explanation.trial) == explanation.trial_value
    assert explanation.trial_value == recording.values[recording.nfev(g - 1) + row]
    assert explanation.removed == (
        explanation.member not in Replayer(recording).state_at(g).ids[: step.after.size]
    )
    best = min(attempt.value for attempt in explanation.attempts)
    assert row in [attempt.row for attempt in explain_trial(step, explanation.member).attempts]
    if not explanation.has_parent:
        assert explanation.trial.tolist() == step.after.x[row].tolist()
        return
    if explanation.donors:
        check_mutant(step, explanation)
    check_crossover(step, explanation)
    assert problem(explanation.parent) == explanation.parent_value
    competes = explanation.trial_value == best or step.recipe.step is not None
    ties = explanation.trial_value == explanation.parent_value or (
        [attempt.value for attempt in explanation.attempts].count(best) > 1
    )
    assert (
        explanation.accepted == (competes and explanation.trial_value < explanation.parent_value)
        or ties
    )
    if explanation.slot is not None:
        assert explanation.slot_held == tuple(
            recording.series(m)[g - 1, explanation.slot] for m in ("M_F", "M_CR")
        )


def check_mutant(step, explanation):
    a, b, c, *rest = (donor.x for donor in explanation.donors)
    first = explanation.factors * (b - c) if explanation.formula.factor else 0
    others = sum(d - e for d, e in zip(rest[::2], rest[1::2], strict=True))
    assert explanation.mutant == pytest.approx(a + first + explanation.F * others, abs=1e-10)
    assert explanation.mutant == pytest.approx(a + sum(explanation.differences), abs=1e-10)
    assert explanation.formula.factor != "F" or explanation.Fw == explanation.F
    for donor in explanation.donors:
        pool = step.before.archive if donor.member is None else step.before.population
        just_arrived = donor.member is not None and donor.rank is None
        assert (
            ((step.trials.u[: explanation.row] if just_arrived else pool) == donor.x)
            .all(axis=1)
            .any()
        )
        assert donor.role != "i" or donor.x.tolist() == explanation.parent.tolist()
        assert (
            donor.role != "i"
            or donor.member == explanation.member
            or "parent" in dict(explanation.facts)
        )


def check_crossover(step, explanation):
    halves = "repair" in step.recipe.parts and step.recipe.repair.repair == "midpoint"
    for bits, x, v, u in zip(
        explanation.origin, explanation.parent, explanation.mutant, explanation.trial, strict=True
    ):
        if bits == CROSSED | REPAIRED:
            assert abs(v) > 500 >= abs(u)
            assert not halves or u == (np.sign(v) * 500 + x) / 2
        elif not bits & (PERTURBED | ROTATED):
            assert u == (v if bits else x)


@pytest.mark.parametrize(
    "algorithm", [id_ for id_, recipe in ALGORITHMS.items() if takes_turns(recipe)]
)
@given(st.data())
def test_a_write_s_story_recomputes_the_write(algorithm, data):
    recording, g, step = some_step(data, algorithm)
    explanation, update, n = explain_write(step), step.recipe.update, step.trials.n
    before, after = (
        np.array([recording.series(m)[k] for m in ("M_F", "M_CR")]).T for k in (g - 1, g)
    )
    if explanation is None:
        changed = (before != after).any(axis=1)
        assert not changed.any() or after[changed].tolist() == [[0.5, 0.5]]  # a reset
        assert last_write(recording, None, g) != g
        return
    assert last_write(recording, explanation.slot, g) == g
    assert (explanation.old, explanation.new) == (
        tuple(before[explanation.slot]),
        tuple(after[explanation.slot]),
    )
    assert explanation.weighings[0].written == explanation.new

    won, change = explanation.successes, np.abs(step.before.f[:n] - step.trials.f[:n])
    F, CR = explanation.F[won], explanation.CR[won]
    raw = {
        "gain": change[won],
        "relative gain": change[won] / np.abs(step.before.f[won]),
        "distance": np.linalg.norm(step.trials.u[won] - step.before.x[won], axis=1),
        "deviation": [abs(a - change.mean()) / a if a else 0 for a in change[won]],
        "equal": np.ones(len(won)),
    }
    for weighing in explanation.weighings:
        w = np.array(raw[weighing.name])
        if w.sum() < 1e-12 or w @ CR == 0 or explanation.old[1] < 0:
            continue  # the terminal and weightless cases have hand-worked tests
        means = (
            w @ F**2 / (w @ F),
            w @ CR**2 / (w @ CR) if update.CR_mean == "lehmer" else w @ CR / w.sum(),
        )
        moved = explanation.old + np.array([update.rate_F, update.rate_CR]) * np.subtract(
            means, explanation.old
        )
        assert weighing.means == pytest.approx(means)
        assert weighing.written == pytest.approx(explanation.old if explanation.lost else moved)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_pseudo_code_has_every_phase_and_every_part(algorithm):
    recipe, step = ALGORITHMS[algorithm], Replayer(recorded(algorithm, 1)).generation(2)
    lines = pseudo_code(recipe)
    assert tuple(dict.fromkeys(line.phase for line in lines)) == PHASES
    assert {line.part for line in lines} - {None} == set(recipe.parts.values())
    old = step.before.population.tolist()
    arrived = sum(x not in old for x in step.after.population.tolist())
    if step.recipe.step:  # which may score an old point again
        arrived += sum(x in old for x in step.trials.u[step.trials.accepted].tolist())
    wins, _, tried = outcome(step, "select").split()[:3]
    assert int(tried) == step.after.nfev - step.before.nfev
    assert 0 <= int(wins) - arrived <= step.before.size - step.after.size
    assert len({outcome(step, phase) for phase in PHASES}) == 6


@dataclass(frozen=True)
class Halving(Mutation):
    formulas = (Formula("halving", rule="v = x_i / 2"),)

    def mutate(self, state, trials):
        trials.v[: trials.n] = state.x[: trials.n] / 2


def test_a_mutation_without_donors_is_explained():
    plain = setup("de")
    halving = replace(plain, recipe=replace(plain.recipe, mutation=Halving()))
    step = Replayer(Recorder(halving).run()).generation(2)
    explanation = explain_trial(step, 3)
    assert (explanation.donors, explanation.formula.text) == ((), "v = x_i / 2")
    assert explanation.mutant.tolist() == (explanation.parent / 2).tolist()
    assert outcome(step, "mutate") == "50 mutants, formed without donors."

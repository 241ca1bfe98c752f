"""The ensembles, by redoing their generations' bookkeeping here."""

from collections import Counter

import numpy as np
import pytest

from deviz.algorithms import find_algorithm
from deviz.algorithms.ensembles.pool import FORMULAS, Lineup, Strategy
from deviz.engine.parts.survival.selection import Selection
from deviz.problems.custom import from_callable
from tests.engine.bench import generations, make, start


def test_the_formulas():
    assert FORMULAS[Strategy.TO_BEST_2].text == (
        "v = x_i + F (x_best − x_i) + F (x_r1 − x_r2) + F (x_r3 − x_r4)"
    )
    assert FORMULAS[Strategy.RAND_2_UNIFORM].text == "v = x_r1 + U (x_r2 − x_r3) + F (x_r4 − x_r5)"


@pytest.mark.parametrize(
    "algorithm", ["sade(pop_size=6)", "code(pop_size=6)", "epsde(pop_size=5)", "edev(pop_size=60)"]
)
def test_donors_are_distinct_team_mates_even_in_the_smallest_teams(algorithm):
    repeats = 0
    for before, trials, _ in generations(start(algorithm), 30):
        members, _, peers = Lineup.of(trials)
        for t in range(trials.n):
            team = members[peers[t, 0] :][: peers[t, 1]]
            rows = dict(zip(FORMULAS[trials.strategy[t]].roles, trials.donors[t], strict=False))
            drawn = [trials.owner[t], *(row for role, row in rows.items() if role[0] == "r")]
            archived = trials.strategy[t] == Strategy.TO_PBEST and rows["r2"] >= before.size
            assert set(drawn[: len(drawn) - archived]) <= set(team)
            values = np.sort(before.f[team])
            assert "best" not in rows or before.f[rows["best"]] == values[0]
            assert (
                "pbest" not in rows
                or before.f[rows["pbest"]] in values[: max(2, round(len(team) / 20))]
            )
            if trials.strategy[t] == Strategy.TO_RAND_REPEATS:
                repeats += len(set(drawn)) < len(drawn)
            else:
                assert len(set(drawn)) == len(drawn)
            assert trials.origin[t].all() or trials.strategy[t] < Strategy.TO_RAND
    assert (repeats > 0) == algorithm.startswith(("code", "edev"))


@pytest.mark.parametrize(("ties", "winners"), [("reject", [1, 6]), ("accept", [1, 3, 6])])
def test_the_best_of_a_member_s_trials_competes(ties, winners):
    state, trials = make(np.zeros((8, 1)), [5] * 8)
    trials.gather_parents()
    trials.n, trials.place[:], trials.parent_f[:] = 7, [0, 0, 0, 1, 1, 1, 2, 2], 5
    trials.f[:], trials.u[:, 0] = (
        [4, 2, 3, 5, 6, 5, 1, 0],
        np.arange(8),
    )  # the last is past the budget
    Selection(ties).select(state, trials)
    assert np.flatnonzero(trials.accepted).tolist() == winners
    assert trials.successes[: trials.success_count].tolist() == [1, 6]
    assert state.f[:3].tolist() == [2, 5, 1]
    assert state.x[:3, 0].tolist() == [1, 3 * (ties == "accept"), 6]


def test_code_gives_every_member_three_trials():
    pairs = Counter()
    for before, trials, after in generations(start("code"), 40):
        assert after.nfev - before.nfev == 90
        assert trials.strategy.tolist() == [0, 2, 7] * 30
        assert (after.f == np.minimum(before.f, trials.f.reshape(30, 3).min(axis=1))).all()
        pairs.update(zip(trials.F[::3], trials.CR[::3], strict=True))
    assert set(pairs) == {(1, 0.1), (1, 0.9), (0.8, 0.2)} and min(pairs.values()) > 350


def test_sade_learns_from_the_last_fifty_generations():
    past, F = [], []
    for before, trials, after in generations(start("sade"), 70):
        past.append(np.column_stack([trials.slot, trials.CR, trials.f <= before.f]))
        F += trials.F.tolist()
        chances, medians = [0.25] * 4, [0.5] * 3
        if after.generation >= 50:
            slot, CR, won = np.concatenate(past[-50:]).T
            ratios = np.array([won[slot == k].mean() + 0.01 for k in range(4)])
            chances = ratios / ratios.sum()
            medians = [np.median(CR[(slot == k) & (won == 1)]) for k in range(3)]
        assert after.stores["chances"] == pytest.approx(chances)
        assert after.stores["median_CR"][:3] == pytest.approx(medians)
        assert np.abs(np.bincount(trials.slot) - 50 * before.stores["chances"]).max() <= 1
        assert ((trials.CR_drawn > 0) & (trials.CR_drawn <= 1)).all()
    assert [np.mean(F), np.std(F)] == pytest.approx([0.5, 0.3], abs=0.015)
    assert min(F) < 0 and max(F) > 1


def test_epsde_keeps_what_wins_and_half_of_the_losers_copy_a_winner():
    def only_the_first_improves(points):
        calls.append(1)
        return np.r_[-len(calls), np.full(len(points) - 1, len(calls))]

    calls, triples = [], []
    loop = start("epsde", from_callable(only_the_first_improves, [(0, 1)] * 3, True))
    for _, trials, _ in generations(loop, 100):
        triples.append(np.column_stack([trials.strategy, trials.F, trials.CR]))
        varies = np.ptp(trials.buffer("factors"), axis=1) > 0
        assert (varies == (trials.strategy == Strategy.TO_RAND_EACH)).all()
    triples = np.array(triples)
    assert (triples[:, 0] == triples[0, 0]).all()
    assert (triples[1:, 1:] == triples[0, 0]).all(axis=2).mean() == pytest.approx(0.51, abs=0.04)
    assert set(triples[..., 1].ravel()) == {0.4, 0.5, 0.6, 0.7, 0.8, 0.9}
    assert set(triples[..., 2].ravel()) == {k / 10 for k in range(1, 11)}  # 1 is for no crossover


@pytest.mark.parametrize(
    ("algorithm", "least", "costs"), [("mpede", 50, (1, 1, 1)), ("edev", 10, (1, 3, 1))]
)
def test_the_team_that_gains_most_per_evaluation_gets_the_spare_members(algorithm, least, costs):
    favoured, gains, spent, seen = 0, np.zeros(3), np.zeros(3), set()
    for before, trials, after in generations(start(f"{algorithm}(period=3)"), 60):
        n, sizes = trials.n, np.full(3, least)
        sizes[favoured] = before.size - 2 * least
        team = np.repeat([0, 1, 2], sizes * costs)
        assert len(team) == n and sorted(set(trials.owner[:n])) == list(range(before.size))
        np.add.at(gains, team, (trials.parent_f - trials.f)[:n] * trials.accepted[:n])
        spent += sizes * costs
        if after.generation % 3 == 0:
            best = np.flatnonzero(gains / spent == (gains / spent).max())
            favoured, gains, spent = int(after.stores["favoured"][0]), 0 * gains, 0 * spent
            assert favoured in best
            seen.add(favoured)
    assert len(seen) > 1


def test_mpede_s_teams_drift_apart_and_borrow_the_best():
    for before, trials, after in generations(start("mpede"), 4):
        for k, strategy in enumerate((Strategy.TO_PBEST, Strategy.TO_RAND, Strategy.RAND_1)):
            rows = np.flatnonzero(trials.strategy == strategy)
            won = rows[trials.accepted[rows]]
            F, CR = trials.F[won], trials.CR[won]
            M_F, M_CR = (before.signals[name][k] for name in ("M_F", "M_CR"))
            assert after.signals["M_F"][k] == pytest.approx(0.9 * M_F + 0.1 * F @ F / F.sum())
            assert after.signals["M_CR"][k] == pytest.approx(0.9 * M_CR + 0.1 * CR.mean())
            worst = rows[before.f[trials.owner[rows]].argmax()]
            assert trials.parents(before)[worst].tolist() == before.best_x.tolist()
            row = trials.owner[worst]
            kept = trials.f[worst] if trials.f[worst] < before.best_f else before.f[row]
            assert after.f[row] == kept
            if strategy == Strategy.TO_PBEST:
                assert after.archive_size == min(before.archive_size + len(won), 250)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("jso(control_from=sade)", "lacks a pool of strategies"),
        ("jso(mutation_from=code)", "lacks an ensemble"),
        ("code(restart_from=fd-de)", "lacks one trial for each member"),
        ("sade(control_from=mpede)", "lacks a p-best pool"),
        ("cma-es(archive_from=jso)", "CMA-ES has a step of its own"),
        ("jso(archive_from=l-srtde)", "L-SRTDE has a step of its own"),
        ("jso(repair_from=l-srtde)", "L-SRTDE has a step of its own"),
    ],
)
def test_mixes_that_cannot_work_are_refused(spec, cause):
    with pytest.raises(ValueError, match=cause):
        find_algorithm(spec)

"""Sampling, limits, weights and memory updates, against hand-worked numbers and SciPy."""

import numpy as np
import pytest
from scipy import stats

from deviz.algorithms import ALGORITHMS
from deviz.engine.parts.parameters.control import (
    FixedParameters,
    SelfAdaptive,
    SuccessHistory,
    WaveletHistory,
)
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from tests.engine.bench import make, succeed

MANY = (20_000, 1)


def test_fixed_parameters():
    state, trials = make((4, 1))
    FixedParameters(0.7, 0.2).sample(state, trials)
    assert (set(trials.F_drawn), set(trials.CR_drawn)) == ({0.7}, {0.2})


def test_jde_redraws_one_in_ten_and_adopts_only_accepted_pairs():
    control = SelfAdaptive()
    state, trials = make(MANY, None, control)
    control.sample(state, trials)
    new_F, new_CR = trials.F_drawn != 0.5, trials.CR_drawn != 0.9
    assert [new_F.mean(), new_CR.mean(), (new_F & new_CR).mean()] == pytest.approx(
        [0.1, 0.1, 0.01], abs=0.006
    )
    assert stats.kstest(trials.F_drawn[new_F], stats.uniform(0.1, 0.9).cdf).pvalue > 0.001
    assert stats.kstest(trials.CR_drawn[new_CR], "uniform").pvalue > 0.001
    trials.F[:2], trials.CR[:2], trials.accepted[1] = 0.3, 0.4, True
    control.learn(state, trials)
    assert (*state.traits["F"][:2], *state.traits["CR"][:2]) == (0.5, 0.3, 0.9, 0.4)


def test_history_draws_around_one_slot_for_both_parameters():
    control = SuccessHistory(3, pinned="last")
    state, trials = make(MANY, None, control)
    state.signals["M_F"][:2], state.signals["M_CR"][:2] = (0.2, 0.6), (0.4, -0.1)
    control.sample(state, trials)
    assert stats.chisquare(np.bincount(trials.slot)).pvalue > 0.001
    for slot, (M_F, M_CR) in enumerate([(0.2, 0.4), (0.6, None), (0.9, 0.9)]):
        F, CR = trials.F_drawn[trials.slot == slot], trials.CR_drawn[trials.slot == slot]
        cauchy = stats.cauchy(M_F, 0.1)
        assert F.min() > 0
        assert stats.kstest(cauchy.sf(F) / cauchy.sf(0), "uniform").pvalue > 0.001
        assert (
            not CR.any()
            if M_CR is None
            else stats.kstest(CR, stats.norm(M_CR, 0.1).cdf).pvalue > 0.001
        )


def test_the_wavelet_stage():
    control = WaveletHistory(1)
    state, trials = make(MANY, None, control, progress=0.19)
    control.sample(state, trials)
    # 1.41421 * 0.68278 * 0.75 * 0.88250 = 0.63911, and sin spans -1 to sin(0.2 pi) = 0.58779
    assert [trials.F_drawn.min(), trials.F_drawn.max()] == pytest.approx(
        [0.53911, 0.69789], abs=1e-4
    )
    state.signals["M_F"][0] = 1.0
    control.sample(state, trials)
    assert trials.F_drawn.min() > 0
    state.progress, state.signals["M_F"][0] = 0.2, 0.5
    control.sample(state, trials)
    assert trials.F_drawn.max() > 1


@pytest.mark.parametrize(
    ("algorithm", "t", "F_cap", "CR_floor", "CR_top"),
    [
        ("de", 0, 1.5, 0, 1),
        ("l-shade", 0, 1, 0, 1),
        ("il-shade", 0.24, 0.7, 0.5, 1),
        ("il-shade", 0.25, 0.8, 0.25, 1),
        ("il-shade", 0.5, 0.9, 0, 1),
        ("il-shade", 0.75, 1, 0, 1),
        ("jso", 0.24, 0.7, 0.7, 1),
        ("jso", 0.25, 0.7, 0.6, 1),
        ("jso", 0.5, 0.7, 0, 1),
        ("jso", 0.6, 1, 0, 1),
        ("fd-de", 0.19, 0.6, 0.6, 1.2),
        ("fd-de", 0.2, 1, 0.6, 1.2),
        ("fd-de", 0.4, 1, 0, 1),
    ],
)
def test_limits(algorithm, t, F_cap, CR_floor, CR_top):
    limits = ALGORITHMS[algorithm].limits
    state, trials = make((2, 1), None, limits, progress=t)
    trials.F_drawn[:], trials.CR_drawn[:] = (0.1, 1.5), (-0.2, 1.2)
    limits.apply(state, trials)
    assert [*trials.F, *trials.CR] == [0.1, F_cap, CR_floor, CR_top]


@pytest.mark.parametrize(
    ("kind", "gains", "expected"),
    [
        ("gain", [1, -8, 3, 0], [0.25, 0.75]),
        ("gain", [np.inf, -8, 3, 0], [0.5, 0.5]),
        ("gain", [1.5e308, 0, 1.5e308, 0], [0.5, 0.5]),
        ("equal", [1, -8, 3, 0], [0.5, 0.5]),
        ("distance", [1, -8, 3, 0], [5 / 6, 1 / 6]),
        # The mean change is 3, so the weights are 2/1 and 1/4 before they are normalised.
        ("deviation", [1, -7, 4, 0], [8 / 9, 1 / 9]),
        ("deviation", [1, -np.inf, 4, -4], [8 / 9, 1 / 9]),
    ],
)
def test_weights(kind, gains, expected):
    state, trials = make((4, 2))
    succeed(trials, [0, 2], gain=gains, u=[[4, 5], [0, 0], [1, 0]], displaced=[[1, 1]])
    Weights(kind).weigh(state, trials)
    assert trials.weights[:2] == pytest.approx(expected)


def written(update, CR=(0.2, 0.6), old_CR=0.5, weights=(0.25, 0.75)):
    history = SuccessHistory(2)
    state, trials = make((4, 1), None, history, update)
    state.signals["M_CR"][0] = old_CR
    succeed(trials, [0, 1], F=[0.4, 0.8], CR=CR, weights=weights)
    update.write(state, trials, history)
    return state.signals["M_F"][0], state.signals["M_CR"][0]


# Lehmer: F = (0.04 + 0.48) / (0.1 + 0.6) and CR = (0.01 + 0.27) / (0.05 + 0.45). Arithmetic: 0.5.
F, CR = 0.52 / 0.7, 0.56


@pytest.mark.parametrize(
    ("algorithm", "case", "expected"),
    [
        ("l-shade", {}, (F, CR)),
        ("shade", {}, (F, 0.5)),
        ("jade", {"old_CR": 0.3}, (0.45 + 0.1 * F, 0.32)),
        ("jso", {}, (0.25 + F / 2, 0.53)),
        ("fd-de", {}, (0.25 + F / 2, CR)),
        ("l-shade", {"CR": (0, 0)}, (F, -1)),
        ("l-shade", {"old_CR": -1}, (F, CR)),
        ("jso", {"CR": (0, 0)}, (0.25 + F / 2, -0.25)),
        ("shade", {"CR": (0, 0)}, (F, 0.5)),
        ("lshade-rsp", {"CR": (0, 0)}, (0.25 + F / 2, -1)),
        ("lshade-rsp", {"old_CR": -1}, (0.25 + F / 2, -1)),
        ("lshade-rsp", {"weights": (0, 0), "old_CR": 0.9}, (0.5, 0.7)),
        ("jso", {"weights": (0, 0), "old_CR": 0.9}, (0.5, 0.9)),
    ],
)
def test_memory_update(algorithm, case, expected):
    assert written(ALGORITHMS[algorithm].update, **case) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("pinned", "turns", "memory"),
    [
        ("none", [0, 1, 0, 1], [0.3, 0.4]),
        ("last", [0, 1, 0, 1], [0.3, 0.9]),
        ("extra", [0, 1, 0, 1], [0.3, 0.4, 0.9]),
    ],
)
def test_slots_take_turns_only_after_a_success(pinned, turns, memory):
    history, update = SuccessHistory(2, pinned=pinned), MemoryUpdate()
    state, trials = make((4, 1), None, history, update)
    for value, turn in zip((0.1, 0.2, 0.3, 0.4), turns, strict=True):
        succeed(trials, [0], F=[value], CR=[value], weights=[1])
        update.write(state, trials, history)
        assert trials.written == turn
        succeed(trials, [])
        update.write(state, trials, history)
        assert trials.written == -1
    assert state.signals["M_F"] == pytest.approx(memory)

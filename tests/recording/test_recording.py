import numpy as np
import pytest
from scipy.spatial.distance import cdist

from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.problems.custom import from_callable
from deviz.recording import events
from deviz.recording.checkpoints import Checkpoint
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.recording.repeats import repeat
from deviz.recording.replay import Replayer
from deviz.runs.specs import RunSpec
from tests.recording.making import assert_same_series, record, setup

pytestmark = pytest.mark.usefixtures("frequent_checkpoints")
RESTARTING = ["fd-de(k=0.05)", "fd-de(k=0.05, restart=as_released)"]
each_algorithm = pytest.mark.parametrize("algorithm", [*ALGORITHMS, *RESTARTING])


def live_states(run):
    loop = run.start()
    states = [Checkpoint.of(loop.state)]
    while not loop.finished:
        loop.step()
        states.append(Checkpoint.of(loop.state))
    return states


@each_algorithm
def test_replay_in_any_order_equals_the_live_run(algorithm):
    live, recording = live_states(setup(algorithm)), record(algorithm)
    assert recording.length == len(live) and len(recording.checkpoints.kept) > 2
    replayer = Replayer(recording)
    for g in np.random.default_rng(1).permutation(len(live))[:60].tolist():
        assert live[g].equals(Checkpoint.of(replayer.state_at(g)))
        assert g == 0 or live[g].equals(Checkpoint.of(replayer.generation(g).after))
    assert recording.result().x.tolist() == setup(algorithm).run().x.tolist()
    assert algorithm not in RESTARTING or recording.series("restart").any()


def test_a_noisy_function_is_never_called_twice():
    noise, calls = np.random.default_rng(1), []
    noisy = from_callable(lambda x: calls.append(1) or x @ x + noise.normal(), [(-1, 1)] * 2, False)
    recording = record("jso", noisy, budget=900)
    assert Replayer(recording).state_at(37).best_f == recording.series("best")[37]
    assert len(calls) == 900


def test_the_series_are_the_population_s_own_figures():
    recording = record("l-shade")
    step = Replayer(recording).generation(21)
    state, trials = step.after, step.trials
    f, F = state.f[: state.size], trials.F[: trials.n]
    won = trials.f[: trials.n] < step.before.f[: trials.n]
    expected = {
        "best": f.min(), "median": np.median(f), "worst": f.max(), "size": len(f),
        "archive_size": len(state.archive), "success_rate": won.mean(), "F_mean": F.mean(),
        "F_min": F.min(), "CR_max": trials.CR[: trials.n].max(),
        "diversity": np.sqrt(state.population.var(axis=0).sum()),
        "F_sampled": np.histogram(F, 20, (0, 1))[0],
        "CR_successful": np.histogram(trials.CR[: trials.n][won], 20, (0, 1))[0],
        "M_F": state.signals["M_F"],
    }  # fmt: skip
    for name, value in expected.items():
        assert recording.series(name)[21] == pytest.approx(value), name


@pytest.mark.parametrize("algorithm", ["jso", "de", "shade", RESTARTING[0]])
@pytest.mark.parametrize("dim", [1, 2, 6])
def test_the_first_cluster_is_dbscan_s(algorithm, dim):
    run = setup(algorithm, "rastrigin", dim, 30_000)
    has_core = [
        ((cdist(x := state.arrays["x"], x, "chebyshev") <= 0.1024).sum(axis=1) >= 4).any()
        for state in live_states(run)
    ]
    assert Recorder(run).run().first_cluster == (has_core.index(True) if any(has_core) else None)


@each_algorithm
def test_a_branch_with_nothing_changed_equals_the_original(algorithm):
    original = record(algorithm)
    for g in (0, 7, original.checkpoints.kept[1].generation, original.last):
        branch = Recorder(original.setup, original, Branch(g, original.recipe)).run()
        assert_same_series(original, branch)
        assert branch.first_cluster == original.first_cluster
        assert branch.checkpoints.kept[-1].equals(original.checkpoints.kept[-1])


@pytest.mark.parametrize(
    "change",
    [
        "weights=distance", "archive_rate=3", "archive_rate=0.2", "archive_from=de",
        "restart_from=fd-de, perturbation_from=fd-de",
        "mutation_from=eblshade", "population_from=shade",
        "control_from=jde, update_from=de",
    ],
)  # fmt: skip
def test_a_changed_branch_shares_the_past_and_replays_across_the_fork(change):
    original = record()
    branch = Recorder(original.setup, original, Branch(20, find_algorithm(f"jso({change})"))).run()
    assert_same_series(original, branch, 21)
    assert branch.result().nfev == 4000
    assert branch.result().x.tolist() != original.result().x.tolist()
    replayer = Replayer(branch)
    for g in range(branch.length):
        state = replayer.state_at(g)
        assert state.f[: state.size].max() == branch.series("worst")[g]
    back = Recorder(branch.setup, branch, Branch(10, original.recipe)).run()
    assert_same_series(original, back)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("memory_size=9", "slots"),
        ("pop_size=9", "only at the start"),
        ("final_size=999", "are left"),
    ],
)
def test_what_a_branch_cannot_change(change, cause):
    original = record()
    with pytest.raises(ValueError, match=cause):
        Recorder(original.setup, original, Branch(20, find_algorithm(f"jso({change})")))


def test_a_failing_function_leaves_the_run_so_far():
    left = iter(range(500))
    recorder = Recorder(
        setup("de", from_callable(lambda x: 1 / (499 - next(left)), [(0, 1)], False))
    )
    with pytest.raises(ZeroDivisionError):
        recorder.run()
    assert recorder.recording.ended and recorder.recording.series("nfev")[-1] == 480
    assert recorder.recording.result().nfev == 499


def test_checkpoints_are_thinned_to_their_limit(monkeypatch):
    monkeypatch.setattr("deviz.recording.checkpoints.MAX_BYTES", 30_000)
    recording = record("shade", budget=40_000)
    assert sum(each.nbytes for each in recording.checkpoints.kept) < 45_000
    assert Replayer(recording).state_at(333).best_f == recording.series("best")[333]


def test_a_recording_that_would_not_fit_is_refused_at_once():
    with pytest.raises(ValueError, match="limit is 1 GB"):
        Recorder(setup("de(pop_size=4)", budget=10**8))


def test_events_and_conditions():
    recording = record("jso", "sphere", 2, 10_000)
    nfev, found = recording.series("nfev"), events.events(recording)
    stages = [event.generation for event in found if event.kind == "stage"]
    # A stage starts with the first generation that begins at or after its share of the budget.
    assert stages == [np.searchsorted(nfev, n) + 1 for n in (2000, 2500, 4000, 5000, 6000)]
    (target,) = (event.generation for event in found if event.kind == "target")
    assert recording.series("best")[target] < 1e-8 <= recording.series("best")[target - 1]
    assert events.Condition("error", "<", 1e-8).onsets(recording).tolist() == [target]
    assert {"event", "terminal"} <= {
        e.kind for e in events.events(record("fd-de(k=0.3)", dim=10, budget=10**5))
    }


def test_stagnation_counts_generations_since_an_improvement():
    recording = record()
    recording.columns["best"][:6] = [9, 9, 8, 8, 8, 7]
    assert events.line(recording, "stagnation", 6).tolist() == [0, 1, 0, 1, 2, 0]


def test_repeats_use_consecutive_seeds():
    bands = repeat(RunSpec.of(setup(seed=4)), 5, lambda *_: None)
    finals = sorted(setup(seed=seed).run().fun for seed in range(4, 9))
    assert bands.quartiles["best"][:, -1].tolist() == finals[1:4]
    assert bands.quartiles["F"][:, 0] == pytest.approx(0.3)


def test_a_branch_may_need_more_generations_than_its_own_schedule_implies():
    original = record("lshade-rsp(pop_size=10)")  # rounding down leaves nine members at once
    constant = find_algorithm("lshade-rsp(population_from=shade, pop_size=10)")
    recording = Recorder(original.setup, original, Branch(1, constant)).run()
    assert (recording.result().nfev, set(recording.series("size")[1:])) == (4000, {9})

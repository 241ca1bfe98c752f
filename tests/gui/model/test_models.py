"""The window's Qt-free pieces."""

import numpy as np
import pytest

import deviz
from deviz.gui.model.playback import PACED, Playback
from deviz.gui.model.scenes import SceneBuilder, SceneRequest, principal_components
from deviz.gui.plots import scales
from deviz.gui.plots.population.landscape import LandscapeSampler, Levels, Rect, ramp, shade
from deviz.gui.plots.time_plot import thin
from deviz.problems.custom import from_callable
from deviz.recording.events import Condition
from tests.recording.making import record


def playing(speed, *recordings):
    playback = Playback()
    playback.recordings, playback.speed = recordings, speed
    playback.play()
    return playback


def test_the_pace_is_even_in_evaluations_and_ends_at_the_end():
    playback = playing(PACED, record())
    playback.advance(9)
    assert (playback.cursor, playback.playing) == (2000, True)
    playback.advance(9)
    assert (playback.cursor, playback.playing) == (4000, False)
    playback.play()
    assert playback.cursor == 0


def test_slow_play_carries_fractions_of_a_generation():
    playback = playing(1, recording := record())
    for _ in range(28):
        playback.advance(0.125)
    assert playback.generation(recording) == 3


def test_the_cursor_waits_for_a_growing_run_and_goes_on_with_a_longer_one():
    short, long = record(budget=1000), record("de", budget=4000)
    playback = playing(1000, short, long)
    long.ended, long.length = False, 4
    playback.advance(10)
    assert (playback.cursor, playback.playing) == (200, True)
    long.ended, long.length = True, 80
    playback.advance(10)
    playback.advance(10)
    assert (playback.cursor, playback.playing) == (4000, False)


def test_a_break_stops_at_the_very_generation_whatever_the_speed():
    playback = playing(1000, recording := record())
    playback.condition = Condition("size", "≤", 50)
    playback.advance(10)
    g = playback.generation(recording)
    assert (
        not playback.playing and recording.series("size")[g] <= 50 < recording.series("size")[g - 1]
    )
    playback.play()
    playback.advance(10)
    assert playback.at_end


def test_the_error_axis_has_a_floor_labelled_zero():
    scale = scales.Errors()
    assert scale.place(np.array([100, 1e-8, 9e-9, 0, -1e-13])).tolist() == [2, -8, -9, -9, -9]
    assert scale.ticks(-9.5, 3, 5) == [(-9, "0"), (-6, "10⁻⁶"), (-3, "10⁻³"), (0, "1"), (3, "10³")]


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([1, 1e6], scales.Logarithmic),
        ([-3, 5], scales.Scale),
        ([-1e5, 7], scales.Symmetric),
        ([np.inf], scales.Scale),
    ],
)
def test_values_with_no_known_optimum_get_a_fitting_axis(values, kind):
    assert type(scales.for_values([np.array(values, float)])) is kind


def test_symmetric_ticks_stand_where_their_values_are_drawn():
    scale = scales.Symmetric()
    assert {text: at for at, text in scale.ticks(-3.5, 2.5, 9)}["−10³"] == pytest.approx(
        scale.place(-1000.0)
    )


def test_thinning_keeps_every_spike():
    y = np.zeros(10**5)
    y[[777, 55_555]] = 5, -3
    x, thinned = thin(np.arange(10**5), y, 100)
    assert (len(x), thinned.max(), thinned.min()) == (200, 5, -3)


def test_principal_components_find_the_long_axis_and_keep_their_sign():
    axis, rng = np.array([0.6, 0, -0.8]), np.random.default_rng(1)
    points = rng.normal(0, 10, (500, 1)) * axis + rng.normal(0, 0.1, (500, 3))
    for sign in (1, -1):
        basis, explained = principal_components(points, sign * np.array([axis, [0, 1, 0]]))
        assert basis[0] == pytest.approx(sign * axis, abs=0.01) and explained[0] > 0.99


def test_the_landscape_is_a_slice_through_the_best_point():
    problem = deviz.problem("rastrigin", 5)
    scene = SceneBuilder(record()).scene(SceneRequest(9, (3, 1)))
    values = LandscapeSampler(problem).sample(
        scene.plane, scene.state.best_x, Rect(0, 4, -2, 0), (4, 2), 9
    )
    point = scene.state.best_x.copy()
    point[[3, 1]] = 2.5, -1.5
    assert values[0, 2] == pytest.approx(problem(point))


def test_a_tilted_slice_is_never_evaluated_outside_the_box():
    seen = []
    problem = from_callable(lambda X: seen.append(X) or X.sum(axis=1), [(-5.12, 5.12)] * 5, True)
    scene = SceneBuilder(record()).scene(SceneRequest(9, None))
    values = LandscapeSampler(problem).sample(
        scene.plane, scene.state.best_x, Rect(-9, 9, -9, 9), (30, 30), 9
    )
    assert np.abs(np.concatenate(seen)).max() <= 5.12
    alpha = shade(values, Levels.of(values), ramp([(0, 0, 0, 255), (255, 255, 255, 255)]))[..., 3]
    assert np.isnan(values).any() and ((alpha == 0) == np.isnan(values)).all()

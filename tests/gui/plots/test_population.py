"""The landscape, its surface, and the population's movement."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from deviz.algorithms import ALGORITHMS
from deviz.analysis.population.next_trials import possible_trials
from deviz.engine.loop import Loop
from deviz.engine.steps.cooperative import CooperativeStep
from deviz.gui.model import themes
from deviz.gui.model.motion import Trails
from deviz.gui.plots.population.landscape import Rect
from deviz.gui.plots.population.relief import HEIGHT, Relief, render, turned
from deviz.numerics.raster import draw_grid
from deviz.problems.formula.building import from_formula
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from tests.gui.conftest import keys
from tests.recording.making import record, setup


def contrast(one, other):
    """As WCAG 2 defines it."""
    rgb = np.array([list(bytes.fromhex(each[1:])) for each in (one, other)]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    low, high = sorted(linear @ (0.2126, 0.7152, 0.0722))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("theme", themes.THEMES.values())
def test_the_lowest_and_the_highest_ground_differ_clearly(theme):
    assert contrast(theme.terrain[0], theme.terrain[-1]) > 4


def test_the_colour_bar_and_the_mouse_give_the_function_s_values(app):
    app.playback.change_speed(99)
    app.model.begin(Recorder(setup("de", from_formula("x + 10y", [(0, 1)]), budget=200)))
    app.settle()
    low, high = map(float, app.scatter.bar.ends)
    assert (low, high) == pytest.approx((0, 11), abs=0.7)
    assert float(app.hover(app.pane, 0.5, 0.9)["value nearby"]) == pytest.approx(9.5, abs=0.7)


def test_at_a_slow_speed_winners_glide_and_losers_fade(app):
    recording = app.run("de", dim=2)
    app.model._timer.stop()
    step = Replayer(recording).generation(3)
    start, end, won = step.before.population, step.after.population, step.trials.accepted[:20]
    app.playback.seek_generation(2)
    app.playback.set_speed(1)
    app.playback.play()
    app.until(lambda: app.model.tick() or app.model.runs.current.scene.moves)
    scene, shares = app.model.runs.current.scene, []
    for owed in (0.3, 0.65, 0.999):
        app.playback._owed = owed
        app.pane._glide(scene)
        xy = app.pane.layers["members"].xy
        assert np.array_equal(xy[~won], start[~won])
        shares += [np.linalg.norm(xy - start) / np.linalg.norm(end - start)]
        assert len(app.pane.layers["rejected"].xy) == (~won).sum() * (owed < 0.99)
    assert shares == pytest.approx([0, 0.5, 1], abs=1e-4)
    app.pane._draw(scene)
    assert {"rejected", "accepted"} <= {key.text for key in app.pane.keys}
    app.playback.set_speed(100)
    assert not app.playback.glides


def test_trails_follow_members_through_a_shrinking_population():
    recording = record("l-shade", budget=900)
    trails, replayer = Trails(recording).at(20), Replayer(recording)
    last = replayer.state_at(20).copy()
    member = np.sort(last.ids[: last.size])[3]
    for place, generation in enumerate(range(12, 21)):
        state = replayer.state_at(generation)
        assert trails[place, 3].tolist() == state.x[list(state.ids).index(member)].tolist()


def test_the_cloud_lies_along_a_slanted_valley_unless_CR_is_low():
    def correlation(spec):
        state = Replayer(recording).state_at(10)
        return np.corrcoef(possible_trials(setup(spec).recipe, state, 2000).T)[0, 1]

    recording = record("de(CR=1)", from_formula("1000(x - y)^2 + (x + y)^2", [(-5, 5)]), budget=600)
    assert correlation("de(CR=1)") > 0.9 and abs(correlation("de(CR=0)")) < 0.5


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_has_a_cloud_in_its_box(algorithm):
    recording = record(algorithm, dim=2, budget=600)
    state = Replayer(recording).state_at(0)
    before = state.copy()
    cloud = possible_trials(recording.recipe, state, 200)
    scores_members = isinstance(recording.recipe.step, CooperativeStep)  # with no chance in it
    assert len(np.unique(cloud, axis=0)) > (state.size - 1 if scores_members else 150)
    assert np.abs(cloud).max() <= 5.12
    assert np.array_equal(state.x, before.x) and state.rng == before.rng


@pytest.mark.quick
@pytest.mark.parametrize(
    ("algorithm", "function", "dim"),
    [("jso", "ackley", 4), ("cma-es", "sphere", 2), ("code", "spring", 3), ("de", "sphere", 1)],
)
def test_the_layers_and_the_surface_in_the_window(app, algorithm, function, dim):
    recording = app.run(algorithm, function, dim, 600)
    for key in "TAC":
        app.press(key)
    for generation in (recording.last, 0, 2):
        app.seek(generation)
    assert ({"trails", "accepted", "where trials could land"} <= set(keys(app.scatter))) == (
        dim > 1
    )
    app.press("D")
    app.settle()
    assert ("faint: behind the surface" in keys(app.scatter)) == (dim > 1)


def test_the_surface_turns_with_the_mouse_and_a_click_explains_a_member(app):
    app.run("de", "sphere", 2)
    app.seek(0)
    app.press("D")
    app.settle()
    before, (azimuth, elevation) = app.pane.places, app.model.view.turn
    held = app.pane.viewport(), Qt.MouseButton.LeftButton
    app.qtbot.mousePress(*held, pos=QPoint(50, 50))
    app.qtbot.mouseMove(held[0], QPoint(150, 70))
    app.qtbot.mouseRelease(*held, pos=QPoint(150, 70))
    app.settle()
    assert app.model.view.turn == pytest.approx(((azimuth - 45) % 360, elevation + 9))
    assert not np.allclose(app.pane.places, before) and app.model.selection.member is None
    app.click_at(app.pane, *app.pane.places[7, :2])
    assert app.model.selection.member == 7


def test_the_rasteriser_by_hand():
    corners = np.array([[(0, 0, 1), (4, 0, 5)], [(0, 2, 1), (4, 2, 5.0)]])
    colours = np.repeat(corners[..., :1] * 50, 3, axis=2)
    image, depth = np.zeros((4, 6, 4), np.uint8), np.full((4, 6), np.inf)
    depth[1, 3] = 0  # something nearer
    draw_grid(corners, colours, image, depth)
    assert image[1, :, 0].tolist() == [0, 50, 100, 0, 200, 0] and not image[3].any()
    assert depth[2].tolist() == [1, 2, 3, 4, 5, np.inf]


def test_a_hill_hides_what_is_behind_it_and_not_from_above():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 41)] * 2)
    hill = np.exp(-8 * (x * x + y * y))
    relief, colours = Relief.of(Rect(-1, 1, -1, 1), hill, hill), np.full((256, 4), 200, np.uint8)
    points = relief.place(
        np.array([(0, -0.9), (0, 0.9), (0, 0)]), np.exp([-8 * 0.81, -8 * 0.81, 0])
    )
    assert points[2].tolist() == [0, 0, HEIGHT]
    for elevation, hidden in ((10, [False, True, False]), (90, [False] * 3)):
        picture = render(relief, colours, (0, elevation), Rect(-2, 2, -2, 2), (200, 200))
        assert picture.hides(turned(points, 0, elevation)).tolist() == hidden


def test_a_state_without_room_for_its_archive_never_reaches_the_kernels():
    recording = record()
    with pytest.raises(RuntimeError, match="no room"):
        Loop(recording.recipe, Replayer(recording).state_at(0), print)


@pytest.mark.parametrize("scale", ["1e-320", "1e-310", "1e-285", "1e307"])
def test_the_landscape_and_the_surface_take_values_of_any_size(app, scale):
    problem = from_formula(f"{scale} * (x^2 + 3 y)", [(-3, 3)], 2)
    app.model.begin(Recorder(setup("de", problem, budget=200)))
    app.playback.pause()
    app.settle()
    app.press("D")
    app.settle()
    assert np.isfinite(app.pane.places).all() and np.ptp(app.pane.places[:, 1]) > 0.1
    shares = app.pane.levels.at(app.pane.levels.knots)
    assert shares == pytest.approx(app.pane.levels.shares)

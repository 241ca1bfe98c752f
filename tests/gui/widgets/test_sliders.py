"""Dragging the algorithm's settings, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.recording.recorder import Recorder
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from tests.gui.conftest import keys
from tests.recording.making import assert_same_series, record


def test_a_drag_makes_the_same_seed_again_in_place_and_can_be_undone(app):
    assert not app.setup.sliders.isVisible()
    original = app.run("de", dim=2)
    app.seek(5)
    run, slider = app.model.runs.current, app.setup.sliders.sliders["F"]
    app.drag(slider, 0.1, 0.3, 0.5, release=False)
    assert_same_series(run.recording, record("de(F=1)", dim=2))
    assert np.array_equal(app.pane.layers["members"].xy, app.state.population)
    assert np.array_equal(app.pane.layers["ghosts"].xy, Replayer(original).state_at(5).population)
    assert all(
        "before the drag" in keys(card) for card in (app.convergence, app.memory, app.scatter)
    )
    app.qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton)
    app.settle()
    assert list(app.model.runs) == [run] and app.generation == 5
    assert app.model.next_run.setup().recipe.spec == "de(F=1)" and slider.caption.text() == "F = 1"
    assert app.runs.panel.list.item(0).text().startswith("1. Classic DE (F=1)")
    app.trigger("Undo the drag")
    app.settle()
    assert run.recording is original and not app.model.tuning.can_undo
    assert slider.caption.text() == "F = 0.5" and "before the drag" not in keys(app.convergence)


def test_from_here_keeps_the_past_and_marks_the_timeline(app):
    original = app.run("de")
    app.seek(20)
    app.click(app.setup.sliders.from_here, pos=app.setup.sliders.from_here.rect().center())
    app.settle()
    assert not app.setup.sliders.sliders["pop_size"].isEnabled()
    app.drag(app.setup.sliders.sliders["CR"], 0.5, 0.0)
    app.settle()
    (run,) = app.model.runs
    assert_same_series(original, run.recording, 21)
    assert run.recording.series("CR_mean")[20:22].tolist() == pytest.approx([0.9, 0])
    assert [e.generation for e in app.bar.timeline.events if e.kind == "branch"] == [20]
    app.drag(app.setup.sliders.sliders["CR"], 0.5)
    assert "cursor is at the end" in app.window.notices.failure
    app.window.notices.dismiss()


def test_a_long_run_is_made_again_only_on_release(app):
    original = app.run("de", dim=30, budget=30_000)
    run, slider = app.model.runs.current, app.setup.sliders.sliders["F"]
    run.seconds = 5.0
    app.drag(slider, 0.1, 0.5, release=False)
    assert run.recording is original
    app.qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton)
    app.settle()
    assert_same_series(run.recording, record("de(F=1)", dim=30, budget=30_000))


@pytest.mark.quick
def test_the_keyboard_drags_too_and_a_rival_stays(app):
    app.run("de")
    app.runs.compare_with(ALGORITHMS["jso"])
    app.settle()
    slider = app.setup.sliders.sliders["CR"]
    for _ in range(3):
        app.qtbot.keyClick(slider, Qt.Key.Key_Left)
    app.until(lambda: not app.model.tuning.is_dragging)
    assert [run.label for run in app.model.runs.shown] == ["1. Classic DE (CR=0.87)", "2. jSO"]
    app.model.tuning.undo()
    assert app.model.runs.current.label == "1. Classic DE"


def test_a_set_up_that_was_never_run_is_run_first(app):
    app.run("de")
    app.restore(["jade", "sphere", "2", "1000", "3"])
    app.settle()
    app.drag(app.setup.sliders.sliders["p"], 1.0)
    app.settle()
    assert [run.label for run in app.model.runs] == ["1. Classic DE", "2. JADE (p=1)"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_slider_s_ends_are_allowed(algorithm):
    settings = {n: s for n, s in ALGORITHMS[algorithm].settings().items() if s.slider}
    assert settings
    for name, setting in settings.items():
        assert [setting.check(name, end) for end in setting.slider] == list(setting.slider)


def test_the_population_slider_follows_the_dimension_and_leaves_the_seed_alone(app):
    app.run("l-shade", "sphere", 2, 2000)
    app.setup.seed.clear()
    app.setup.dim.setCurrentText("5")
    app.model.tick()
    assert app.setup.sliders.sliders["pop_size"].caption.text() == "Population size = 90"
    app.setup.budget.setText("100")
    app.model.tick()
    assert app.setup.sliders.sliders["pop_size"].caption.text() == "Population size = 50"
    assert not app.setup.seed.text()


def test_a_drag_keeps_x0_and_the_target_until_the_function_changes(app):
    setup = Setup.checked(
        deviz.problem("sphere", 2), find_algorithm("de"), 400, 1, x0=[1, 2], target=1e-3
    )
    app.model.begin(Recorder(setup))
    app.model.next_run.propose_setup(setup)
    app.settle()
    assert app.setup.dim_note.text() == "With the given x0 and target."
    app.drag(app.setup.sliders.sliders["F"], 0.6)
    app.settle()
    dragged = app.model.runs.current.recording.setup
    assert dragged.recipe.control.F != 0.5
    assert (dragged.x0.tolist(), dragged.target) == ([[1, 2]], 1e-3)
    app.setup.dim.setCurrentText("5")
    assert app.model.next_run.setup().x0 is None


def test_undo_leaves_a_run_that_is_out_of_sight_alone(app):
    app.run("de", dim=2)
    dragged = app.model.runs.current
    app.drag(app.setup.sliders.sliders["F"], 0.5)
    app.run("jso", dim=2)
    app.trigger("Undo the drag")
    assert not app.model.tuning.can_undo and dragged.recording.recipe.spec == "de(F=1)"
    app.model.runs.select(dragged)
    app.trigger("Undo the drag")
    assert dragged.recording.recipe.spec == "de"


@pytest.mark.parametrize("action", ["Hide the run before the drag", "Run"])
def test_the_ghost_can_be_sent_away(app, action):
    app.run("de", dim=2)
    run = app.model.runs.current
    app.model.runs.compare(run, True)
    app.drag(app.setup.sliders.sliders["F"], 0.5)
    assert "before the drag" in keys(app.convergence)
    app.trigger(action)
    app.settle()
    assert "before the drag" not in keys(app.convergence) and not len(run.scene.ghosts)


def test_runs_on_different_functions_name_them(app):
    app.run("de", "sphere", 2)
    app.model.runs.compare(first := app.model.runs.current, True)
    app.run("de", "rastrigin", 3)
    assert "1. Classic DE on Sphere, D = 2" in keys(app.convergence)
    app.model.runs.compare(first, False)
    assert app.model.runs.current.label == "2. Classic DE"

"""Setting up, running and watching, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QLineEdit

import deviz
from deviz.algorithms import ALGORITHMS
from deviz.engine.loop import signals_of
from deviz.gui.widgets import theme
from deviz.problems.custom import from_callable
from deviz.recording.recorder import Recorder
from deviz.support import folders
from tests.recording.making import setup

Key = Qt.Key


def keys(card):
    return [key.text for key in card.legend.keys]


def test_one_click_plays_a_run_and_pausing_or_stepping_does_not_change_it(app):
    app.click(app.window.scatter.start)
    app.until(lambda: app.session.focus and app.generation > 0)
    assert app.playback.playing
    app.press(Key.Key_Space)
    assert not app.playback.playing
    app.until(lambda: not app.session.is_computing)
    for key in (Key.Key_Home, Key.Key_Right, Key.Key_Right, Key.Key_Right, Key.Key_Left):
        app.press(key)
    app.settle()
    assert app.window.transport.position.text().startswith("Generation 2   ·   545 of 100,000")
    app.press(Key.Key_End)
    app.settle()
    expected = deviz.minimize(deviz.problem("rastrigin", 10), seed=1)
    assert app.session.current.scene.state.best_x.tolist() == expected.x.tolist()
    recording = app.session.current.recording
    assert expected.error < 1e-8 and np.ptp(recording.series("M_CR")) > 0.5
    assert "0: below 10⁻⁸" in keys(app.window.convergence)


def test_dragging_the_timeline_moves_every_view(app):
    recording, timeline = app.run(), app.window.transport.timeline
    late = app.window.convergence.plot.grab().toImage()
    app.qtbot.mousePress(timeline, Qt.MouseButton.LeftButton, pos=QPoint(timeline.width() - 20, 18))
    app.qtbot.mouseMove(timeline, QPoint(timeline.width() // 2, 18))
    app.qtbot.mouseRelease(
        timeline, Qt.MouseButton.LeftButton, pos=QPoint(timeline.width() // 2, 18)
    )
    app.settle()
    assert app.playback.cursor == pytest.approx(2000, abs=20)
    state = app.state
    assert state.size == recording.series("size")[app.generation]
    assert np.array_equal(app.pane.layers["members"].xy, state.population[:, :2])
    assert np.array_equal(app.pane.layers["archive"].xy, state.archive[:, :2])
    early, half = app.window.convergence.plot.grab().toImage(), late.width() // 2
    left, right = (0, 0, half - 5, late.height()), (half + 60, 0, 99, late.height())
    assert early.copy(*left) == late.copy(*left) and early.copy(*right) != late.copy(*right)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_shows_its_own_signals(app, algorithm):
    app.run(algorithm, budget=1500)
    app.window.docks.diagnostics["Schedules"].show()
    drawn, tabs = set(), app.window.sizes.tabs
    for place in range(tabs.count()):
        tabs.setCurrentIndex(place)
        app.settle()
        drawn |= {
            *keys(app.window.sizes),
            *keys(app.window.docks.diagnostics["Schedules"].findChild(type(app.window.sizes))),
        }
    signals = signals_of(ALGORITHMS[algorithm], 5)
    for signal in (signal for signal in signals if signal.plot not in ("", "F", "CR")):
        assert {signal.label, f"mean of {signal.label}"} & drawn
    if "last_slot" in (signal.name for signal in signals):
        assert "last written" in keys(app.window.memory)
    assert keys(app.window.memory)


def test_pinned_and_terminal_slots_and_a_long_memory(app):
    recording = app.run("lshade-rsp")
    recording = app.session.current.recording
    recording.columns["M_CR"][recording.last - 1, 0] = -1
    app.seek(recording.last - 1)
    assert {"pinned", "terminal"} <= set(keys(app.window.memory))
    app.run("shade")
    assert app.window.memory.rows[0].history.box.viewRange()[1] == [0.5, 100.5]


def test_the_function_list_is_searched_from_the_keyboard(app):
    panel = app.window.setup
    panel.dim.setCurrentText("2")
    app.click(panel.function)
    search = panel.function.popup.search
    app.qtbot.keyClicks(search, "2017 Hybrid")
    app.qtbot.keyClick(search, Key.Key_Down)
    app.qtbot.keyClick(search, Key.Key_Return)
    assert (panel.function.function.id, panel.dim.currentText()) == ("cec2017:12", "10")
    assert "not defined at D = 2" in panel.dim_note.text()
    items = [panel.dim.model().item(place) for place in range(panel.dim.count())]
    assert [item.text() for item in items if item.isEnabled()] == ["10", "30", "50", "100"]
    assert all("not defined" in item.text() for item in items if not item.isEnabled())


def test_the_settings_form_changes_the_run_and_resets(app):
    panel = app.window.setup
    app.click(panel.fold)
    assert list(panel.form.editors) == list(ALGORITHMS["jso"].settings())
    assert all(editor.toolTip() for editor in panel.form.editors.values())
    app.type(panel.form.editors["pop_size"], "60")
    app.type(panel.form.editors["p"], "0,3")
    app.type(panel.budget, "2,000")
    assert (panel.setup().recipe.spec, panel.setup().budget) == ("jso(p=0.3, pop_size=60)", 2000)
    app.click(panel.reset)
    assert panel.setup().recipe.spec == "jso"


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        (lambda p: p.budget, "3", "too small"),
        (lambda p: p.budget, "1e10", "limit is 1 GB"),
        (lambda p: p.seed, "<b>x", "'<b>x' is not a whole number"),
        (lambda p: p.dim.lineEdit(), "1001", "1 to 1,000"),
        (lambda p: p.form.editors["pop_size"], "2", "pop_size must be"),
    ],
)
def test_bad_input_is_refused_in_place(app, field, text, cause):
    app.type(field(app.window.setup), text)
    app.click(app.window.setup.run)
    assert cause in app.window.setup.complaint.text() and app.window.setup.complaint.isVisible()
    assert not app.session.runs


def test_an_error_in_the_worker_is_a_message_and_the_app_carries_on(app):
    def broken(x):
        raise KeyError("<b>oops</b>")

    app.window.begin(Recorder(setup("de", from_callable(broken, [(0, 1)] * 2, False))))
    app.until(lambda: app.window.notices.failure)
    assert "KeyError: '<b>oops</b>'" in app.window.notices.text.text()
    assert "oops" in folders.error_log().read_text("utf-8")
    assert app.run().result().nfev == 4000


@pytest.mark.parametrize(
    ("function", "box", "position"),
    [
        (lambda X: X[:, 0] * np.nan, [(0, 1)] * 2, "no finite value"),
        (lambda X: X[:, 0] * 0 - 7, [(0, 1), (2, 2), (0, 1)], "best value −7"),
        (lambda X: -1e6 * X[:, 0], [(0, 1)], "best value −"),
        (lambda X: X[:, 0] * np.inf, [(1, 1)], "no finite value"),
    ],
)
def test_awkward_functions_are_drawn(app, function, box, position):
    app.window.begin(
        Recorder(setup("jso(pop_size=4)", from_callable(function, box, True), budget=300))
    )
    app.window.transport.change_speed(99)
    app.window.scatter.follow.click()
    app.settle()
    assert position in app.window.transport.position.text()
    assert app.window.convergence.plot.y_axis.labelText == "value"


def test_stop_keeps_what_was_computed(app):
    app.window.begin(Recorder(setup(dim=100, budget=3 * 10**7)))
    app.until(lambda: app.session.focus and app.session.focus.length > 3)
    app.press(Key.Key_Escape)
    app.settle()
    assert 0 < app.session.current.recording.result().nfev < 3 * 10**7
    assert app.window.transport.status.text() == "Stopped early"


def test_planes_and_the_following_camera(app):
    app.run(function="sphere")
    scatter = app.window.scatter
    assert "slice" in scatter.note.text()
    scatter.coordinates[0].setValue(2)
    scatter.coordinates[1].setValue(5)
    app.settle()
    members = app.state.population
    assert np.array_equal(app.pane.layers["members"].xy, members[:, [1, 4]])
    app.click(scatter.pca)
    app.seek(60)
    app.click(scatter.follow)
    app.settle()
    xy, view = app.pane.layers["members"].xy, np.array(app.pane.box.viewRange())
    assert xy[:, 0].var() >= xy[:, 1].var() and app.pane.x_axis.labelText.startswith("PC1")
    assert ((view[:, 0] <= xy) & (xy <= view[:, 1])).all()
    assert np.ptp(view, axis=1).min() < 4 * np.ptp(xy, axis=0).max()


def test_a_best_point_outside_the_box_and_stand_in_data_are_flagged(app):
    outside = from_callable(lambda X: ((X - (3, 0, 0.5)) ** 2).sum(axis=1), [(-1, 1)] * 3, True)
    app.window.begin(Recorder(setup("fd-de(repair_perturbed=off, tau=0.5)", outside)))
    app.window.transport.change_speed(99)
    app.settle()
    for card in (app.window.scatter, app.window.convergence):
        assert any("outside the box" in text for text in keys(card))
    app.run(function="cec2015:1", dim=10)
    assert (
        "stand-in data" in keys(app.window.convergence) and "stand-in" in app.window.windowTitle()
    )


def test_layout_and_settings_are_remembered(new_app):
    first = new_app()
    first.run("dish(p=0.2)", "cec2017:3", 30, 1000)
    first.window.use_theme(theme.LIGHT)
    first.window.docks.diagnostics["Diversity"].show()
    first.window.close()
    second = new_app()
    assert second.window.setup.texts() == ["dish(p=0.2)", "cec2017:3", "30", "1000", "1"]
    assert (
        second.session.theme is theme.LIGHT
        and second.window.docks.diagnostics["Diversity"].isVisible()
    )


@pytest.mark.parametrize(
    "content", ["{", "[1]", '{"theme": 3, "setup": ["x"], "docks": 1, "recent": 2}']
)
def test_damaged_preferences_are_ignored(new_app, content):
    folders.config_folder().mkdir()
    (folders.config_folder() / "window.json").write_text(content, "utf-8")
    assert new_app().window.setup.setup().recipe.id == "jso"


def test_every_control_has_a_name_and_the_window_fits_a_small_screen(app):
    app.run()
    for dock in (app.window.docks.inspector, *app.window.docks.diagnostics.values()):
        dock.show()
    app.settle()
    assert (
        app.window.minimumSizeHint().width() <= 1280
        and app.window.minimumSizeHint().height() <= 690
    )
    for kind in (QAbstractButton, QComboBox, QLineEdit, QAbstractItemView):
        for control in app.window.findChildren(kind):
            if control.isVisible() and control.focusPolicy() != Qt.FocusPolicy.NoFocus:
                named = control.accessibleName() or control.parent().accessibleName()
                assert named or (kind is QAbstractButton and control.text()), control


def test_a_zoomed_plot_shows_the_floor_only_if_a_curve_in_view_reaches_it(app):
    app.run(function="sphere", dim=2)
    assert "0: below 10⁻⁸" in keys(app.window.convergence)
    app.session.span = (0, 200)
    app.settle()
    assert "0: below 10⁻⁸" not in keys(app.window.convergence)
    assert app.window.convergence.plot.box.viewRange()[1][0] > -4

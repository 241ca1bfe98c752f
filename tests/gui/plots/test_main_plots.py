"""What the four plots show, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from deviz.algorithms import ALGORITHMS
from deviz.engine.loop import signals_of
from deviz.gui.plots.time_plot import TimePlot
from deviz.problems.custom import from_callable
from deviz.recording.recorder import Recorder
from tests.gui.conftest import keys
from tests.recording.making import setup


def test_dragging_the_timeline_moves_every_view(app):
    recording, timeline = app.run(), app.bar.timeline
    late = app.convergence.plot.grab().toImage()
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
    early, half = app.convergence.plot.grab().toImage(), late.width() // 2
    left, right = (0, 0, half - 5, late.height()), (half + 60, 0, 99, late.height())
    assert early.copy(*left) == late.copy(*left) and early.copy(*right) != late.copy(*right)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_shows_its_own_signals(app, algorithm):
    app.run(algorithm, budget=1500)
    app.diagnostics["Schedules"].show()
    drawn, tabs = set(), app.sizes.tabs
    for place in range(tabs.count()):
        tabs.setCurrentIndex(place)
        app.settle()
        drawn |= {
            *keys(app.sizes),
            *keys(app.diagnostics["Schedules"].findChild(type(app.sizes))),
        }
    signals = signals_of(ALGORITHMS[algorithm], 5)
    for signal in (signal for signal in signals if signal.plot not in ("", "F", "CR")):
        assert {signal.label, f"mean of {signal.label}"} & drawn
    if "last_slot" in (signal.name for signal in signals):
        recording = app.model.runs.current.recording
        is_pinned = recording.columns["last_slot"][recording.last] == (
            recording.signals["M_CR"].pinned_slot
        )
        assert ("write ignored" if is_pinned else "last written") in keys(app.memory)
    assert keys(app.memory)


@pytest.mark.quick
def test_pinned_and_terminal_slots_and_a_long_memory(app):
    recording = app.run("lshade-rsp")
    recording = app.model.runs.current.recording
    recording.columns["M_CR"][recording.last - 1, 0] = -1
    app.seek(recording.last - 1)
    assert {"pinned", "terminal"} <= set(keys(app.memory))
    app.run("shade")
    assert app.memory.rows[0].history.box.viewRange()[1] == [0.5, 100.5]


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
    app.model.begin(
        Recorder(setup("jso(pop_size=4)", from_callable(function, box, True), budget=300))
    )
    app.playback.change_speed(99)
    app.scatter.follow.click()
    app.settle()
    assert position in app.bar.position.text()
    assert app.convergence.plot.y_axis.labelText == "value"


@pytest.mark.quick
def test_planes_and_the_following_camera(app):
    app.run(function="sphere")
    scatter = app.scatter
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
    app.model.begin(Recorder(setup("fd-de(repair_perturbed=off, tau=0.5)", outside)))
    app.playback.change_speed(99)
    app.settle()
    for card in (app.scatter, app.convergence):
        assert any("outside the box" in text for text in keys(card))
    app.run(function="cec2015:1", dim=10)
    assert "stand-in data" in keys(app.convergence) and "stand-in" in app.window.windowTitle()


def test_a_zoomed_plot_shows_the_floor_only_if_a_curve_in_view_reaches_it(app):
    app.run(function="sphere", dim=2)
    assert "0: below 10⁻⁸" in keys(app.convergence)
    app.model.view.show_span((0, 200))
    app.settle()
    assert "0: below 10⁻⁸" not in keys(app.convergence)
    assert app.convergence.plot.box.viewRange()[1][0] > -4


def test_a_new_plot_has_the_theme_while_it_waits_for_its_turn(app, monkeypatch):
    monkeypatch.setattr(app.model, "take_turn", lambda: False)
    plot = TimePlot(app.model, "New", "y")
    app.qtbot.addWidget(plot)
    plot.refresh(lambda: None)
    assert plot.backgroundBrush().color().name() == app.model.theme.card.lower()

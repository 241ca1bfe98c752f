"""Pace, zooming, the values under the mouse, colours and small screens, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from deviz.algorithms import ALGORITHMS
from deviz.gui.model.playback import PACED
from deviz.gui.plots.density import DensityCard
from deviz.gui.plots.marks import Picture
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.series import SeriesCard
from deviz.problems.formula.building import from_formula
from deviz.recording.activity import active_budget
from tests.gui.conftest import keys
from tests.recording.making import record


def scroll(plot, place):
    held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    event = QWheelEvent(
        place,
        plot.viewport().mapToGlobal(place),
        QPoint(),
        QPoint(0, 240),
        *held,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(plot.viewport(), event)


def double_click(app, plot):
    for send in (app.qtbot.mouseClick, app.qtbot.mouseDClick, app.qtbot.mouseRelease):
        send(plot.viewport(), Qt.MouseButton.LeftButton)
    app.settle()


def test_the_active_part_ends_soon_after_the_median_reaches_the_best():
    recording = record("de", "rastrigin", 2, 20_000)
    solved = recording.nfev(int(np.argmax(recording.series("median") < 1e-8)))
    assert active_budget(recording) == round(1.1 * solved) < 2000
    assert active_budget(record("de", "rastrigin", 10, 20_000)) == 20_000
    assert (
        active_budget(record("de", from_formula("7 + x^2 + y^2", [(-1, 1)]), budget=20_000)) < 2000
    )
    assert active_budget(record("de", from_formula("sqrt(x - 9)", [(-1, 1)]), budget=900)) == 900


def test_play_and_the_axes_keep_to_the_active_part_until_the_whole_is_asked_for(app):
    end = active_budget(app.run("de", dim=2, budget=20_000))
    assert app.convergence.plot.span == (0, end)
    app.playback.set_speed(PACED)
    app.playback.play()
    app.playback.advance(9)
    assert app.playback.cursor == pytest.approx(end / 2)
    app.playback.advance(9.1)
    assert app.playback.at_end and not app.playback.playing
    app.click(app.bar.whole)
    app.settle()
    assert app.convergence.plot.span == (0, 20_000)


def test_a_double_click_shows_all_and_leaves_the_cursor_and_the_selection(app):
    app.run()
    plot, whole = app.convergence.plot, app.convergence.plot.box.viewRange()[1]
    scroll(plot, QPointF(20, 60))
    app.settle()
    assert np.ptp(plot.box.viewRange()[1]) == pytest.approx(0.75**2 * np.ptp(whole))
    assert app.model.view.span is None
    scroll(plot, QPointF(200, 60))
    assert app.model.view.span
    double_click(app, plot)
    assert (app.playback.cursor, app.model.view.span) == (4000, None)
    assert plot.box.viewRange()[1] == whole
    app.model.explain_member(app.model.runs.current, 3)
    app.settle()
    scroll(app.pane, QPointF(150, 150))
    double_click(app, app.pane)
    app.qtbot.wait(QApplication.doubleClickInterval() + 50)
    assert app.model.selection.member == 3


@pytest.mark.quick
def test_values_under_the_mouse(app):
    recording = app.run()
    g = recording.generation_at(2010)
    read = app.hover(app.convergence.plot, recording.nfev(g) + 10, 1)
    assert float(read["best"]) == pytest.approx(recording.series("best")[g], rel=1e-5)
    read = app.hover(app.memory.rows[0].history, recording.nfev(g) + 10, 0.5)
    assert float(read["slot 2"]) == pytest.approx(recording.series("M_F")[g, 1], rel=1e-5)
    assert "writes are ignored" in app.hover(app.memory.rows[0].present, 5, 0.5)["slot 5"]
    app.seek(0)
    read, state = app.hover(app.pane, *app.state.x[4, :2]), app.state
    assert (read["member"], float(read["value"])) == ("5", pytest.approx(state.f[4]))
    assert list(app.hover(app.convergence.plot, 2000, 1)) == ["evaluations"]  # not shown yet
    for dock in app.diagnostics.values():
        dock.show()
    app.seek(recording.last)
    for plot in (each for each in app.window.findChildren(Plot) if each.isVisible()):
        assert app.hover(plot, *np.mean(plot.box.viewRange(), axis=1)), plot.accessibleName()


def test_diversity_on_a_log_scale(app):
    recording = app.run("de", "sphere", 2)
    app.diagnostics["Diversity"].show()
    card = app.diagnostics["Diversity"].findChild(SeriesCard)
    app.settle()
    app.click(card.log)
    app.settle()
    assert card.plot.box.viewRange()[1][1] == pytest.approx(
        np.log10(recording.series("diversity")[0]), abs=0.6
    )


def test_run_keeps_the_ticks_and_a_run_keeps_its_colour(app):
    app.run()
    app.runs.compare_with(ALGORITHMS["de"])
    app.run("jade")
    first, rival, third = app.model.runs.shown
    colours = [app.model.colour(run) for run in (rival, third)]
    errors = [f"{run.recording.result().error:.4g}" for run in (first, rival, third)]
    assert [label.text().split()[-1] for label in app.bar.errors if label.isVisible()] == errors
    app.model.runs.remove(first)
    assert [app.model.colour(run) for run in (rival, third)] == colours
    app.model.runs.compare(rival, False)
    app.settle()
    used = {
        key.colour for card in (app.convergence, app.memory, app.sizes) for key in card.legend.keys
    }
    assert used & set(app.model.theme.series) == {colours[1]}
    for _ in range(7):
        app.model.runs.compare(app.model.runs.current, True)
        app.run("de", budget=200)
    assert len({app.model.colour(run) for run in app.model.runs.shown}) == 6


def test_a_followed_population_has_one_unit_on_both_axes(app):
    recording = app.run("de", "sphere", 2)
    app.model.view.set_follow(True)
    for generation in range(30, min(recording.last, 48), 3):
        app.seek(generation)
        x, y = (
            axis.labelText.partition(", in units of ")[2]
            for axis in (app.pane.x_axis, app.pane.y_axis)
        )
        assert x == y
    assert x.startswith("10⁻")


def test_a_thin_spread_of_CR_shows_beside_a_crowded_bin(app):
    recording = app.run()
    recording.columns["CR_sampled"][:] = [80, *[0] * 13, 2, 4, 4, 4, 4, 2]
    app.diagnostics["F and CR density"].show()
    app.settle()
    plot = app.window.findChild(DensityCard).plots["CR_sampled"]
    image = next(mark for mark in plot._marks if isinstance(mark, Picture))._image
    assert image.pixelColor(image.width() // 2, 2).alphaF() > 0.25


def test_a_write_to_the_pinned_slot_is_said_to_be_ignored(app):
    app.seek(int(np.argmax(app.run().series("last_slot") == 4)))
    assert "write ignored" in keys(app.memory) and "last written" not in keys(app.memory)


def test_the_projector_names_the_phase_and_ignores_ctrl_b(app):
    app.run()
    app.seek(3)
    app.projector.toggle()
    shown = app.projector.shown
    app.qtbot.keyClick(shown, Qt.Key.Key_B, Qt.KeyboardModifier.ControlModifier)
    for _ in range(2):
        app.qtbot.keyClick(shown, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
        app.settle()
    assert shown.caption.text().startswith("Phase 2 of 6, mutate") and not shown.blank.isVisible()


def test_the_welcome_s_buttons_keep_their_height_among_docks(app):
    for dock in list(app.diagnostics.values())[:4]:
        dock.toggleViewAction().trigger()
    app.settle()
    for button in (app.scatter.start, app.scatter.learn):
        assert button.height() >= button.sizeHint().height()
        assert button.visibleRegion().boundingRect() == button.rect()
    assert app.window.height() == 720


def test_an_F_above_1_is_not_drawn_as_if_it_were_below(app):
    app.run("de", dim=2)
    present = app.memory.rows[0].present
    assert "0.95 to 1" in app.hover(present, 0.97, 0.5) and present.x_axis.format(1) == "1"
    app.run("de(F=1.7)", dim=2)
    assert app.hover(present, 0.97, 0.5)["0.95 and above"] == "100% of the trials"
    assert present.x_axis.format(1) == "≥ 1"

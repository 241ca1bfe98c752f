"""The payoff map, the findings and the plots of all coordinates, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl

from deviz.analysis.diagnosis.payoff import PayoffMapper
from deviz.gui.features.payoff.feature import PayoffDock
from deviz.gui.plots.coordinates import CoordinateMapCard, ParallelCard
from deviz.gui.plots.marks import Line
from deviz.gui.plots.payoff.follower import LEVELS
from deviz.problems.guarded_function import guarded
from deviz.recording.recorder import Recorder
from tests.gui.conftest import keys
from tests.recording.making import assert_same_series, record, setup


def open_map(app):
    app.click(app.memory.payoff)
    app.settle()
    return app.window.feature(PayoffDock).cards.values()


@pytest.mark.quick
def test_the_map_follows_the_cursor_from_coarse_to_fine_and_leaves_the_run_alone(app):
    recording = app.run()
    card, share = open_map(app)
    seen = []
    app.model.frame.connect(lambda: seen.append((card.payoff.generation, len(card.payoff.F))))
    app.seek(9)
    assert [each for each in dict.fromkeys(seen) if each[0] == 9] == [(9, 8), (9, 16)]
    level = next(each for each in LEVELS if each[1] == card.payoff.trials)
    assert np.array_equal(card.payoff.gain, PayoffMapper(recording).at(9, *level).gain)
    assert {"allowed: F ≤ 0.7, CR ≥ 0.7", "sampled", "slots", "pinned"} <= set(keys(card))
    assert "pays, one generation ahead" in keys(app.memory) and keys(share)
    card.measure.choose("success")
    app.settle()
    assert card.note.text().startswith("Success peaks") and "one generation" in card.caveat.text()
    assert_same_series(recording, record())
    app.window.feature(PayoffDock).dock.close()
    app.settle()
    assert not app.memory.payoff.isChecked() and "pays, one generation ahead" not in keys(
        app.memory
    )


def test_without_a_map_it_says_why(app):
    app.run("cma-es", budget=300)
    card, _ = open_map(app)
    assert "uses neither F nor CR" in card.note.text() and card.payoff is None
    app.run("de")
    assert "F and CR in use" in keys(card)


def test_a_python_function_is_called_only_with_leave(app):
    def f(X):
        calls.append(len(X))
        return (X * X).sum(axis=1)

    calls = []
    app.scatter.hide()  # its landscape would call the function too
    app.playback.change_speed(99)
    app.model.begin(Recorder(setup("de", guarded(f, [(-1, 1)] * 2, True), budget=300)))
    app.settle()
    card, share = open_map(app)
    app.inspector.show("findings")
    app.settle()
    assert "were not checked" in app.inspector.pages["findings"].text.toPlainText()
    assert "65,536 calls of your function" in card.note.text() and share.start.isVisible()
    assert sum(calls) == 300
    app.model.requests.view.emit("payoff")
    app.click(card.once)
    app.settle()
    assert sum(calls) == 300 + 65_536 and card.note.text().startswith("Gain peaks")
    app.seek(1)
    assert sum(calls) == 300 + 65_536
    app.click(card.always)
    app.settle()
    assert card.payoff.generation == 1 and keys(share)


def test_a_cancelled_history_can_be_started_again(app):
    app.run(dim=30, budget=30_000)
    app.click(app.memory.payoff)
    app.until(lambda: app.model.tasks)
    next(iter(app.model.tasks)).cancel()
    app.settle()
    share = app.window.feature(PayoffDock).cards["share"]
    assert not keys(share)
    app.click(share.start)
    app.settle()
    assert keys(share) and not share.start.isVisible()


@pytest.mark.quick
def test_a_finding_leads_to_its_moment_and_to_its_test(app):
    app.run("de(F=0.1)", "sphere", 10, 40_000)
    app.trigger("What went wrong?")
    app.settle()
    page, asked = app.inspector.pages["findings"], []
    text = page.text.toPlainText()
    assert text.startswith("The population collapsed") and "what if F=0.4?" in text
    app.click(
        page.text.viewport(), pos=page.text.cursorRect(page.text.document().find("popul")).center()
    )
    app.settle()
    assert (
        f"Go to generation {app.generation}\n" in text and app.diagnostics["Diversity"].isVisible()
    )
    app.model.requests.what_if.connect(lambda *request: asked.append(request))
    page.text.anchorClicked.emit(QUrl("test:0"))
    assert asked[0][1] < app.generation and asked[0][2].spec == "de(F=0.4)"


def test_a_run_that_ended_too_soon_is_run_for_longer(app):
    app.run("de", "sphere", 10, 10_000)
    app.inspector.show("findings")
    app.settle()
    page = app.inspector.pages["findings"]
    page.text.anchorClicked.emit(QUrl("longer:0"))
    assert [run.recording.setup.budget for run in app.model.runs.shown] == [10_000, 20_000]
    app.run("jso", "sphere", 2)
    assert page.text.toPlainText() == "Nothing was found wrong with this run."


@pytest.mark.parametrize(("function", "dim"), [("rastrigin", 1), ("rastrigin", 6), ("spring", 3)])
def test_all_the_coordinates(app, function, dim):
    app.run("de(pop_size=12)", function, dim, 1200)
    for key in (Qt.Key.Key_7, Qt.Key.Key_8):
        app.press(key, Qt.KeyboardModifier.ControlModifier)
    app.seek(3)
    assert app.window.findChild(CoordinateMapCard).plot.box.viewRange()[1] == [0.5, dim + 0.5]
    lines = next(m for m in app.window.findChild(ParallelCard).plot._marks if isinstance(m, Line))
    state = app.state
    expected = state.x[state.order[:12]]
    if function == "spring":  # its variables have boxes of their own
        expected = (expected - state.low) / (state.high - state.low)
    np.testing.assert_allclose(lines.xy[:, 1].reshape(12, -1)[:, :dim], expected)

"""Setting up, running and watching, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QLineEdit

import deviz
from deviz.gui.features.themes.feature import Themes
from deviz.gui.model import themes
from deviz.problems.custom import from_callable
from deviz.recording.recorder import Recorder
from deviz.support import folders
from tests.gui.conftest import keys
from tests.recording.making import setup

Key = Qt.Key


@pytest.mark.quick
def test_one_click_plays_a_run_and_pausing_or_stepping_does_not_change_it(app):
    app.click(app.scatter.start)
    app.until(lambda: app.model.runs.focus and app.generation > 0)
    assert app.playback.playing
    app.press(Key.Key_Space)
    assert not app.playback.playing
    app.until(lambda: not app.model.runs.is_computing)
    for key in (Key.Key_Home, Key.Key_Right, Key.Key_Right, Key.Key_Right, Key.Key_Left):
        app.press(key)
    app.settle()
    assert app.bar.position.text().startswith("Generation 2   ·   545 of 100,000")
    app.press(Key.Key_End)
    app.settle()
    expected = deviz.minimize(deviz.problem("rastrigin", 10), seed=1)
    assert app.model.runs.current.scene.state.best_x.tolist() == expected.x.tolist()
    recording = app.model.runs.current.recording
    assert expected.error < 1e-8 and np.ptp(recording.series("M_CR")) > 0.5
    assert "0: below 10⁻⁸" in keys(app.convergence)


def test_an_error_in_the_worker_is_a_message_and_the_app_carries_on(app):
    def broken(x):
        raise KeyError("<b>oops</b>")

    app.model.begin(Recorder(setup("de", from_callable(broken, [(0, 1)] * 2, False))))
    app.until(lambda: app.window.notices.failure)
    assert "KeyError: '<b>oops</b>'" in app.window.notices.text.text()
    assert "oops" in folders.error_log().read_text("utf-8")
    assert app.run().result().nfev == 4000


def test_stop_keeps_what_was_computed(app):
    app.model.begin(Recorder(setup(dim=100, budget=3 * 10**7)))
    app.until(lambda: app.model.runs.focus and app.model.runs.focus.length > 3)
    app.press(Key.Key_Escape)
    app.settle()
    assert 0 < app.model.runs.current.recording.result().nfev < 3 * 10**7
    assert app.bar.status.text() == "Stopped early"


@pytest.mark.quick
def test_layout_and_settings_are_remembered(new_app):
    first = new_app()
    first.run("dish(p=0.2)", "cec2017:3", 30, 1000)
    first.window.feature(Themes).use(themes.LIGHT)
    first.diagnostics["Diversity"].show()
    first.window.close()
    second = new_app()
    panel = second.setup
    assert (panel.form.recipe().spec, panel.function.function.id) == ("dish(p=0.2)", "cec2017:3")
    assert (panel.dim.currentText(), panel.budget.text(), panel.seed.text()) == ("30", "1000", "1")
    assert second.model.theme is themes.LIGHT and second.diagnostics["Diversity"].isVisible()


@pytest.mark.parametrize(
    "content", ["{", "[1]", '{"theme": 3, "setup": ["x"], "docks": 1, "recent": 2}']
)
def test_damaged_preferences_are_ignored(new_app, content):
    folders.config_folder().mkdir()
    (folders.config_folder() / "window.json").write_text(content, "utf-8")
    assert new_app().model.next_run.setup().recipe.id == "jso"


@pytest.mark.quick
def test_every_control_has_a_name_and_the_window_fits_a_small_screen(app):
    app.run()
    for dock in (app.inspector.dock, *app.diagnostics.values()):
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

"""Jumping and breaking, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from deviz.gui.features.playback.break_dialog import BreakDialog
from deviz.gui.features.playback.feature import PlaybackControls
from deviz.recording import events
from tests.gui.conftest import confirm

Key = Qt.Key


@pytest.mark.quick
def test_jumps_and_a_break(app):
    recording = app.run()
    app.press(Key.Key_Home)
    app.press(Key.Key_PageDown)
    assert app.generation == events.events(recording)[0].generation
    app.press(Key.Key_I)
    best = recording.series("best")
    assert best[app.generation] < best[app.generation - 1]
    app.window.feature(PlaybackControls).ask_break()
    dialog = app.window.findChild(BreakDialog)
    dialog.series.choose("size")
    app.type(dialog.value, "few")
    confirm(app, dialog)
    assert "not a number" in dialog.complaint.text()
    app.type(dialog.value, "20")
    confirm(app, dialog)
    app.press(Key.Key_Space)
    app.settle()
    assert app.generation == np.argmax(recording.series("size") < 20)
    assert app.bar.status.text() == "Paused: size < 20"

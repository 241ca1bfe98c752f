"""Exporting a GIF from the real window."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.animation.export import AnimationExport, AnimationSettings
from deviz.gui.features.themes.feature import Themes
from deviz.gui.model import themes
from deviz.gui.model.window_model import Model
from deviz.gui.widgets import theme


@pytest.mark.parametrize("follow", [False, True])
def test_a_comparison_becomes_a_gif_while_the_window_keeps_its_place(app, tmp_path, follow):
    app.window.feature(Themes).use(themes.LIGHT)
    app.run(dim=3)
    app.runs.compare_with(ALGORITHMS["de"])
    app.model.view.set_follow(follow)
    app.settle()
    app.seek(7)
    shot = AnimationSettings(["population", "convergence"], (800, 600), 1, (0, 4000))
    app.animation.export(shot, tmp_path / "a.gif")
    app.until(lambda: not app.model.findChildren(Model))
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.size, gif.n_frames, gif.info["loop"]) == ((800, 600), 12, 0)
        frames = [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    for colour in themes.LIGHT.series[:2]:  # each run's curve grows, in its exact colour
        drawn = [(f[:, 450:] == theme.rgba(colour)[:3]).all(axis=2).sum() for f in frames]
        assert np.all(np.diff(drawn) > 0)
    assert (frames[0] == 255).all(axis=2).mean() > 0.3 and app.generation == 7


@pytest.mark.quick
def test_a_cancelled_animation_leaves_the_old_file(app, tmp_path):
    app.run()
    (tmp_path / "a.gif").write_bytes(b"old")
    app.animation.export(AnimationSettings(["size"], (800, 600), 30, (0, 4000)), tmp_path / "a.gif")
    (task,) = app.model.tasks
    app.until(lambda: task.share_done > 0)
    task.cancel()
    app.until(lambda: not app.model.findChildren(Model))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_frame_during_the_clearing_up_is_harmless(app, tmp_path):
    """On Windows, frames may come between the deletions."""
    app.run()
    settings = AnimationSettings(["size"], (320, 240), 1, (0, 4000))
    export = AnimationExport(app.model, settings, tmp_path / "a.gif", lambda: None)
    model, stage = export._model, export._stage
    model.blockSignals(True)
    export.task.cancel()
    app.until(lambda: export.task.is_over and model.shut_down(0))
    model.blockSignals(False)
    model.frame.emit()
    QApplication.sendPostedEvents(stage, QEvent.Type.DeferredDelete)
    assert not isValid(stage)
    model.frame.emit()
    app.until(lambda: not app.model.findChildren(Model))
    assert not app.window.notices.failure

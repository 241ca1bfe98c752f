"""Lessons, the projector and animations, in the real window."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QTextBrowser, QWidget

from deviz.algorithms import ALGORITHMS
from deviz.gui.features.animation.export import AnimationSettings
from deviz.gui.features.projector.window import Projector
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.model.session import Session
from deviz.gui.plots.catalogue import PLOTS
from deviz.gui.plots.view_grid import PAGES
from deviz.gui.widgets import theme
from deviz.gui.widgets.controls import ShortLabel, overflows
from deviz.lessons.lesson import VIEWS
from tests.gui.conftest import PATIENCE_MS
from tests.reference import ROOT

Key = Qt.Key
SAMPLE = ROOT / "tests/data/lesson-1.yaml"


def open_lesson(app, path):
    app.window.transport.speed.choose(UNLIMITED)
    app.window.open(path)
    app.until(lambda: app.window.classroom.guide.lesson)
    app.settle()
    return app.window.classroom


def clipped(root):
    """What is cut off, or has to be scrolled."""
    for widget in root.findChildren(QWidget):
        if widget.isVisible() and widget.height():
            place = QRect(widget.mapTo(root, widget.rect().topLeft()), widget.size())
            cut = isinstance(widget, ShortLabel) and (
                widget.fontMetrics().horizontalAdvance(widget.text())
                > widget.contentsRect().width()
            )
            scrolls = isinstance(widget, QTextBrowser) and overflows(widget)
            if cut or scrolls or not root.rect().contains(place):
                yield widget.accessibleName() or widget


def assert_whole(projector, room):
    assert (projector.size(), list(clipped(projector))) == (room.size(), [])


def test_lessons_can_name_every_view():
    assert set(VIEWS) == {*PLOTS, *PAGES}


def test_a_clicker_takes_the_whole_course_on_a_small_projector(app, monkeypatch):
    monkeypatch.setattr("deviz.gui.plots.population.landscape_layer._SHARP_SECONDS", 0.01)
    monkeypatch.setattr("deviz.gui.plots.population.landscape_layer._PAUSE_SECONDS", 0.0)
    monkeypatch.setattr(
        "deviz.gui.model.session.repeat", lambda *_: None
    )  # the claims' test runs them
    classroom = open_lesson(app, next(iter(app.window.classroom.course)))
    guide, room, titles = classroom.guide, QRect(0, 0, 1024, 768), {}
    projector = Projector(app.session, guide, classroom.turn, app.window.menus.handle, room)
    classroom.projector = projector
    projector.closed.connect(lambda: None)
    projector.show()
    app.window.hide()
    app.settle()
    while step := guide.step:
        titles[guide.lesson.title] = None
        moment = step.until if guide.revealed and step.until else step.at
        assert app.playback.cursor == moment.nfev(app.session.current.recording)
        assert [run.recording.setup for run in app.session.runs] == list(step.runs)
        assert (app.session.member, projector.spotlight.names) == (step.member, step.look)
        app.qtbot.waitUntil(lambda: assert_whole(projector, room), timeout=PATIENCE_MS)
        assert step.title in projector.lesson.text.toPlainText()
        app.qtbot.keyClick(projector, Key.Key_PageDown)
        app.settle()
    assert list(titles) == list(classroom.course.values())


def test_a_student_answers_wanders_off_and_comes_back(app):
    classroom = open_lesson(app, SAMPLE)
    panel, guide = classroom.panel, classroom.guide
    assert "One <b>paragraph</b>." in panel.text.toPlainText()
    assert "At a quarter" not in panel.text.toPlainText() and app.generation == 1
    choice = panel.text.cursorRect(panel.text.document().find("Insi")).center()
    app.click(panel.text.viewport(), pos=choice)  # the text is a button too
    app.settle()
    assert "Not A, but\nB. On the edge\nAt a quarter." in panel.text.toPlainText()
    assert app.playback.cursor == 500 and not app.window.setup.isVisible()
    app.session.remove(guide.runs[0])
    app.window.begin_from_setup()
    app.press(Key.Key_PageDown)
    app.settle()
    assert [run.label for run in app.session.shown] == ["small F", "jSO"]
    assert "Member 3" in classroom.spotlight.cards["trial"].page.text.toPlainText()
    app.click(panel.on)
    app.settle()
    assert app.window.setup.isVisible() and app.session.current.bands.runs == 3
    app.click(panel.on)
    app.settle()
    assert guide.lesson is None and app.window.convergence.isVisible() and not panel.isVisible()


def test_a_faulty_lesson_is_reported_and_the_open_one_stays(app, tmp_path):
    classroom = open_lesson(app, SAMPLE)
    (tmp_path / "a.yaml").write_text("format: 1\ntitel: x\n")
    app.window.open(tmp_path / "a.yaml")
    app.until(lambda: app.window.notices.failure)
    assert "a.yaml, line 2" in app.window.notices.failure and classroom.guide.lesson
    app.window.notices.dismiss()


def test_the_projector_s_keys_and_its_lines(app):
    app.run()
    app.press(Key.Key_F5)
    projector = app.window.classroom.projector
    assert projector.isFullScreen() and app.window.isHidden()
    projector.setProperty("emphasis", 1.7)  # as on a screen of 1024 x 768
    app.qtbot.keyClick(projector, Key.Key_2)
    app.settle()
    assert projector.spotlight.names == ("convergence",)
    image = projector.spotlight.cards["convergence"].plot.grab().toImage()
    column = [image.pixelColor(image.width() // 2, y).name() for y in range(image.height())]
    assert column.count(app.session.theme.series[0]) >= 2  # whole pixels of a smoothed 3
    app.qtbot.keyClick(projector, Key.Key_PageUp)
    assert app.playback.cursor == 3600
    app.qtbot.keyClick(projector, Key.Key_Period)
    assert projector.blank.isVisible()
    app.qtbot.keyClick(projector, Key.Key_PageDown)
    assert not projector.blank.isVisible() and not app.playback.playing
    app.qtbot.keyClick(projector, Key.Key_PageDown)
    assert app.playback.playing
    app.qtbot.keyClick(projector, Key.Key_Escape)
    assert app.window.isVisible() and app.window.classroom.projector is None


@pytest.mark.parametrize("follow", [False, True])
def test_a_comparison_becomes_a_gif_while_the_window_keeps_its_place(app, tmp_path, follow):
    app.window.use_theme(theme.LIGHT)
    app.run(dim=3)
    app.window.commands.compare_with(ALGORITHMS["de"])
    app.session.follow = follow
    app.settle()
    app.seek(7)
    shot = AnimationSettings(["population", "convergence"], (800, 600), 1, (0, 4000))
    app.window.documents.export_animation(shot, tmp_path / "a.gif")
    app.until(lambda: not app.session.findChildren(Session))
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.size, gif.n_frames, gif.info["loop"]) == ((800, 600), 12, 0)
        frames = [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    for colour in theme.LIGHT.series[:2]:  # each run's curve grows, in its exact colour
        drawn = [(f[:, 450:] == theme.rgba(colour)[:3]).all(axis=2).sum() for f in frames]
        assert np.all(np.diff(drawn) > 0)
    assert (frames[0] == 255).all(axis=2).mean() > 0.3 and app.generation == 7


def test_a_cancelled_animation_leaves_the_old_file(app, tmp_path):
    app.run()
    (tmp_path / "a.gif").write_bytes(b"old")
    app.window.documents.export_animation(
        AnimationSettings(["size"], (800, 600), 30, (0, 4000)), tmp_path / "a.gif"
    )
    (task,) = app.session.tasks
    app.until(lambda: task.share_done > 0)
    task.cancel()
    app.until(lambda: not app.session.findChildren(Session))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
